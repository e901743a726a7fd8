"""The text of `get_schema`."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from string import Template
from typing import Literal

from gkg_mcp.assets import Prompts
from gkg_mcp.catalog.ontology import Ontology
from gkg_mcp.errors import Code, Problem, QueryError, nearest
from gkg_mcp.response.goon.values import write_name
from gkg_mcp.response.token_counting import fits
from gkg_mcp.schema import ontology_lines, selection, token_budget
from gkg_mcp.schema.example_queries import example_queries
from gkg_mcp.schema.language_guide import TOPICS, topic_named, topic_text
from gkg_mcp.schema.ontology_lines import Detail

OVERVIEW_TOKENS = 2500

_MOST_NAMES = 1000
_MOST_PROBLEMS = 5
_NAMES_WORTH_A_GRAMMAR = 30
_LONGEST_NAME = 100
_LONGEST_GRAPH_DESCRIPTION = 400


def describe(
    ontology: Ontology,
    prompts: Prompts,
    *,
    entities: Sequence[str] = (),
    search: str | None = None,
    topic: str | None = None,
    max_tokens: int | None = None,
    as_of: datetime | Literal["live"] | None = None,
    commit: str | None = None,
) -> str:
    """An overview of the graph, or a close-up of some of it, or a topic of the language.

    `search` looks within `entities` when both are given, and `topic` adds its section to either.
    `as_of` is when the data was copied from its source, and `commit` is a repository's.
    """
    names = _known_names(ontology, entities, prompts)
    search = search.strip() if search else None
    manual = _topic_section(topic, prompts) if topic and topic.strip() else {}
    if not (names or search or manual):
        age = _age(as_of) if isinstance(as_of, datetime) else as_of and prompts.read("schema/live")
        most = min(max_tokens or OVERVIEW_TOKENS, OVERVIEW_TOKENS)
        at = commit and f"commit {commit[:8]}"
        return _overview(ontology, prompts, most, ", ".join(filter(None, [at, age])))

    part = selection.around(ontology, names) if names or not search else ontology
    note = ""
    if search:
        part = selection.matching(part, search)
        note = prompts.read(f"schema/{'found' if part.entities or part.variants else 'not_found'}")
    page = _Page(part, prompts, note, prompts.read("schema/narrow"), manual)
    budget = max_tokens if names else min(max_tokens or OVERVIEW_TOKENS, OVERVIEW_TOKENS)
    if budget is None:
        return page.render(token_budget.EVERYTHING)
    return page.first_that_fits(token_budget.close_up_details(budget), budget) or page.cut_to(
        budget
    )


@dataclass(frozen=True)
class _Page:
    """`part` is what there is to show. `note_if_cut` replaces `note` when it does not all fit."""

    part: Ontology
    prompts: Prompts
    note: str
    note_if_cut: str
    manual: Mapping[str, str] = field(default_factory=dict)
    description: str = ""
    age: str = ""

    def render(self, detail: Detail, *, cut: bool = False) -> str:
        header = {
            "graph": write_name(self.part.name[:_LONGEST_NAME]),
            "as_of": self.age,
            "truncated": "true" if cut else "",
            "note": " ".join((self.note_if_cut if cut else self.note).split()),
            "description": ontology_lines.description(self.description, _LONGEST_GRAPH_DESCRIPTION),
        }
        sections = {"header": [f"{key}:{value}" for key, value in header.items() if value]}
        if self.part.entities or self.part.variants:
            language = self.prompts.language
            sections["entities"] = ontology_lines.entity_lines(self.part, detail, language)
            sections["relationships"] = ontology_lines.relationship_lines(self.part, detail)
            if detail.properties and self.part.entities and language == "json":
                sections["header"].append(f"legend:{self.prompts.read('schema/legend')}")
            if detail.ends and any(one.coupled_with for one in self.part.variants):
                sections["header"].append(f"coupled:{self.prompts.read('schema/coupled')}")
        sections |= {title: [text] for title, text in self.manual.items()}
        return "".join("\n".join([f"@{title}", *body, ""]) for title, body in sections.items())

    def first_that_fits(self, details: Iterable[Detail], budget: int) -> str | None:
        # An entity's line costs two tokens or more, and thousands of lines are slow to write.
        too_many = 2 * len(self.part.entities) > budget
        for rank, detail in enumerate(details):
            if too_many and detail.properties:
                continue
            if fits(text := self.render(detail, cut=rank > 0), budget):
                return text
        return None

    def some_names(self, budget: int, least: int) -> str | None:
        return token_budget.some_names(lambda detail: self.render(detail, cut=True), budget, least)

    def cut_to(self, budget: int) -> str:
        return self.some_names(budget, least=0) or token_budget.first_lines(
            self.render(replace(token_budget.NAMES, entities=0, relationships=0), cut=True), budget
        )


def _overview(ontology: Ontology, prompts: Prompts, budget: int, age: str) -> str:
    page = _Page(ontology, prompts, "", prompts.read("schema/shortened"), age=age)
    whole = replace(page, description=ontology.description)
    if prompts.language == "json":
        text = _with_grammar(whole, budget)
    else:
        text = whole.first_that_fits(token_budget.overview_details(), budget)
    return (
        text or page.first_that_fits(token_budget.overview_details(), budget) or page.cut_to(budget)
    )


def _with_grammar(page: _Page, budget: int) -> str | None:
    """Models know Cypher, but have to be taught the JSON language."""
    ontology, prompts = page.part, page.prompts
    more = _sentence(prompts, "more", topics=" ".join(TOPICS))
    grammar = {"grammar": prompts.read("schema/grammar")}
    examples = {"examples": "\n".join(map(ontology_lines.query_line, example_queries(ontology)))}
    for manual in (grammar | examples, grammar):
        whole = replace(page, note=more, note_if_cut=f"{page.note_if_cut} {more}", manual=manual)
        if text := whole.first_that_fits(
            token_budget.overview_details(), budget
        ) or whole.some_names(budget, _NAMES_WORTH_A_GRAMMAR):
            return text
    return None


def _age(as_of: datetime) -> str:
    """`2026-01-31, 3 hours ago`. A model may not know today's date."""
    minutes = max(int((datetime.now(UTC) - as_of).total_seconds()) // 60, 0)
    counts = {"day": minutes // (24 * 60), "hour": minutes // 60}
    unit, count = next((one for one in counts.items() if one[1]), ("minute", minutes))
    return f"{as_of.astimezone(UTC):%Y-%m-%d}, {count} {unit}{'s' * (count != 1)} ago"


def _known_names(ontology: Ontology, asked: Sequence[str], prompts: Prompts) -> dict[str, None]:
    """The entities that were asked for, in order. A relationship's name is welcome too."""
    if len(asked) > _MOST_NAMES:
        message = _sentence(prompts, "too_many", most=str(_MOST_NAMES))
        raise QueryError.of(Code.LIMIT_EXCEEDED, message, "entities")
    found: list[str] = []
    problems: list[Problem] = []
    for index, name in enumerate(asked):
        like = selection.names_like(name, ontology.entities) or selection.names_like(
            name, ontology.relationships
        )
        found += like
        if not like and name.strip() and len(problems) < _MOST_PROBLEMS:
            known = [*ontology.entities, *ontology.relationships]
            offered = ", ".join(map(_echo, nearest(name, known) or known[:10]))
            message = _sentence(prompts, "unknown_entity", name=_echo(name), known=offered)
            problems.append(Problem(Code.UNKNOWN_ENTITY, message, f"entities[{index}]"))
    if problems:
        raise QueryError(*problems)
    return dict.fromkeys(found)


def _topic_section(name: str, prompts: Prompts) -> dict[str, str]:
    if topic := topic_named(name):
        return {topic: topic_text(topic, prompts)}
    known = ", ".join(dict.fromkeys([*nearest(name, TOPICS), *TOPICS]))
    message = _sentence(prompts, "unknown_topic", name=_echo(name), known=known)
    raise QueryError.of(Code.UNKNOWN_TOPIC, message, "topic")


def _sentence(prompts: Prompts, prompt: str, /, **values: str) -> str:
    return Template(prompts.read(f"schema/{prompt}")).safe_substitute(values)


def _echo(name: str) -> str:
    return ontology_lines.description(name, _LONGEST_NAME)
