"""The caller's scope as SQL, and the check that no scan of a statement goes without it."""

from collections import defaultdict
from collections.abc import Sequence

from gkg_mcp.catalog.access_scopes import ByPath, RowScope
from gkg_mcp.catalog.relations import TableRows
from gkg_mcp.catalog.types import STRING, ValueType
from gkg_mcp.compiler.path_prefixes import depth, fewest_prefixes
from gkg_mcp.compiler.sql import Guard, Param, Select, Sql, Table, call, separated, sql, walk
from gkg_mcp.compiler.typed_expressions import bound, bound_list
from gkg_mcp.errors import Code, GkgError
from gkg_mcp.plan.values.constants import claimed
from gkg_mcp.security.context import SecurityContext

# Up to this many paths are tested one by one, which a server's index on the path can serve.
# A snapshot has no such index, and is quicker with one set of paths for each depth.
_FEW_PATHS = 8


def guard(scope: RowScope, caller: SecurityContext, *, shortened: bool = False) -> Guard:
    """A `shortened` guard relies on the paths that the table was measured to have."""
    if hides_nothing(scope, caller):
        return Guard(scope, "true")
    if isinstance(scope, ByPath):
        roots = caller.roots(scope.role)
        if not shortened or scope.branches is None:
            return Guard(scope, _under(scope, roots))
        prefixes = fewest_prefixes(roots, scope.branches)
        paths, cut = prefixes.paths, prefixes.cut
        test = _cut_among(scope, cut, paths) if cut else _under(scope, paths)
        return Guard(scope, sql("(NOT ({}))", test) if prefixes.hidden else test)
    value = claimed(caller.organization, scope.type)
    if value is None:
        return Guard(scope, "false")
    return Guard(scope, sql("{} = {}", scope.organization, bound(value, scope.type)))


def hides_nothing(scope: RowScope, caller: SecurityContext) -> bool:
    """Whether the table is known to hold no row outside the caller's scope."""
    if isinstance(scope, ByPath):
        if scope.branches is None:
            return False
        prefixes = fewest_prefixes(caller.roots(scope.role), scope.branches)
        return prefixes.hidden and not prefixes.paths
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


def _under(scope: ByPath, roots: Sequence[str]) -> Sql:
    """Whether a row's path lies at or below one of `roots`. That path need not end in `/`."""
    path = scope.path
    if not roots:
        return "false"
    if scope.branches is None:
        one_by_one = len(roots) <= _FEW_PATHS
    else:
        # The branch `a//` is that of the path `a/` itself, which does not start with it.
        one_by_one = len(roots) == 1 and scope.closed and not roots[0].endswith("//")
    if one_by_one:
        tests = [call("startsWith", path, bound(root, STRING)) for root in roots]
        if not scope.closed:
            tests.append(sql("{} IN {}", path, bound_list((root[:-1] for root in roots), STRING)))
    else:
        by_depth = defaultdict(list)
        for root in roots:
            by_depth[depth(root)].append(root)
        tests = [_cut_among(scope, segments, some) for segments, some in by_depth.items()]
    return sql("({})", separated(" OR ", tests))


def _cut_among(scope: ByPath, segments: int, paths: Sequence[str]) -> Sql:
    """Whether the first `segments` of a row's path, and a slash, are one of `paths`."""
    listed = Param(tuple(one[:-1] for one in paths), "Array(String)")
    return sql(f"substringIndex({{}}, '/', {segments}) IN {{}}", scope.path, listed)


def _argument(name: str, wanted: ValueType, caller: SecurityContext) -> Param:
    value = claimed(caller.claims.get(name), wanted)
    if value is None:
        message = f'This query needs a token whose claim "{name}" is of the type {wanted.kind}.'
        raise GkgError.of(Code.UNAUTHORIZED, message)
    return bound(value, wanted)
