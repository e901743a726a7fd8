"""Maps each part of a rewritten query to where the caller wrote it, for error messages."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from gkg_mcp.errors import Code, QueryError
from gkg_mcp.languages.json.normalization.parsing import opened
from gkg_mcp.plan.problems import inside

Object: TypeAlias = dict[str, Any]


@dataclass(frozen=True)
class Draft:
    """Whatever has no known spelling is left as it is, for the request models to refuse."""

    query: Object
    written: dict[str, str] = field(default_factory=dict)

    def as_written(self, place: str) -> str:
        for start in sorted(self.written, key=len, reverse=True):
            if place == start or place.startswith((f"{start}.", f"{start}[")):
                return self.written[start] + place.removeprefix(start)
        return place

    def rename(self, holder: Object, old: str, new: str, at: str = "") -> None:
        if old not in holder:
            return
        value = holder.pop(old)
        if new not in holder or holder[new] == []:
            holder[new] = value
            self.written[inside(at, new)] = self.as_written(inside(at, old))
        elif value not in ([], holder[new], [holder[new]]):
            message = f'"{old}" is another spelling of "{new}", and they differ. Keep "{new}".'
            raise QueryError.of(Code.INVALID_QUERY, message, inside(at, old))

    def object(self, holder: Object, key: str, at: str = "") -> Object:
        """The object under `key`, without its nulls. With none there, a blank that is not kept."""
        if key in holder:
            holder[key] = _without_nulls(opened(holder[key], inside(at, key)))
        found = holder.get(key)
        return found if isinstance(found, dict) else {}

    def enlist(self, holder: Object, key: str, at: str = "") -> list[Any]:
        """The list under `key`, where one member may stand alone."""
        if key not in holder:
            return []
        place = inside(at, key)
        value = opened(holder[key], place)
        if not isinstance(value, list):
            self.written[f"{place}[0]"] = self.as_written(place)
        holder[key] = members = value if isinstance(value, list) else [value]
        return members

    def objects(self, key: str) -> Iterator[tuple[Object, str]]:
        """The objects in one of the query's lists, without their nulls, and their places."""
        members = self.enlist(self.query, key)
        for index, member in enumerate(members):
            place = inside(key, index)
            members[index] = member = _without_nulls(opened(member, place))
            if isinstance(member, dict):
                yield member, place


def _without_nulls(value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    return {key: member for key, member in value.items() if member is not None}
