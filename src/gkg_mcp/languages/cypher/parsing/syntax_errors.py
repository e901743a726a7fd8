"""What to tell the writer of a query that does not parse: the corrected form, where it is known."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from gkg_mcp.errors import Code, nearest
from gkg_mcp.languages.cypher.errors import CypherError, invalid
from gkg_mcp.languages.cypher.parsing.lexer import CLOSERS, Lexeme
from gkg_mcp.plan.problems import clip, listing, shown


@dataclass(frozen=True)
class _Mistake:
    """`around` is a regular expression for the lexemes near the one that does not fit.

    They are in upper case with a space between them, and `@` comes before that one. Any text is
    `'`, and any number `1`. `inside` is one for the innermost open bracket, with the lexeme before
    it. In `message`, THIS stands for the lexeme itself.
    """

    around: str
    message: str
    inside: str = ""
    code: Code = Code.INVALID_QUERY


def _lacking(around: str, message: str) -> _Mistake:
    return _Mistake(around, message, code=Code.UNSUPPORTED)


_CLAUSE = "(MATCH|OPTIONAL|WITH|UNWIND|RETURN|WHERE|ORDER|SKIP|LIMIT)"
_IN_NODE = r"(MATCH|[-,>=]) \("
_IN_RELATIONSHIP = r"- \["

# The first that fits is told.
_MISTAKES = (
    _lacking(
        "@ (CREATE|INSERT|MERGE|SET|DELETE|DETACH|REMOVE|FOREACH|DROP)",
        "The graph is read-only, so there is no THIS. Use MATCH and RETURN.",
    ),
    _lacking("@ LOAD", "LOAD CSV is not supported. Pass a list to UNWIND."),
    _lacking("@ SHOW", "SHOW is not supported. get_schema lists the labels and relationships."),
    _lacking("@ USE", "USE is not supported. Name the graph in the tool's `graph` argument."),
    _lacking("@ USING", "Planner hints are not supported. Leave out USING."),
    _lacking("@ (EXPLAIN|PROFILE|CYPHER)", "THIS is not supported. Leave it out."),
    _lacking(
        r"CALL @ \w+",
        "Procedures are not supported. get_schema has the schema; CALL { } is a subquery.",
    ),
    _lacking(
        r"(MATCH|[,=)]) \( @ \(|\) @ \( \(",
        "Only a relationship can repeat. Write (a)-[:TYPE]->{1,3}(b).",
    ),
    _lacking("(@ SHORTEST|SHORTEST @) 1", "Write shortestPath(...) or allShortestPaths(...)."),
    _lacking("IS (NOT )?@ (: :|TYPED)", "A property has one type, which get_schema shows."),
    _lacking(r"IS (NOT )?@ (NFK?[CD] )?NORMALIZED", "Write x = normalize(x)."),
    _lacking(r"@ LET \w+ =", "LET is not supported. Write WITH *, value AS name."),
    _lacking(r"@ FILTER [^(]\S*", "FILTER is not supported. Write WITH * WHERE ..."),
    _lacking("@ NEXT", "NEXT is not supported. Write WITH in place of the RETURN before it."),
    _Mistake(r"; @ \w+", "Send one query at a time, or join them with UNION ALL."),
    # SQL
    _Mistake("^@ SELECT", "This is Cypher, not SQL. Write MATCH (n:Label) RETURN n.name."),
    _Mistake(
        r"\( (@ (MATCH|SELECT)|SELECT @)",
        "A subquery goes in braces: EXISTS { MATCH ... }, COUNT { MATCH ... }, "
        "or x IN COLLECT { MATCH ... RETURN y }.",
    ),
    _Mistake("@ AS", "Write toInteger(x), toFloat(x), toString(x) or date(x).", r"CAST \("),
    _Mistake(": @ :", "Cypher has no ::. Write toInteger(x), toFloat(x), toString(x) or date(x)."),
    _Mistake("@ FROM", "Write a date's part as in d.year or d.month.", r"EXTRACT \("),
    _Mistake("@ FROM", "Write substring(text, start, length), from 0.", r"SUBSTR(ING)? \("),
    _Mistake("INTERVAL @", "Write a length of time as in duration({days: 7})."),
    _Mistake("(DATE|TIMESTAMP) @ '", "Write date('2026-01-31') or datetime('2026-01-31T12:00')."),
    _Mistake("@ FROM", "Cypher has no FROM. Write MATCH (n:Label) before RETURN."),
    _Mistake("@ (LEFT|OUTER) (OUTER )?JOIN", "Write OPTIONAL MATCH (b:B) WHERE a.x = b.y."),
    _Mistake("@ (INNER |CROSS )?JOIN", "Cypher has no JOIN. Write MATCH (a), (b) WHERE a.x = b.y."),
    _Mistake(
        "@ GROUP BY",
        "Cypher has no GROUP BY. Leave it out: the items beside an aggregate are its keys.",
    ),
    _Mistake("@ HAVING", "Cypher has no HAVING. Write WITH x, count(*) AS n WHERE n > 1 RETURN x."),
    _Mistake("@ LIKE", "Cypher has no LIKE. Use CONTAINS, STARTS WITH, ENDS WITH or =~ 'regex'."),
    _Mistake("@ ILIKE", "Cypher has no ILIKE. Write toLower(x) CONTAINS 'text'."),
    _Mistake("@ BETWEEN", "Cypher has no BETWEEN. Write 1 <= x <= 9.", r"(?!OVER).*"),
    _Mistake("@ (RANGE|GROUPS)", "A frame counts rows: ROWS 2 PRECEDING.", r"OVER \("),
    _Mistake(r"@ FILTER \(", "Cypher has no FILTER. Write count(CASE WHEN condition THEN 1 END)."),
    _Mistake("@ (EXCEPT|INTERSECT)", "Cypher has no THIS. Use WHERE [NOT] EXISTS { MATCH ... }."),
    _Mistake("TOP @ 1|@ FETCH|LIMIT 1 @ ,", "End the query with SKIP 20 LIMIT 10, or just LIMIT."),
    _Mistake(r"IN \( \S+ @ ,", "A list goes in square brackets: x IN [1, 2]."),
    _Mistake("' @ '", "Inside text, write an apostrophe as \\'. Put a comma or + between texts."),
    _Mistake("AS @ '", "A column's name takes no quotes. Write AS total or AS `total sales`."),
    _Mistake(r"\. @ \*", "Write n for the whole node, or properties(n)."),
    _Mistake("@ ORDER BY", "Sort first: WITH x ORDER BY x RETURN collect(x).", r"COLLECT \("),
    _Mistake(r"^@ - -|- - (\w+ )+@ \w+", "A comment starts with //, not --."),
    # Patterns
    _Mistake(r"(MATCH \w+|- >) @ [^(=]\S*|MATCH \w+ @$", "A node goes in parentheses: (n:Label)."),
    _Mistake(
        r"\) (< )?- @ [>(]|\] @ [>(]|\) @ \[|\] - > @ -|- \( @ :",
        "Write a relationship as (a)-[:TYPE]->(b), or with no type as (a)-->(b).",
    ),
    _Mistake(r": \w+ @ ,", "Join types with |, as in [:A|B].", _IN_RELATIONSHIP),
    _Mistake(r"@ ([-1:,]|\.\.)", "Write hops as in [:TYPE*1..3].", _IN_RELATIONSHIP),
    _Mistake(r": \w+ @ \w+ :|@ [.=]", "Write (n:Label {name: 'x'}), or use WHERE.", _IN_NODE),
    _Mistake(
        rf": \w+ @ (?!{_CLAUSE} )(\w+|-)|: @ '",
        "Put an odd label in backticks: (n:`A B`).",
        _IN_NODE,
    ),
    _Mistake(
        rf"\( \w+ @ (?!{_CLAUSE} )\w+", "A colon comes before the label: (n:Label).", _IN_NODE
    ),
    _Mistake(r"[{,] @ '", "A map's keys take no quotes: {name: 'x'}.", r".* \{"),
    _Mistake(r"[{,] \w+ @ (=|<>|[<>]=?)|: @ [<>]=?", "Write {name: 'x'}, or use WHERE.", r".* \{"),
    _Mistake(r"\{ \w+ @ \}", "Write a parameter as $name, and a map as {name: 'x'}."),
    # Operators
    _Mistake("= @ =", "Equality is a single =."),
    _Mistake("@ & &", "Write AND, not &&."),
    _Mistake("@ !", "Write NOT, not !."),
    _Mistake(r"\* @ \*", "A power is written x ^ 2."),
    _Mistake("NOT @ NULL", "Write x IS NOT NULL."),
    _Mistake("NOT @ (CONTAINS|STARTS|ENDS|=~)", "NOT comes first: NOT x CONTAINS 'text'."),
    _Mistake("IS (NOT )?@", "IS takes only NULL. Write x = true, x <> 'text' or n:Label."),
    _Mistake("@ (STARTS?|ENDS?)_?WITH", "Write x STARTS WITH 'text' or x ENDS WITH 'text'."),
    _Mistake(r"@ (WHERE|\|)", "Write [x IN list WHERE x > 1 | x * 2].", r"(FILTER|EXTRACT) \("),
    _Mistake(r"@ [|)]", "Write any(x IN list WHERE x > 1).", r"(ALL|ANY|NONE|SINGLE) \("),
    # Clauses
    _Mistake(rf", (@ {_CLAUSE}|(ORDER|SKIP|LIMIT) @)|, @$", "Remove the comma before this."),
    _Mistake(r"AS \w+ @ \w+(?= ,|$)", "Put a name with a space in backticks: AS `total sales`."),
)
# What cannot come next, by the clause that it follows.
_MISPLACED = {
    ("WHERE", "RETURN"): "WHERE cannot follow RETURN. Write WITH ... AS n WHERE n > 1 RETURN n.",
    ("WHERE", "WHERE"): "A clause has one WHERE. Join its conditions with AND.",
    ("WHERE", "UNWIND"): "WHERE cannot follow UNWIND. Write WITH * WHERE ...",
    ("WHERE", "CALL"): "WHERE cannot follow CALL { }. Write WITH * WHERE ...",
    **{
        (word, "RETURN"): "RETURN ends a query. To go on, write WITH in its place."
        for word in ("MATCH", "OPTIONAL", "WITH", "UNWIND", "CALL", "RETURN")
    },
    **{
        (word, "RETURN"): "The order is RETURN x ORDER BY x SKIP 20 LIMIT 10."
        for word in ("ORDER", "SKIP", "OFFSET", "LIMIT")
    },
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
_STAND_INS = {"STRING": "'", "INTEGER": "1", "FLOAT": "1", "NAME": "X", "PARAMETER": "$"}
_LEXEMES_BEFORE, _LEXEMES_AFTER = 8, 3


def syntax_error(found: Sequence[Lexeme], at: int, accepts: Callable[[str], bool]) -> CypherError:
    """`at` is the lexeme that does not fit, or their number if the query ends too soon."""
    text, place = (found[at].text, found[at].start) if at < len(found) else ("", found[-1].end)
    opened, clause = _context(found, at)
    shape = [_STAND_INS.get(one.kind) or clip(one.text.upper()) for one in found]
    around = " ".join([*shape[:at][-_LEXEMES_BEFORE:], "@", *shape[at : at + _LEXEMES_AFTER]])
    inside = "" if opened is None else f"{shape[opened - 1]} {shape[opened]}"
    for one in _MISTAKES:
        near = re.search(rf"(?<!\S)(?:{one.around})(?!\S)", around)
        if near and (not one.inside or re.fullmatch(one.inside, inside)):
            return CypherError(one.code, one.message.replace("THIS", text.upper()), place)
    if (text.upper(), clause) in _MISPLACED and accepts("UNION"):
        return invalid(_MISPLACED[text.upper(), clause], place)
    cause = f"{shown(text)} does not fit here." if text else "The query ends too soon."
    if opened is not None and found[opened].partner is None:
        start = clip("".join(one.text for one in found[opened : min(at, opened + 4)]))
        return invalid(f"{cause} Close {start}... with {CLOSERS[found[opened].text]}.", place)
    return invalid(f"{cause} {_advice(text, accepts)}", place)


def _context(found: Sequence[Lexeme], at: int) -> tuple[int | None, str]:
    """The innermost bracket that is open at `at`, and the last clause that began inside it."""
    levels: list[tuple[int | None, str]] = [(None, "")]
    for position, one in enumerate(found[:at]):
        if one.text in CLOSERS:
            levels.append((position, ""))
        elif one.text in CLOSERS.values():
            levels.pop()
        elif one.readings[0] in ("MATCH", "_WHERE", "UNWIND", "WITH", "RETURN", "CALL"):
            levels[-1] = levels[-1][0], one.text.upper()
    return levels[-1]


def _advice(text: str, accepts: Callable[[str], bool]) -> str:
    is_word = text.isidentifier() and text.upper() not in _KEYWORDS
    fitting = [word for word in _KEYWORDS if accepts(word) or accepts(f"_{word}")]
    if is_word and (close := nearest(text, fitting, 1)):
        return f"Did you mean {close[0]}?"
    if accepts("CASE"):
        return f"Expected {_EXPECTED['NOT']}."
    if is_word and accepts("_AS") and accepts("_COMMA"):
        return f"To name a column, write AS {clip(text)}. Otherwise a comma is missing."
    # After a whole expression, any operator could follow. What ends it is of more use.
    skipped = ("NOT", "MINUS", "_COLON", "IN", "LBRACE") if accepts("CARET") else ()
    names = [name for one, name in _EXPECTED.items() if one not in skipped and accepts(one)]
    return f"Expected {listing(dict.fromkeys(names[:6]), ' or ') or 'the end of the query'}."
