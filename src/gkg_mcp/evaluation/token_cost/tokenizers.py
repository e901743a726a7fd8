"""The vocabularies that text can be counted with."""

from collections.abc import Callable
from pathlib import Path
from typing import TypeAlias

from gkg_mcp.errors import Code, GkgError
from gkg_mcp.extras import missing_package
from gkg_mcp.response.token_counting import count_tokens

DEFAULT_TOKENIZER = "cl100k_base"

Count: TypeAlias = Callable[[str], int]


def load_tokenizer(name: str) -> Count:
    """A tiktoken vocabulary by its name, or a Hugging Face `tokenizer.json` by its path."""
    if name == DEFAULT_TOKENIZER:
        return count_tokens
    if name.endswith(".json"):
        return _from_file(Path(name))

    import tiktoken

    if name not in (known := tiktoken.list_encoding_names()):
        choices = ", ".join(sorted(it for it in known if not it.endswith("_offline")))
        raise _error(
            f'There is no vocabulary "{name}". Give a tokenizer.json, or one of: {choices}.'
        )
    try:
        encoding = tiktoken.get_encoding(name)
    except (OSError, ValueError):
        raise _error(
            f"{name} could not be downloaded. Only {DEFAULT_TOKENIZER} is built in: "
            "connect once, or give the path of a tokenizer.json."
        ) from None
    return lambda text: len(encoding.encode_ordinary(text))


def _from_file(path: Path) -> Count:
    if not path.is_file():
        raise _error(f"There is no file {path}.")
    try:
        from tokenizers import Tokenizer
    except ImportError:
        raise _error(missing_package("tokenizers", "Reading a tokenizer.json")) from None
    try:
        tokenizer = Tokenizer.from_file(str(path))
    except Exception as error:  # The library raises nothing narrower.
        raise _error(f"{path} is not a Hugging Face tokenizer: {error}.") from None
    tokenizer.no_truncation()
    tokenizer.no_padding()
    return lambda text: len(tokenizer.encode(text, add_special_tokens=False))


def _error(message: str) -> GkgError:
    return GkgError.of(Code.INVALID_SETTING, message, "--tokenizer")
