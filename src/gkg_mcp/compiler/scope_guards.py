"""The caller's scope as SQL, and the check that no scan of a statement goes without it."""

from bisect import bisect
from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache

from gkg_mcp.catalog.access_scopes import ByPath, RowScope
from gkg_mcp.catalog.relations import TableRows
from gkg_mcp.catalog.types import STRING, ValueType
from gkg_mcp.compiler.sql import Guard, Param, Select, Sql, Table, call, separated, sql, walk
from gkg_mcp.compiler.typed_expressions import bound, bound_list
from gkg_mcp.errors import Code, GkgError
from gkg_mcp.plan.values.constants import claimed
from gkg_mcp.security.context import SecurityContext

# Up to this many paths are tested one by one, which an index on the path can serve.
_FEW_PATHS = 8


def guard(scope: RowScope, caller: SecurityContext) -> Guard:
    if hides_nothing(scope, caller):
        return Guard(scope, "true")
    if isinstance(scope, ByPath):
        return Guard(scope, _under(scope, caller.roots(scope.role)))
    value = claimed(caller.organization, scope.type)
    if value is None:
        return Guard(scope, "false")
    return Guard(scope, sql("{} = {}", scope.organization, bound(value, scope.type)))


def hides_nothing(scope: RowScope, caller: SecurityContext) -> bool:
    """Whether the table is known to hold no row outside the caller's scope."""
    if isinstance(scope, ByPath):
        return scope.branches is not None and _covers(caller.roots(scope.role), scope.branches)
    value = claimed(caller.organization, scope.type)
    return value is not None and str(value) == scope.only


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


@lru_cache(maxsize=64)
def _covers(roots: tuple[str, ...], branches: tuple[str, ...]) -> bool:
    """`roots` are sorted and none lies under another, so only one can be above a branch."""
    return all((at := bisect(roots, one)) and one.startswith(roots[at - 1]) for one in branches)


def _under(scope: ByPath, roots: Sequence[str]) -> Sql:
    """Whether a row's path lies at or below one of `roots`. That path need not end in `/`."""
    path = scope.path
    if not roots:
        return "false"
    if len(roots) <= _FEW_PATHS:
        tests = [call("startsWith", path, bound(root, STRING)) for root in roots]
        if not scope.closed:
            tests.append(sql("{} IN {}", path, bound_list((root[:-1] for root in roots), STRING)))
    else:
        by_size = defaultdict(list)
        for root in roots:
            by_size[len(root.encode())].append(root)
        closed = path if scope.closed else call("concat", path, "'/'")
        tests = [
            sql(f"substring({{}}, 1, {size}) IN {{}}", closed, bound_list(some, STRING))
            for size, some in by_size.items()
        ]
    return sql("({})", separated(" OR ", tests))


def _argument(name: str, wanted: ValueType, caller: SecurityContext) -> Param:
    value = claimed(caller.claims.get(name), wanted)
    if value is None:
        message = f'This query needs a token whose claim "{name}" is of the type {wanted.kind}.'
        raise GkgError.of(Code.UNAUTHORIZED, message)
    return bound(value, wanted)
