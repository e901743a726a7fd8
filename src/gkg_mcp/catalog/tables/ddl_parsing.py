"""Reading the SQL in which ClickHouse reports how a table was defined."""

import re
from collections.abc import Collection

from gkg_mcp.engine.parameters import QUOTED

_TOKEN = re.compile(rf"{QUOTED} | \w+ | .", re.S | re.X)
_NAME = re.compile(rf"{QUOTED} | (?>\w+(?:\.\w+)*)(?!\s*\()", re.S | re.X)
_PARAMETER = re.compile(rf"{QUOTED} | \{{ (\w+|{QUOTED}) : ((?:{QUOTED}|[^}}])+) \}}", re.S | re.X)
_PROJECTION = re.compile(rf"{QUOTED} | \bPROJECTION\ (?:\w+|{QUOTED})\ (\()", re.S | re.X)
_TARGET = re.compile(rf"\ TO\ (\w+|{QUOTED})\.(\w+|{QUOTED})", re.S | re.X)
_SOURCE = re.compile(rf"{QUOTED} | \b(?:FROM|JOIN)\ (\w+|{QUOTED})\.(\w+|{QUOTED})", re.S | re.X)
_REMOTE_FUNCTION = re.compile(
    rf"{QUOTED} | \b(remote|remoteSecure|cluster|clusterAllReplicas|merge)\(", re.S | re.X
)


def terms(text: str) -> list[str]:
    """The members of a list, up to the bracket that closes it.

    >>> terms("a, f(b, ')'), c) ORDER BY d")
    ['a', "f(b, ')')", 'c']
    """
    found, depth = [""], 0
    for token in _TOKEN.findall(text):
        depth += (token in ("(", "[")) - (token in (")", "]"))
        if depth < 0:
            break
        if token == "," and not depth:
            found.append("")
        else:
            found[-1] += token
    return [term.strip() for term in found if term.strip()]


def key_terms(key: str) -> tuple[str, ...]:
    """The expressions of a sort key or a partition key."""
    found = terms(key)
    if len(found) == 1 and key.startswith(("(", "tuple(")):
        inner = terms(key.partition("(")[2])
        found = inner if key.endswith(f"({', '.join(inner)})") else found
    return tuple(term.removesuffix(" DESC") for term in found)


def engine_arguments(engine_full: str) -> list[str]:
    opened = re.match(r"\w+\(", engine_full)
    return terms(engine_full[opened.end() :]) if opened else []


def unquoted(name: str) -> str:
    return re.sub(r"\\(.)", r"\1", name[1:-1]) if name.startswith(("'", '"', "`")) else name


def columns_in(sql: str, columns: Collection[str]) -> set[str]:
    """Those of `columns` that an expression names."""
    names = [unquoted(name) for name in _NAME.findall(sql) if name[0] != "'"]
    return {name if name in columns else name.partition(".")[0] for name in names} & {*columns}


def view_parameters(create: str) -> dict[str, str]:
    """The type of each `{name:Type}` in a view."""
    return {unquoted(name): type_ for name, type_ in _PARAMETER.findall(create) if name}


def view_target(create: str) -> tuple[str, str] | None:
    """The database and table that a materialized view writes `TO`."""
    found = _TARGET.search(create.partition(" AS SELECT ")[0])
    return (unquoted(found[1]), unquoted(found[2])) if found else None


def view_sources(create: str) -> list[tuple[str, str]]:
    """The database and name of each table that a view reads."""
    found = ((unquoted(database), unquoted(name)) for database, name in _SOURCE.findall(create))
    return [one for one in dict.fromkeys(found) if all(one)]


def may_read_shards(create: str) -> bool:
    """Whether a definition calls a table function that can reach other servers."""
    return any(_REMOTE_FUNCTION.findall(create))


def projection_orders(create: str) -> list[tuple[str, ...]]:
    starts = (found.end() for found in _PROJECTION.finditer(create) if found[1])
    selects = (", ".join(terms(create[start:])) for start in starts)
    return [key_terms(one.rpartition(" ORDER BY ")[2]) for one in selects if " ORDER BY " in one]


def indexed_columns(create: str, columns: Collection[str]) -> set[str]:
    """Those of `columns` that a data-skipping index covers."""
    indexes = (term for term in terms(create.partition(" (")[2]) if term.startswith("INDEX "))
    return columns_in(", ".join(one.split(" ", 2)[2] for one in indexes), columns)
