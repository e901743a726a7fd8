"""Each question as a prompt in each encoding, and which of them a model has room for."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from string import Template
from typing import TypeAlias

from gkg_mcp.assets import Prompts
from gkg_mcp.errors import Code, GkgError
from gkg_mcp.evaluation.reading.questions import Question
from gkg_mcp.response.model import GraphResponse
from gkg_mcp.response.token_counting import count_tokens

Writer: TypeAlias = Callable[[GraphResponse], str]


@dataclass(frozen=True)
class Window:
    """The most tokens that a prompt may have, where that is known, and how they are counted."""

    size: int | None = None
    count: Callable[[str], int] = count_tokens


@dataclass(frozen=True)
class Prompted:
    """The mappings go by encoding. A question fits only if it does in all of them."""

    question: Question
    responses: Mapping[str, str]
    prompts: Mapping[str, str]
    tokens: Mapping[str, int]
    fits: bool

    def first_alike(self, arm: str) -> str:
        """The first encoding that writes the response as `arm` does. Its answer counts for both."""
        return next(name for name, text in self.responses.items() if text == self.responses[arm])

    @property
    def asked_in(self) -> list[str]:
        return [arm for arm in self.prompts if self.first_alike(arm) == arm]


def make_prompts(
    questions: Sequence[Question], writers: Mapping[str, Writer], prompts: Prompts, window: Window
) -> list[Prompted]:
    frame = Template(prompts.read("evals/reading/prompt"))
    if not {"response", "question"} <= set(frame.get_identifiers()):
        message = "evals/reading/prompt.md must hold $response and $question."
        raise GkgError.of(Code.INVALID_SETTING, message, "--prompts")
    responses = {id(question.response): question.response for question in questions}
    written = {
        key: {name: write(response).removesuffix("\n") for name, write in writers.items()}
        for key, response in responses.items()
    }
    posed = []
    for question in questions:
        texts = {
            name: frame.safe_substitute(response=text, question=question.text)
            for name, text in written[id(question.response)].items()
        }
        counts = {text: window.count(text) for text in set(texts.values())}
        tokens = {name: counts[text] for name, text in texts.items()}
        fits = window.size is None or max(tokens.values()) <= window.size
        posed.append(Prompted(question, written[id(question.response)], texts, tokens, fits))
    return posed
