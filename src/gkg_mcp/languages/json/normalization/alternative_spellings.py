"""Rewriting the other spellings of a query as the form that we teach."""

from contextlib import suppress
from typing import Any

from gkg_mcp.errors import Code, QueryError
from gkg_mcp.languages.json.normalization.aggregations import (
    respell_aggregations,
    respell_group_keys,
)
from gkg_mcp.languages.json.normalization.order_by import respell_order
from gkg_mcp.languages.json.normalization.parsing import opened
from gkg_mcp.languages.json.normalization.source_map import Draft, Object
from gkg_mcp.plan.problems import inside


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
