"""Rewrites the alternative spellings of a query's keys into the documented ones."""

from contextlib import suppress
from typing import Any

from gkg_mcp.errors import Code, QueryError
from gkg_mcp.languages.json.normalization.parsing import opened
from gkg_mcp.languages.json.normalization.source_map import Draft, Object
from gkg_mcp.plan.keywords import Function, aggregate_name
from gkg_mcp.plan.problems import fitting, inside, shown

_FUNCTIONS = [function.value for function in Function]
_SIGNS = {"asc": "", "ascending": "", "desc": "-", "descending": "-"}
_FORM = 'Sort by "alias.property" or an output column, with "-" in front for descending.'


def respell(query: Object) -> Draft:
    """Rewrites `query`, which `unwrap` gave, in place."""
    draft = Draft(query)
    for rewrite in (
        _nodes,
        _relationships,
        respell_group_keys,
        respell_aggregations,
        respell_order,
        _settings,
        _query_type,
    ):
        rewrite(draft)
    return draft


def _nodes(draft: Draft) -> None:
    draft.rename(draft.query, "node", "nodes")
    for node, at in draft.objects("nodes"):
        draft.enlist(node, "columns", at)
        draft.enlist(node, "node_ids", at)
        draft.object(node, "id_range", at)
        _filters_under(node, "filters", at)


def _relationships(draft: Draft) -> None:
    for relationship, at in draft.objects("relationships"):
        draft.rename(relationship, "types", "type", at)
        draft.enlist(relationship, "type", at)
        draft.enlist(relationship, "columns", at)
        _filters_under(relationship, "filters", at)
        _hops(draft, relationship, at)


def _hops(draft: Draft, relationship: Object, at: str) -> None:
    place = f"{at}.hops"
    if "hops" in relationship:
        hops = opened(relationship["hops"], place)
        relationship["hops"] = hops if isinstance(hops, list | dict) else [1, hops]
    if given := [key for key in ("min_hops", "max_hops") if key in relationship]:
        hops = [relationship.pop("min_hops", 1), relationship.pop("max_hops", 1)]
        if relationship.setdefault("hops", hops) != hops:
            message = f'"{given[-1]}" and "hops" differ. Keep "hops": [min, max].'
            raise QueryError.of(Code.INVALID_QUERY, message, place)
        draft.written[place] = f"{at}.{given[-1]}"
        draft.written.update({f"{place}[0]": f"{at}.min_hops", f"{place}[1]": f"{at}.max_hops"})


def _filters_under(holder: Object, key: str, at: str) -> None:
    if key in holder:
        holder[key] = _filters(holder[key], inside(at, key), depth=1)


def _filters(filters: Any, at: str, depth: int) -> Any:
    filters = opened(filters, at, depth)
    if not isinstance(filters, dict):
        return {} if filters == [] and depth == 1 else filters
    respelled = {name: _condition(value) for name, value in filters.items() if name != "any_of"}
    if "any_of" in filters:
        respelled["any_of"] = _any_of(filters["any_of"], f"{at}.any_of", depth)
    return respelled


def _any_of(written: Any, at: str, depth: int) -> Any:
    """A list of filters, or else the condition on a property that has this name."""
    with suppress(QueryError):
        if isinstance(branches := opened(written, at, depth + 1), list):
            branches = [_filters(one, inside(at, n), depth + 2) for n, one in enumerate(branches)]
            if all(isinstance(one, dict) for one in branches) and (branches or written == []):
                return branches
    return _condition(written)


def _condition(condition: Any) -> Any:
    match condition:
        case list():
            return [_condition(one) if isinstance(one, dict) else one for one in condition]
        case {"op": str(op), "value": value} if len(condition) == 2:
            return {op: value}
        case {"op": str(op)} if len(condition) == 1 and op.lower() in ("is_null", "is_not_null"):
            return {op: True}
    return condition


