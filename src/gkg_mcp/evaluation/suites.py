"""Reading a suite: a YAML file in `evals/`, or the user's own."""

import codecs
import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, TypeVar

import yaml
from pydantic import BaseModel, ConfigDict, ValidationError

from gkg_mcp.assets import EVALS
from gkg_mcp.errors import Code, GkgError, Problem

MAX_BYTES = 4 * 1024**2
_MAX_VALUES = 500_000
_MOST_PROBLEMS = 10


class SuiteModel(BaseModel):
    """The base of a suite's models. A misspelt key is an error."""

    model_config = ConfigDict(extra="forbid", frozen=True, coerce_numbers_to_str=True)


Suite = TypeVar("Suite", bound=BaseModel)


def find_suite(suite: str | Path) -> Path:
    """The file at this path, or else the built-in suite of this name."""
    path = Path(os.path.expanduser(suite))  # noqa: PTH111 - Path's raises for an unknown user
    built_in = {file.stem: file for file in sorted(EVALS.glob("*.yaml"))}
    if str(suite) in built_in and not path.is_file():
        return built_in[str(suite)]
    if not path.exists():
        names = ", ".join(built_in)
        raise _error(f"There is no such suite. Give a YAML file's path, or one of: {names}.", suite)
    return path


def load_suite(suite: str | Path, model: type[Suite]) -> Suite:
    """The suite as `model`. Each problem in it is reported with its file and line."""
    path = find_suite(suite)
    root, document = _parse(_read(path), path)
    if root is None or not isinstance(document, dict):
        raise _error(f"A suite is a map with the keys: {', '.join(model.model_fields)}.", path)
    try:
        return model.model_validate(document)
    except ValidationError as error:
        faults = error.errors()[:_MOST_PROBLEMS]
        problems = (
            Problem(Code.INVALID_SUITE, _explain(it), f"{path}:{_line(root, it['loc'])}")
            for it in faults
        )
        raise GkgError(*problems) from None


class _Loader(yaml.SafeLoader):
    """Types scalars as JSON does, so `NO`, `0171`, `12:30` and dates stay text."""

    yaml_implicit_resolvers: dict[Any, Any] = {}  # noqa: RUF012 - PyYAML's own class attribute


for _tag, _pattern in {
    "bool": "true|false|True|False",
    "null": "null|~|",
    "merge": "<<",
    "int": "-?(0|[1-9][0-9]*)",
    "float": r"-?(0|[1-9][0-9]*)\.[0-9]+([eE][-+]?[0-9]+)?",
}.items():
    _Loader.add_implicit_resolver(f"tag:yaml.org,2002:{_tag}", re.compile(f"({_pattern})\\Z"), None)


def _read(path: Path) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
        if len(data) > MAX_BYTES:
            raise _error("A suite holds at most 4 MiB.", path)
        utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        return data.decode("utf-16" if utf16 else "utf-8-sig")
    except OSError as error:
        raise _error(f"The suite cannot be read: {error.strerror}.", path) from None
    except UnicodeDecodeError:
        raise _error("This is not UTF-8 text. Save the file as UTF-8.", path) from None


def _parse(text: str, path: Path) -> tuple[yaml.Node | None, object]:
    try:
        loader = _Loader(text)
        if (root := loader.get_single_node()) is None:
            return None, None
        _check_tree(root, path)
        return root, loader.construct_document(root)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        cause = " ".join(filter(None, (error.context, error.problem)))
        raise _error(f"This is not YAML: {cause}.", f"{path}:{line}") from None
    except (yaml.YAMLError, ValueError, KeyError, AttributeError) as error:
        # PyYAML lets the last three through for a value that does not fit its `!!tag`.
        raise _error(f"This is not YAML: {str(error).splitlines()[0]}.", path) from None
    except RecursionError:
        raise _error("This is nested too deep.", path) from None


def _check_tree(root: yaml.Node, path: Path) -> None:
    """PyYAML keeps the last of two equal keys in silence, and lets aliases multiply unbounded."""
    waiting = [root]
    for _ in range(_MAX_VALUES):
        if not waiting:
            return
        node = waiting.pop()
        if isinstance(node, yaml.SequenceNode):
            waiting += node.value
        elif isinstance(node, yaml.MappingNode):
            seen = set()
            for key, value in node.value:
                name = key.value if isinstance(key, yaml.ScalarNode) else id(key)
                if name in seen:
                    place = f"{path}:{key.start_mark.line + 1}"
                    raise _error(f'The key "{name}" is given twice. Keep one.', place)
                seen.add(name)
                waiting.append(value)
    raise _error(f"A suite holds at most {_MAX_VALUES:,} values, its aliases written out.", path)


def _line(node: yaml.Node, keys: Sequence[int | str]) -> int:
    line = node.start_mark.line
    for key in keys:
        if isinstance(node, yaml.SequenceNode) and isinstance(key, int):
            node = node.value[key]
            line = node.start_mark.line
        elif isinstance(node, yaml.MappingNode):
            for name, value in node.value:
                if name.value == key:
                    line, node = name.start_mark.line, value
                    break
    return int(line) + 1


def _explain(fault: Any) -> str:
    name = next((key for key in reversed(fault["loc"]) if isinstance(key, str)), "")
    if fault["type"] == "missing":
        return f'The key "{name}" is missing.'
    if fault["type"] == "extra_forbidden":
        return f'There is no key "{name}" here. Remove it, or correct its spelling.'
    cause = fault["msg"].removeprefix("Value error, ").rstrip(".")
    return f"{name}: {cause}." if name else f"{cause}."


def _error(message: str, place: object) -> GkgError:
    return GkgError.of(Code.INVALID_SUITE, message, str(place))
