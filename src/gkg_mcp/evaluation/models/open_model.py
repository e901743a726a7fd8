"""Open a model before any work, and say in one line, with no key in it, why a call failed."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress

import anyio
from inspect_ai.model import GenerateConfig, Model, get_model, get_model_info

from gkg_mcp.assets import Prompts
from gkg_mcp.errors import Code, GkgError
from gkg_mcp.evaluation.models.local import LocalModel

_EXAMPLES = (
    "anthropic/NAME, openai/NAME, ollama/NAME, openai-api/SERVICE/NAME or local/google/flan-t5-base"
)
_PROBE = GenerateConfig(max_tokens=16, max_retries=0, attempt_timeout=120)
_LONGEST = 300


def connect(name: str, base_url: str | None = None, *, probe: bool = True) -> Model:
    """The model `provider/name`. The probe is one call of a few tokens, to see that it answers."""
    if is_local(name):
        name = f"local/{name.removeprefix('local/')}"
    model = _open(name, base_url)
    if probe and not isinstance(model.api, LocalModel):
        # A client belongs to the event loop that first uses it, so the probe has its own.
        anyio.run(_probe, _open(name, base_url))
    return model


def is_local(name: str) -> bool:
    """To Inspect `google/` is the Gemini API, which has no T5."""
    return name.startswith(("local/", "google/flan-t5"))


def window(model: Model | str) -> int | None:
    """How many tokens of input the model takes, where that is known."""
    if isinstance(model, Model) and isinstance(model.api, LocalModel):
        return model.api.window
    info = get_model_info(model)
    return info.input_tokens if info else None


def _open(name: str, base_url: str | None) -> Model:
    provider, _, rest = name.partition("/")
    if not provider or not rest:
        raise _refusal(f'"{name}" is not a provider and a model. Write {_EXAMPLES}.')
    try:
        return get_model(name, base_url=base_url, memoize=False)
    except GkgError:
        raise
    except Exception as error:  # Each provider has its own, and Inspect's are not public.
        cause = re.sub(r"\[/?(bold|blue)\]|ERROR: ", "", describe(error))
        if "not recognized" in cause:
            raise _refusal(f'There is no provider "{provider}". Write {_EXAMPLES}.') from None
        if missing := re.search(r"No (.+) defined in the environment", cause):
            raise _refusal(f"{name} needs {missing[1]}. Set it in the environment.") from None
        raise _refusal(f"{name} cannot be used: {cause}") from None


async def _probe(model: Model) -> None:
    try:
        await model.generate(Prompts().read("evals/probe"), config=_PROBE, cache=False)
    except Exception as error:
        status, cause = status_of(error), describe(error)
        if status in (401, 403):
            raise _refusal(f"The key for {model} was refused. Check it. {cause}") from None
        if status == 404:
            raise _refusal(f"The provider does not know the model {model}. {cause}") from None
        # A busy provider is there, and the run will wait for it.
        if status is None or (status < 500 and status not in (408, 429)):
            fix = "Check its name, and its address or --base-url."
            raise _refusal(f"{model} does not answer. {fix} {cause}") from None
    finally:
        with suppress(Exception):
            await model.api.aclose()


def _refusal(message: str) -> GkgError:
    return GkgError.of(Code.INVALID_SETTING, message, "--model")


def describe(error: BaseException) -> str:
    """The provider's own words. Inspect's wrappers add the whole request, or say nothing."""
    causes = list(_causes(error))
    with_status = (it for it in reversed(causes) if getattr(it, "status_code", None))
    spoken = (it for it in causes if type(it).__name__ != "RetryError" and str(it))
    cause = next(with_status, None) or next(spoken, error)
    return one_line(str(cause) or type(cause).__name__)


def status_of(error: BaseException) -> int | None:
    statuses = (getattr(cause, "status_code", None) for cause in _causes(error))
    return next((status for status in statuses if isinstance(status, int)), None)


def one_line(text: str) -> str:
    """Some providers repeat the key that they refuse."""
    for name, value in os.environ.items():
        if len(value) >= 8 and re.search("KEY|TOKEN|SECRET|PASSWORD", name):
            text = text.replace(value, f"<{name}>")
    return " ".join(text.split())[:_LONGEST]


def _causes(error: BaseException | None) -> Iterator[BaseException]:
    while error is not None:
        yield error
        error = error.exceptions[0] if isinstance(error, BaseExceptionGroup) else error.__cause__