def _settings(draft: Draft) -> None:
    for key in ("path", "neighbors"):
        draft.enlist(draft.object(draft.query, key), "rel_types", key)
    draft.object(draft.query, "cursor")
    draft.object(draft.query, "options")
    _filters_under(draft.query, "having", "")


def _query_type(draft: Draft) -> None:
    query = draft.query
    if "query_type" in query:
        if str(query["query_type"]).lower() == "search":
            query["query_type"] = "traversal"
    elif query.get("aggregations") or query.get("group_by") or query.get("having"):
        query["query_type"] = "aggregation"
    elif "path" in query:
        query["query_type"] = "path_finding"
    elif "neighbors" in query:
        query["query_type"] = "neighbors"


def respell_group_keys(draft: Draft) -> None:
    """`"u"` and `{"kind": "node", "node": "u"}` are both `{"key": "u"}`."""
    for key, at in draft.objects("group_by"):
        _group_key(draft, key, at)
    keys = draft.query.get("group_by", [])
    for index, key in enumerate(keys):
        if isinstance(key, str):
            keys[index] = {"key": key}
            draft.written[f"group_by[{index}].key"] = draft.as_written(f"group_by[{index}]")


def respell_aggregations(draft: Draft) -> None:
    for aggregate, at in draft.objects("aggregations"):
        draft.rename(aggregate, "alias", "as", at)
        for key in draft.enlist(aggregate, "group_by", at):
            _move_group_key(draft, key, f"{at}.group_by")
        aggregate.pop("group_by", None)
        if "function" in aggregate:
            _function_as_key(draft, aggregate, at)
        for key in list(aggregate):
            if key not in _FUNCTIONS and key.lower() in _FUNCTIONS:
                draft.rename(aggregate, key, key.lower(), at)


def _group_key(draft: Draft, key: Object, at: str) -> None:
    draft.rename(key, "alias", "as", at)
    if "key" in key or not isinstance(key.get("node"), str):
        return
    kind = "property" if "property" in key else "node"
    if str(key.pop("kind", kind)).lower() != kind:
        message = '"kind" is "property" with a "property", and "node" without one.'
        raise QueryError.of(Code.INVALID_QUERY, message, f"{at}.kind")
    key["key"] = _dotted(key.pop("node"), key.pop("property", None), at)
    draft.written[f"{at}.key"] = draft.as_written(f"{at}.{kind}")


def _move_group_key(draft: Draft, key: Any, at: str) -> None:
    keys = draft.query.setdefault("group_by", [])
    place = f"group_by[{len(keys)}]"
    if isinstance(key, dict):
        _group_key(draft, key, at)
    else:
        key = {"key": key}
    if key not in keys:
        draft.written.update({place: at, f"{place}.key": at})
        keys.append(key)


def _function_as_key(draft: Draft, aggregate: Object, at: str) -> None:
    written = aggregate.pop("function")
    function = fitting(written, _FUNCTIONS) if isinstance(written, str) else None
    if function is None or function in aggregate:
        message = f"{shown(written)} cannot be the function. Use one of {', '.join(_FUNCTIONS)}."
        raise QueryError.of(Code.INVALID_QUERY, message, f"{at}.function")
    named = "property" if "property" in aggregate else "target"
    if "target" not in aggregate and (function != Function.COUNT or named == "property"):
        message = f'"target" is missing. Write {{"{function}": "alias.property"}}.'
        raise QueryError.of(Code.INVALID_QUERY, message, at)
    aggregate[function] = _dotted(aggregate.pop("target", "*"), aggregate.pop("property", None), at)
    draft.written[f"{at}.{function}"] = draft.as_written(f"{at}.{named}")


def _dotted(alias: Any, name: Any, at: str) -> Any:
    if name is None:
        return alias
    if not isinstance(alias, str) or not isinstance(name, str):
        raise QueryError.of(Code.INVALID_QUERY, "An alias and its property are each one name.", at)
    return f"{alias}.{name}"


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
