"""The caller's scope as SQL, and the check that no scan of a statement goes without it."""

from collections import defaultdict
from collections.abc import Sequence

from gkg_mcp.catalog.access import ByPath, RowScope
from gkg_mcp.catalog.relations import TableRows
from gkg_mcp.catalog.types import STRING, ValueType
from gkg_mcp.compiler.columns import bound, bound_list
from gkg_mcp.compiler.sql import Guard, Param, Select, Sql, Table, call, separated, sql, walk
from gkg_mcp.errors import Code, GkgError
from gkg_mcp.query.values.claims import claimed
from gkg_mcp.security.context import SecurityContext

# Up to this many paths are tested one by one, which an index on the path can serve.
_FEW_PATHS = 8


def guard(scope: RowScope, caller: SecurityContext) -> Guard:
    if isinstance(scope, ByPath):
        return Guard(scope, _under(scope.path, caller.roots(scope.role)))
    value = claimed(caller.organization, scope.type)
    if value is None:
        return Guard(scope, "false")
    return Guard(scope, sql("{} = {}", scope.organization, bound(value, scope.type)))


def view_arguments(rows: TableRows, caller: SecurityContext) -> tuple[Param, ...]:
    return tuple(_argument(name, wanted, caller) for name, wanted in rows.parameters)


def check_guards(statement: Select) -> None:
    """Refuse a statement in which a table is read without a guard for each of its scopes.

    A guard counts only as a whole term of the `WHERE` of a `SELECT` from that table alone.
    """
    scans = guarded = 0
    for node in walk(statement):
        if isinstance(node, Table):
            scans += 1
        elif isinstance(node, Select) and isinstance(node.source, Table):
            guards = {term.scope for term in node.where if isinstance(term, Guard)}
            guarded += guards.issuperset(node.source.rows.scopes)
    if guarded != scans:
        message = "The query was refused, because it would read a table outside your scope."
        raise GkgError.of(Code.INTERNAL, f"{message} This is a fault in gkg-mcp.")


def _under(path: str, roots: Sequence[str]) -> Sql:
    """Whether `path` lies at or below one of `roots`. A row's path need not end in `/`."""
    if not roots:
        return "false"
    if len(roots) <= _FEW_PATHS:
        tests = [call("startsWith", path, bound(root, STRING)) for root in roots]
        tests.append(sql("{} IN {}", path, bound_list((root[:-1] for root in roots), STRING)))
    else:
        by_size = defaultdict(list)
        for root in roots:
            by_size[len(root.encode())].append(root)
        tests = [
            sql(f"substring(concat({{}}, '/'), 1, {size}) IN {{}}", path, bound_list(some, STRING))
            for size, some in by_size.items()
        ]
    return sql("({})", separated(" OR ", tests))


def _argument(name: str, wanted: ValueType, caller: SecurityContext) -> Param:
    value = claimed(caller.claims.get(name), wanted)
    if value is None:
        message = f'This query needs a token whose claim "{name}" is of the type {wanted.kind}.'
        raise GkgError.of(Code.UNAUTHORIZED, message)
    return bound(value, wanted)
