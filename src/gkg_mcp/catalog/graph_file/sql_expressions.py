"""A graph file's SQL, made safe to put inside a statement. It is never respelled."""

import re

_TOKEN = re.compile(
    r"""
      (?P<quoted> '(?:[^'\\]|\\.)*' | "(?:[^"\\]|\\.)*" | `(?:[^`\\]|\\.)*`
                | \$(?P<tag>\w*)\$ .*? \$(?P=tag)\$ )
    | (?P<comment> (?:--|//|\#[ !]) [^\n]* | /\* .*? \*/ )
    | \w+ | /\* | .
    """,
    re.S | re.X,
)
_CLOSERS = {"(": ")", "[": "]"}
_MULTIPLIES_ROWS = re.compile(r"\b(arrayJoin|unnest|untuple|COLUMNS)[`\"]?\s*\(", re.I)
_CHANGES = re.compile(
    r"\b(now\w*|today|yesterday|current_?(date|time)\w*|utc_?timestamp|localtime\w*|rand\w*"
    r"|generate\w+|curdate|uptime|hostName|rowNumberIn\w+|block(Number|Size)|neighbor|running\w+"
    r"|file)[`\"]?\s*\(|\b(current_(date|timestamp)|select|dict(Get|Has|IsIn)\w*|joinGet\w*)\b",
    re.I,
)


def enclosed(text: str) -> str:
    """`text` in parentheses, without comments or a last `;`. Raises `ValueError` with the cause.

    >>> enclosed("price * 2; -- with tax")
    '(price * 2)'
    """
    tokens = [" " if found["comment"] else found[0] for found in _TOKEN.finditer(text)]
    while tokens and (tokens[-1] == ";" or tokens[-1].isspace()):
        tokens.pop()
    _check_shape(tokens)
    if found := _MULTIPLIES_ROWS.search("".join(one for one in tokens if one[0] != "'")):
        raise ValueError(f"{found[1]} gives many values, and a mapping gives one for each row")
    return f"({''.join(tokens).strip()})"


def is_steady(sql: str) -> bool:
    """Whether the same rows always give the same value, so that what is measured stays true."""
    return not _CHANGES.search(sql)


def all_of(*conditions: str | None) -> str | None:
    given = list(dict.fromkeys(filter(None, conditions)))
    return f"({' AND '.join(given)})" if len(given) > 1 else next(iter(given), None)


def _check_shape(tokens: list[str]) -> None:
    if "".join(tokens).strip() in ("", "*"):
        raise ValueError("it names no value")
    awaited: list[str] = []
    for token in tokens:
        if token in ("'", '"', "`", "/*"):
            raise ValueError(f"a {token} is never closed")
        if token in (";", "{") or (not awaited and token.upper() in (",", "AS")):
            raise ValueError(f"it must be one expression, with no {token}")
        if token in _CLOSERS:
            awaited.append(_CLOSERS[token])
        elif token in (")", "]") and (not awaited or awaited.pop() != token):
            raise ValueError(f"a {token} closes nothing")
    if awaited:
        raise ValueError(f"a {awaited[-1]} is missing")
