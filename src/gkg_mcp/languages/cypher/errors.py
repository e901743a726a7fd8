"""Errors in a Cypher query, each with its line and column."""

from gkg_mcp.errors import Code, Problem, QueryError
from gkg_mcp.languages.cypher.syntax import Syntax
from gkg_mcp.plan.problems import clip

_MESSAGE_BYTES = 400


class CypherError(Exception):
    """What is wrong, at an offset in the text. Only `located` turns that into a line and column."""

    def __init__(self, code: Code, message: str, at: Syntax | int) -> None:
        super().__init__(message)
        self.code = code
        self.offset = at if isinstance(at, int) else at.start

    def located(self, text: str) -> QueryError:
        line = text.count("\n", 0, self.offset) + 1
        column = self.offset - text.rfind("\n", 0, self.offset)
        place = f"line {line}, column {column}"
        return QueryError(Problem(self.code, clip(str(self), _MESSAGE_BYTES), place))


def invalid(message: str, at: Syntax | int) -> CypherError:
    return CypherError(Code.INVALID_QUERY, message, at)


def wrong_type(message: str, at: Syntax | int) -> CypherError:
    return CypherError(Code.INVALID_VALUE, message, at)


def unsupported(message: str, at: Syntax | int) -> CypherError:
    return CypherError(Code.UNSUPPORTED, message, at)


def too_large(message: str, at: Syntax | int) -> CypherError:
    return CypherError(Code.LIMIT_EXCEEDED, message, at)
