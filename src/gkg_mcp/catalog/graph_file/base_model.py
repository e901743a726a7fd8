"""The base model of a graph file's sections, which checks their keys."""

from typing import Any, ClassVar, Self

from pydantic import (
    BaseModel,
    ConfigDict,
    ModelWrapValidatorHandler,
    PrivateAttr,
    ValidationInfo,
    model_validator,
)

from gkg_mcp.catalog.graph_file.problems import Findings, problem, suggestion
from gkg_mcp.catalog.graph_file.yaml_tree import Branch, Items
from gkg_mcp.errors import Code, Problem, nearest

# Ignoring one of these, misspelled or misplaced, would show everything to everyone.
GUARDS = ("security", "access", "admin_only")
_GUARDING = {
    "security": "at the top of the file",
    "access": "in a node or an edge",
    "admin_only": "under a property in `property_info`",
    **dict.fromkeys(("jwt", "authorizer"), "under `security`"),
    **dict.fromkeys(("path_column", "required_role", "org_column", "ability"), "under `access`"),
}


class Section(BaseModel):
    """A map in a graph file. Validate it from a `Branch`, with `Findings` as the context."""

    model_config = ConfigDict(frozen=True, defer_build=True, use_attribute_docstrings=True)

    older_names: ClassVar[dict[str, str]] = {}
    excused_by: ClassVar[dict[str, tuple[str, ...]]] = {}  # keys that make a required one needless
    strict: ClassVar[bool] = False  # whether a key that is not known, or has no value, is an error
    _written: Branch = PrivateAttr()

    @property
    def written(self) -> Branch:
        """The map as the file has it, with the keys that are not known."""
        return self._written

    def at(self, *keys: str | int) -> str:
        """`file:line` of this section, or of a key within it."""
        return self._written.at(*keys)

    @model_validator(mode="wrap")
    @classmethod
    def _read(
        cls, written: Any, handler: ModelWrapValidatorHandler[Self], info: ValidationInfo
    ) -> Self:
        if type(written) is not Branch:
            raise ValueError("must be a map of keys and values")
        assert isinstance(info.context, Findings)
        cls._rename(written, info.context)
        for key in written:
            cls._check_key(key, written, info.context)
        section = handler({key: value for key, value in written.items() if value is not None})
        section._written = written
        return section

    @classmethod
    def _rename(cls, written: Branch, findings: Findings) -> None:
        for older, current in cls.older_names.items():
            if written.get(older) is None:
                continue
            if written.get(current) is not None:
                message = f"`{older}` is an older name of `{current}`. Keep one of them."
                findings.errors.append(problem(message, written.at(older)))
            else:
                written.put(current, written.pop(older), written.lines[older])

    @classmethod
    def _check_key(cls, key: str, written: Branch, findings: Findings) -> None:
        at = written.at(key)
        if key in cls.model_fields or key in cls.older_names:
            # A required key with no value is reported as missing.
            strict = cls.strict and not cls.model_fields[key].is_required()
            if written[key] is None and (strict or key in GUARDS):
                message = f"`{key}` has no value. Give it one, or remove it."
                findings.errors.append(problem(message, at))
        elif cls.strict:
            message = f"`{key}` is not a key here. {suggestion(key, cls.model_fields)}"
            findings.errors.append(Problem(Code.UNKNOWN_KEY, message, at))
        elif key in _GUARDING:
            message = f"`{key}` hides nothing here. It belongs {_GUARDING[key]}."
            findings.errors.append(Problem(Code.UNKNOWN_KEY, message, at))
        else:
            near = nearest(key, [*cls.model_fields, *GUARDS], 1)
            if near and near[0] in GUARDS:
                message = f"`{key}` is not a key here, and `{near[0]}` is too like it to ignore."
                findings.errors.append(Problem(Code.UNKNOWN_KEY, message, at))
            elif key.startswith("x-"):
                return
            elif guard := _guard_within(written[key]):
                message = (
                    f"`{key}` is not a key here, and holds `{guard}`, so it cannot be ignored."
                )
                findings.errors.append(Problem(Code.UNKNOWN_KEY, message + _hint(near), at))
            else:
                message = f"`{key}` is not a key here, and is ignored.{_hint(near)}"
                findings.warnings.append(Problem(Code.UNKNOWN_KEY, message, at))


def _hint(near: list[str]) -> str:
    return f" Did you mean `{near[0]}`?" if near else ""


def _guard_within(written: Any) -> str | None:
    """Anchors may repeat a map without end, so each is looked at once."""
    waiting, seen = [written], set()
    while waiting:
        if isinstance(value := waiting.pop(), Branch) and id(value) not in seen:
            seen.add(id(value))
            if found := next((key for key in value if key in _GUARDING), None):
                return str(found)
            waiting += value.values()
    return None


def as_list(written: Any) -> Any:
    """A list, where one value alone stands for a list of it."""
    if isinstance(written, Items):
        return list(written.values())
    return [written] if isinstance(written, str) else written


def as_map(written: Any) -> Any:
    if isinstance(written, Items):
        raise ValueError("must be a map of keys and values")
    return written


def as_entries(written: Any, name_key: str) -> Any:
    """Entries from a list, or from a map whose keys stand for each entry's `name_key`."""
    if type(written) is not Branch:
        return as_list(written)
    # Errors are placed by position, so the map is keyed that way too.
    named = [(name, written.pop(name), written.lines[name]) for name in list(written)]
    for position, (name, entry, line) in enumerate(named):
        if type(entry) is Branch:
            own = Branch(entry.file, line)  # an anchor may share `entry` between names
            own.update(entry)
            own.lines = dict(entry.lines)
            if own.get(name_key) is None:
                own.put(name_key, name, line)
            entry = own
        written.put(position, entry, line)
    return list(written.values())
