"""The long spellings of aggregates and group keys."""

from typing import Any

from gkg_mcp.errors import Code, QueryError
from gkg_mcp.languages.json.normalization.source_map import Draft, Object
from gkg_mcp.plan.keywords import Function
from gkg_mcp.plan.problems import fitting, shown

_FUNCTIONS = [function.value for function in Function]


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
