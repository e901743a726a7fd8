"""Finds out which language a query is in, and reads it into a plan or a list of problems."""

from collections.abc import Callable, Iterable, Mapping
from datetime import UTC, datetime

from gkg_mcp.catalog.ontology import Ontology
from gkg_mcp.errors import Code, Problem, QueryError
from gkg_mcp.languages.cypher.request import cypher_request, has_no_params
from gkg_mcp.languages.gfql.let_bindings import Program, is_gfql, read_program
from gkg_mcp.languages.gfql.plan import Plan
from gkg_mcp.languages.gfql.planner import plan
from gkg_mcp.languages.json.normalization import respell, unwrap
from gkg_mcp.languages.json.structure_errors import read_structure
from gkg_mcp.languages.json.validation import validate
from gkg_mcp.plan.pattern import Pattern
from gkg_mcp.plan.problems import MOST, clip
from gkg_mcp.plan.relational.operators import TableQuery

# The problems that cannot be a mere result of leaving out a key that is malformed.
_INDEPENDENT = frozenset(
    {
        Code.UNKNOWN_ENTITY,
        Code.UNKNOWN_RELATIONSHIP,
        Code.UNKNOWN_OPERATOR,
        Code.INVALID_VALUE,
    }
)
_MESSAGE_BYTES = 320
_PLACE_BYTES = 100


def read_query(
    request: object,
    ontology: Ontology,
    *,
    now: datetime | None = None,
    params: Mapping[str, object] | None = None,
) -> Pattern | Plan | TableQuery:
    """Raises `QueryError` with up to five problems. Relative times count from `now`."""
    now = now or datetime.now(UTC)
    if cypher := cypher_request(request, params):
        from gkg_mcp.languages.cypher.planner import plan_cypher  # Lark is slow to import

        return plan_cypher(cypher.text, cypher.params, ontology, now)
    try:
        if isinstance(request, Program):
            return plan(request, ontology, now)
        given = unwrap(request)
        if has_no_params(given):
            del given["params"]
        if is_gfql(given):
            return plan(read_program(given), ontology, now)
        draft = respell(given)
    except QueryError as error:
        raise _refusal(error.problems, str) from None
    query, problems = read_structure(draft.query)
    try:
        if query is not None:
            pattern = validate(query, ontology, now)
            if not problems:
                return pattern
    except QueryError as error:
        problems += [one for one in error.problems if not problems or _independent(one)]
    raise _refusal(problems, draft.as_written)


def _independent(problem: Problem) -> bool:
    if problem.code is Code.UNKNOWN_PROPERTY:
        return not (problem.at or "").startswith(("order_by", "having"))
    return problem.code in _INDEPENDENT


def _refusal(problems: Iterable[Problem], as_written: Callable[[str], str]) -> QueryError:
    short = (
        Problem(
            problem.code,
            clip(problem.message, _MESSAGE_BYTES),
            problem.at and clip(as_written(problem.at), _PLACE_BYTES),
        )
        for problem in problems
    )
    return QueryError(*list(dict.fromkeys(short))[:MOST])
