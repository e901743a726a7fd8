"""The long spellings of `order_by`."""

from typing import Any

from gkg_mcp.errors import Code, QueryError
from gkg_mcp.languages.json.normalization.source_map import Draft, Object
from gkg_mcp.plan.keywords import Function, aggregate_name
from gkg_mcp.plan.problems import shown

_SIGNS = {"asc": "", "ascending": "", "desc": "-", "descending": "-"}
_FORM = 'Sort by "alias.property" or an output column, with "-" in front for descending.'


def respell_order(draft: Draft) -> None:
    """An object with no direction ascends in `order_by`, and descends in `aggregation_sort`."""
    unsaid = "desc" if "aggregation_sort" in draft.query else "asc"
    draft.rename(draft.query, "aggregation_sort", "order_by")
    terms = {id(term): _term(draft, term, unsaid, at) for term, at in draft.objects("order_by")}
    if terms:
        draft.query["order_by"] = [terms.get(id(term), term) for term in draft.query["order_by"]]


def _term(draft: Draft, term: Object, unsaid: str, at: str) -> str:
    direction = term.pop("direction", unsaid)
    if (sign := _SIGNS.get(str(direction).lower())) is None:
        message = f'A direction is "asc" or "desc", not {shown(direction)}.'
        raise QueryError.of(Code.INVALID_QUERY, message, f"{at}.direction")
    match term:
        case {"node": str(alias), "property": str(name)} if len(term) == 2:
            return f"{sign}{alias}.{name}"
        case {"column": str(name)} | {"property": str(name)} if len(term) == 1:
            return sign + name
        case {"agg_index": index} if len(term) == 1:
            return sign + _name_at(draft.query.get("aggregations", []), index, f"{at}.agg_index")
    for key in term:
        if key not in ("node", "property", "column", "agg_index"):
            raise QueryError.of(Code.UNKNOWN_KEY, f"A sort has no key {shown(key)}. {_FORM}", at)
    raise QueryError.of(Code.INVALID_QUERY, _FORM, at)


def _name_at(aggregates: list[Any], index: Any, at: str) -> str:
    aggregate = {str(n): one for n, one in enumerate(aggregates)}.get(str(index))
    if isinstance(aggregate, dict):
        for function in Function:
            if function in aggregate:
                return str(aggregate.get("as", aggregate_name(function, str(aggregate[function]))))
    message = f"No aggregate has the index {shown(index)}. The first is 0. {_FORM}"
    raise QueryError.of(Code.INVALID_QUERY, message, at)
