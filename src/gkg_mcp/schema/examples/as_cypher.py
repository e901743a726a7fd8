"""An example question as Cypher."""

from typing import assert_never

from gkg_mcp.catalog.ontology import Entity, Property
from gkg_mcp.languages.cypher.quoting import quoted_name, quoted_text
from gkg_mcp.schema.examples.property_roles import name_of
from gkg_mcp.schema.examples.questions import (
    Count,
    Link,
    Listing,
    Neighbors,
    Pairs,
    Question,
    Ranking,
    Tally,
    Trend,
    plural,
    singular,
)

ROWS = 5
_DRAWN_ROWS = 15


def as_cypher(question: Question) -> str:
    """On one line, to be read as a table: a node is shown by its name."""
    limit = [] if isinstance(question, Count) else [f"LIMIT {ROWS}"]
    return " ".join([*_clauses(question, drawn=False), *limit])


def as_drawn_cypher(question: Question) -> str:
    """A clause on each line, with the whole nodes and series that a picture or a chart needs."""
    limit = [] if isinstance(question, Count | Tally | Trend) else [f"LIMIT {_DRAWN_ROWS}"]
    return "\n".join([*_clauses(question, drawn=True), *limit])


def node_pattern(variable: str, label: str) -> str:
    return f"({variable}:{quoted_name(label)})"


def property_of(variable: str, name: str) -> str:
    return f"{variable}.{quoted_name(name)}"


def _clauses(question: Question, drawn: bool) -> list[str]:
    if isinstance(question, Ranking):
        return _ranking(question, drawn)
    if isinstance(question, Pairs):
        return _pairs(question, drawn)
    match = f"MATCH {node_pattern('n', question.entity.name)}"
    count = _column(plural(question.entity.name), "month", "n")
    match question:
        case Tally(category=category):
            value = property_of("n", category.name)
            return [match, f"RETURN {value}, count(*) AS {count}", f"ORDER BY {count} DESC"]
        case Trend(time=time):
            when = property_of("n", time.name)
            return [
                match,
                f"WHERE {when} IS NOT NULL",
                f"RETURN date.truncate('month', {when}) AS month, count(*) AS {count}",
                "ORDER BY month" if drawn else "ORDER BY month DESC",
            ]
        case Neighbors(name=name, value=value):
            where = f"WHERE {property_of('n', name.name)} = {quoted_text(value)}"
            return [f"{match}-[r]-()", where, "RETURN r"]
        case Listing(order=order):
            return [match, *_greatest("n", order, ["n"], drawn)]
        case Count():
            return [match, f"RETURN count(*) AS {count}"]
        case _:
            assert_never(question)


def _ranking(ranking: Ranking, drawn: bool) -> list[str]:
    link = ranking.link
    owner, item = _variables(link)
    label = _column(singular(link.owner.name), owner, item)
    count = _column(plural(link.items.name), owner, item, label)
    totals = {count: "count(*)" if link.has_one_owner else f"count(DISTINCT {item})"}
    if amount := ranking.amount:
        column = _column(singular(amount.name), owner, item, label, count)
        totals[column] = f"sum({property_of(item, amount.name)})"
    grouped = ", ".join([owner, *(f"{value} AS {name}" for name, value in totals.items())])
    if drawn or not (name := name_of(link.owner)):
        returned = [f"RETURN {grouped}"]
    else:  # grouped by the node first, or two that share a name would be counted as one
        shown = f"{property_of(owner, name.name)} AS {label}"
        returned = [f"WITH {grouped}", f"RETURN {', '.join([shown, *totals])}"]
    return [_match(link), *returned, f"ORDER BY {count} DESC"]


def _pairs(pairs: Pairs, drawn: bool) -> list[str]:
    link = pairs.link
    owner, item = _variables(link)
    shown = [item, "rel", owner] if drawn else [_shown(item, link.items), _shown(owner, link.owner)]
    return [_match(link, "rel" if drawn else ""), *_greatest(item, pairs.time, shown, drawn)]


def _greatest(variable: str, order: Property | None, shown: list[str], drawn: bool) -> list[str]:
    """Cypher sorts nulls above every value, so they are left out."""
    if order is None:
        return [f"RETURN {', '.join(shown)}"]
    value = property_of(variable, order.name)
    columns = ", ".join(shown if drawn else [*shown, value])
    return [f"WHERE {value} IS NOT NULL", f"RETURN {columns}", f"ORDER BY {value} DESC"]


def _shown(variable: str, entity: Entity) -> str:
    name = name_of(entity)
    return property_of(variable, name.name) if name else variable


def _match(link: Link, edge: str = "") -> str:
    owner, item = _variables(link)
    source, target = (owner, item) if link.from_source else (item, owner)
    variant = link.variant
    arrow = f"-[{edge}:{quoted_name(variant.type)}]->"
    return (
        f"MATCH {node_pattern(source, variant.source)}{arrow}{node_pattern(target, variant.target)}"
    )


def _variables(link: Link) -> tuple[str, str]:
    """The initials of the owner and the items, where those will do."""
    owner, item = (singular(one.name)[0] for one in (link.owner, link.items))
    are_letters = (owner + item).isascii() and (owner + item).isalpha()
    return (owner, item) if are_letters and owner != item else ("a", "b")


def _column(words: str, *taken: str) -> str:
    name = words.replace(" ", "_")
    while name in taken:
        name += "_"
    return quoted_name(name)
