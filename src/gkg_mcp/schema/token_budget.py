"""Chooses the most detailed schema text that fits a token budget."""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import replace

from gkg_mcp.response.token_counting import fits
from gkg_mcp.schema.ontology_lines import Detail

EVERYTHING = Detail()
BRIEF = Detail(enum_values=25, values=12, examples=3, characters=160)
TYPES = replace(BRIEF, examples=0, characters=0)
NAMES = replace(TYPES, properties=0, ends=0)


def overview_details() -> Iterator[Detail]:
    """From most to least. One very wide entity does not cost the others their properties."""
    yield BRIEF
    yield TYPES
    narrowed = replace(BRIEF, ends=25, properties=25, enum_values=10)
    yield narrowed
    yield replace(narrowed, examples=0, characters=0)
    yield replace(NAMES, ends=narrowed.ends)
    yield NAMES


def close_up_details(budget: int) -> Iterator[Detail]:
    """From most to least, for what was asked for by name: properties are the last to go."""
    yield EVERYTHING
    for detail in (BRIEF, TYPES):
        yield replace(detail, enum_values=budget // 8)
        yield detail
    most = budget // 4
    while most >= 5:
        yield replace(TYPES, properties=most, relationships=most, ends=most)
        most = most * 3 // 4
    yield NAMES


def some_names(render: Callable[[Detail], str], budget: int, least: int) -> str | None:
    """The text with as many names as fit, if that is at least `least`. Most go to entities."""

    def with_names(count: int) -> str:
        return render(replace(NAMES, entities=count, relationships=count // 3))

    # A name costs a token or more, and relationships get a third of the count.
    counts = range(least, 3 * budget)
    fitting = bisect_left(counts, True, key=lambda count: not fits(with_names(count), budget))
    return with_names(counts[fitting - 1]) if fitting else None


def first_lines(text: str, budget: int) -> str:
    """As many whole lines as fit, and always the first."""
    lines = text.splitlines(keepends=True)
    counts = range(2, len(lines) + 1)
    extra = bisect_left(counts, True, key=lambda count: not fits("".join(lines[:count]), budget))
    return "".join(lines[: 1 + extra])
