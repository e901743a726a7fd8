"""Anthropic's API and OpenAI-compatible ones, each through its own SDK."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any, Literal
from urllib.parse import urlsplit

from gkg_mcp.errors import Code, GkgError
from gkg_mcp.extras import require_extra

Message = dict[Literal["role", "content"], str]

_SECONDS = 600
_MOST_TOKENS = 32_000
_LONGEST_CAUSE = 300


class NoReplyError(Exception):
    """The model gave no whole reply. The text says why, and holds no key."""


@dataclass(frozen=True)
class Model:
    provider: str
    name: str
    url: str = field(repr=False)
    key: str = field(repr=False)

    @property
    def host(self) -> str:
        return urlsplit(self.url).netloc.rpartition("@")[2]

    def reply(self, system: str, messages: Sequence[Message]) -> str:
        """The SDK retries what may pass. Raises `NoReplyError`."""
        sdk, provider = import_module(self.provider), _PROVIDERS[self.provider]
        try:
            with sdk.Client(api_key=self.key, base_url=self.url, timeout=_SECONDS) as client:
                text, is_cut = provider.ask(client, self.name, system, messages)
        except sdk.APIStatusError as error:
            if error.status_code in (401, 403):  # its text may quote a part of the key
                raise NoReplyError(f"{self.host} refused the key in {provider.key}.") from None
            cause = str(error.message).replace(self.key, "…")[:_LONGEST_CAUSE]
            fix = " Check --model and --base-url." * (error.status_code == 404)
            raise NoReplyError(f"{self.host} answered {error.status_code}.{fix} {cause}") from None
        except sdk.APIConnectionError:
            raise NoReplyError(f"{self.host} does not answer.") from None
        except (sdk.APIError, AttributeError, LookupError, TypeError, ValueError):
            # The SDKs hand on whatever came with a 200, such as a proxy's page.
            message = f"{self.host} does not speak the {self.provider} API. Check --base-url."
            raise NoReplyError(message) from None
        if is_cut:
            raise NoReplyError("The reply was cut at the model's limit. Give it fewer tables.")
        return text


def _ask_anthropic(
    client: Any, model: str, system: str, messages: Sequence[Message]
) -> tuple[str, bool]:
    reply = client.messages.create(
        model=model, system=system, messages=messages, max_tokens=_MOST_TOKENS, timeout=_SECONDS
    )
    text = "".join(block.text for block in reply.content if block.type == "text")
    return text, reply.stop_reason in ("max_tokens", "model_context_window_exceeded")


def _ask_openai(
    client: Any, model: str, system: str, messages: Sequence[Message]
) -> tuple[str, bool]:
    # No limit is set, since compatible servers disagree about its name.
    messages = [{"role": "system", "content": system}, *messages]
    choice = client.chat.completions.create(model=model, messages=messages).choices[0]
    return str(choice.message.content or ""), choice.finish_reason == "length"


@dataclass(frozen=True)
class _Provider:
    """`key` is a variable's name. `ask` gives the reply, and whether it was cut."""

    key: str
    url: str
    model: str
    ask: Callable[[Any, str, str, Sequence[Message]], tuple[str, bool]]


_PROVIDERS = {
    "anthropic": _Provider(
        "ANTHROPIC_API_KEY", "https://api.anthropic.com", "claude-sonnet-5-5", _ask_anthropic
    ),
    "openai": _Provider("OPENAI_API_KEY", "https://api.openai.com/v1", "gpt-5.5", _ask_openai),
}


def choose_model(provider: str | None, name: str | None, base_url: str | None) -> Model:
    """Raises `GkgError` for whatever is missing. Nothing is sent."""
    if base_url and not provider:  # a guess could hand one provider's key to another
        raise _refusal("--base-url needs --provider: anthropic, or openai for a compatible API.")
    provider = provider or next((one for one in _PROVIDERS if _key_of(one)), None)
    if provider is None:
        raise _refusal("--llm needs ANTHROPIC_API_KEY or OPENAI_API_KEY in the environment.")
    require_extra("discovery", provider, purpose="--llm")
    known, key = _PROVIDERS[provider], _key_of(provider)
    if not key:
        keyless = " If the server takes no key, set it to any word." * bool(base_url)
        raise _refusal(f"--llm needs {known.key} in the environment.{keyless}")
    if not (key.isascii() and key.isprintable()):
        raise _refusal(f"{known.key} holds a character that no key has. Copy it again.")
    variable = f"{provider.upper()}_BASE_URL"
    url = base_url or os.environ.get(variable) or known.url
    if not _is_address(url):
        where = "--base-url" if base_url else variable
        raise _refusal(f"{where} must be an address such as http://localhost:11434/v1.")
    return Model(provider, name or known.model, url, key)


def _key_of(provider: str) -> str:
    return os.environ.get(_PROVIDERS[provider].key, "").strip()


def _is_address(url: str) -> bool:
    try:
        parts = urlsplit(url)
        is_web = parts.scheme in ("http", "https") and parts.port != 0
    except ValueError:
        return False
    return is_web and bool(parts.hostname) and url.isprintable()


def _refusal(message: str) -> GkgError:
    return GkgError.of(Code.INVALID_SETTING, message)
