"""What to tell the writer of a query that does not parse: the corrected form, where it is known."""

from collections.abc import Callable, Sequence

from gkg_mcp.errors import nearest
from gkg_mcp.languages.cypher.errors import CypherError, invalid, unsupported
from gkg_mcp.languages.cypher.lexer import Lexeme
from gkg_mcp.plan.problems import listing, shown

_READ_ONLY = "The graph is read-only, so there is no {}. Use MATCH and RETURN."
_UNSUPPORTED = {
    **{
        word: _READ_ONLY.format(word)
        for word in ("CREATE", "MERGE", "SET", "DELETE", "DETACH", "REMOVE", "FOREACH", "DROP")
    },
    "LOAD": "LOAD CSV is not supported. Pass a list to UNWIND.",
    "SHOW": "SHOW is not supported. get_schema lists the labels and relationships.",
    "USE": "USE is not supported. Name the graph in the tool's `graph` argument.",
    "USING": "Planner hints are not supported. Leave out USING.",
    "EXPLAIN": "EXPLAIN is not supported. Leave it out.",
    "PROFILE": "PROFILE is not supported. Leave it out.",
}
# What writers who know SQL reach for.
_FROM_SQL = {
    "SELECT": "This is Cypher, not SQL. Write MATCH (n:Label) WHERE ... RETURN n.name.",
    "FROM": "Cypher has no FROM. Write MATCH (n:Label) before RETURN.",
    "JOIN": "Cypher has no JOIN. Write MATCH (a:A), (b:B) WHERE a.x = b.y.",
    "GROUP": "Cypher has no GROUP BY. Leave it out: the items beside an aggregate are its keys.",
    "HAVING": "Cypher has no HAVING. Write WITH x, count(*) AS n WHERE n > 1 RETURN x, n.",
    "LIKE": "Cypher has no LIKE. Use CONTAINS, STARTS WITH, ENDS WITH or =~ 'regex'.",
    "ILIKE": "Cypher has no ILIKE. Write toLower(x) CONTAINS 'text'.",
    "BETWEEN": "Cypher has no BETWEEN. Write 1 <= x <= 9.",
    "FILTER": "Cypher has no FILTER. Write count(CASE WHEN condition THEN 1 END).",
}
_EXPECTED = {
    "NOT": "an expression", "NODE_LPAR": "a node such as (n:Label)", "NAME": "a name",
    "RPAR": ")", "RSQB": "]", "RBRACE": "}", "_THEN": "THEN", "END": "END", "_BY": "BY",
    "_COLON": ":", "_YIELDS": "|", "_COMMA": "a comma", "_AS": "AS", "_WHERE": "WHERE",
    "MATCH": "MATCH", "WITH": "WITH", "RETURN": "RETURN", "_ORDER": "ORDER BY", "_LIMIT": "LIMIT",
    "MINUS": "-", "LBRACE": "{", "LPAR": "(", "NULL": "NULL", "_WITH": "WITH", "IN": "IN",
    "INTEGER": "a whole number",
}  # fmt: skip
_KEYWORDS = ("MATCH", "OPTIONAL", "WHERE", "WITH", "UNWIND", "RETURN", "ORDER", "LIMIT", "CONTAINS")


def syntax_error(found: Sequence[Lexeme], at: int, accepts: Callable[[str], bool]) -> CypherError:
    """`at` is the lexeme that does not fit, or their number if the query ends too soon."""
    if at == len(found):
        return invalid(f"The query ends too soon. Expected {_expected(accepts)}.", found[-1].end)
    lexeme = found[at]
    word, before = lexeme.text.upper(), found[at - 1].text.upper() if at else ""
    if word in _UNSUPPORTED:
        return unsupported(_UNSUPPORTED[word].format(word), lexeme.start)
    if before == "CALL":
        message = "Procedures are not supported. get_schema has the schema; CALL { } is a subquery."
        return unsupported(message, lexeme.start)
    if word == "(" and before in ("(", ")") and not accepts("NOT"):
        message = "Only a relationship can repeat. Write (a)-[:TYPE]->{1,3}(b)."
        return unsupported(message, lexeme.start)
    if word in _FROM_SQL:
        return invalid(_FROM_SQL[word], lexeme.start)
    close = nearest(word, _KEYWORDS, 1) if lexeme.kind == "word" and word not in _KEYWORDS else []
    advice = f"Did you mean {close[0]}?" if close else f"Expected {_expected(accepts)}."
    return invalid(f"{shown(lexeme.text)} does not fit here. {advice}", lexeme.start)


def _expected(accepts: Callable[[str], bool]) -> str:
    if accepts("CASE"):
        return _EXPECTED["NOT"]
    # After a whole expression, any operator could follow. What ends it is of more use.
    skipped = ("NOT", "MINUS", "_COLON", "IN", "LBRACE") if accepts("CARET") else ()
    names = [name for one, name in _EXPECTED.items() if one not in skipped and accepts(one)]
    return listing(dict.fromkeys(names[:6]), " or ")
