"""Reads `order_by`, `limit` and `cursor`."""

import re
from collections.abc import Callable, Sequence

from gkg_mcp.errors import Code, QueryError
from gkg_mcp.languages.json.property_lookup import Attribute
from gkg_mcp.languages.json.request_model import Cursor
from gkg_mcp.plan import limits
from gkg_mcp.plan.pattern import Order, Page
from gkg_mcp.plan.problems import Problems, shown

_SQL_DIRECTION = re.compile(r"(.*)[ :](asc|desc)", re.I | re.S)


def read_order(
    terms: Sequence[str], attribute: Callable[[str], Attribute], problems: Problems
) -> tuple[tuple[Order, ...], tuple[str, ...]]:
    """The order, and the name of each of its terms. A field sorts only once."""
    order: dict[tuple[str, str | int], Order] = {}
    names: dict[str, str] = {}
    for index, term in enumerate(terms):
        with problems.at(f"order_by[{index}]"):
            descending = term.startswith("-")
            found = _sorted_by(term.removeprefix("-"), attribute)
            for field in found.fields:
                order.setdefault((field.alias, field.name), Order(field, descending))
            name = f"{found.fields[0].alias}.{found.name}"
            names.setdefault(name, "-" * descending + name)
    return tuple(order.values()), tuple(names.values())


def read_page(
    limit: int | None, cursor: Cursor | None, problems: Problems, default: int = limits.DEFAULT_ROWS
) -> Page:
    most = limits.ROWS_WITH_CURSOR if cursor else limits.ROWS
    if limit and limit > most:
        problems.add(
            Code.LIMIT_EXCEEDED,
            f'"limit" is at most {limits.ROWS:,}, or {limits.ROWS_WITH_CURSOR:,} with a "cursor". '
            "To count or sum more rows, use an aggregation.",
            "limit",
        )
    if cursor:
        return Page(limit or most, cursor.offset, cursor.page_size)
    return Page(limit or default)


def _sorted_by(name: str, attribute: Callable[[str], Attribute]) -> Attribute:
    try:
        return attribute(name)
    except QueryError:
        if not (sql := _SQL_DIRECTION.fullmatch(name)):
            raise
    meant = "-" * (sql[2].lower() == "desc") + sql[1].strip()
    message = f'Write {shown(meant)}: a name alone ascends, and "-" in front descends.'
    raise QueryError.of(Code.INVALID_QUERY, message)
