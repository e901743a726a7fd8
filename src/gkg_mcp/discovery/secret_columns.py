"""Which columns hold secrets, by their names and values. A draft shows none of them."""

import json
import re
from collections.abc import Mapping, Sequence

from gkg_mcp.catalog.types import TIMES, Kind
from gkg_mcp.discovery.column_stats import SAMPLE_ROWS, Column, Profile, first_rows
from gkg_mcp.discovery.name_parsing import unnumbered, words_of
from gkg_mcp.discovery.table_roles import Structure
from gkg_mcp.engine.protocol import Engine, Statement, quote

# The columns of each table that has any.
Secrets = Mapping[str, Sequence[str]]

# A name is a secret's if it ends as one of these, so `password_changed_at` and `token_count` are
# not. It is matched with `_` between its words.
_NAME = re.compile(
    r"""(?:
      pass_?(?:word|wd|phrase|code)s? | secrets? | credentials?
    | (?:api|private|priv|secret|access|session|signing|encryption|auth|license|master)_?keys?
    | (?:access|refresh|auth|api|session|reset|bearer|csrf|oauth)_?tokens?
    | (?:credit|debit|payment)_?card(?:_?(?:number|num|no))? | social_?security_?(?:number|num|no)
    | (?:^|_)(?:
        pwd | pw | token | salt | jwt | [th]?otp | cvv | cvc | [a-z]?ssn | social_security
      | (?:[th]?otp|mfa|2?fa)_?(?:seed|key|code) | (?:recovery|backup)_?codes? | seed_?phrase
      | (?:card|cc)_?(?:number|num|no|pin) | security_?(?:code|answer) | secret_?answer
      | (?:user|admin|db|smtp|login|hashed|encrypted)_?pass | pass_?hash | connection_?string
      | authorization_?header | session_?cookie | ^pass | ^pin
    ))
    (?:_?(?:hash|hashed|digest|salt|encrypted|enc|crypt|plain|plaintext|text|value|raw|hex|pem
      |md|sha|bcrypt|confirm|confirmation|old|new|json))*$""",
    re.X,
)
_ABOUT_A_SECRET = re.compile(r"(?:is|has|num|n|no|count|total|max|min|avg|needs|requires?)_")
# Also a grade, a nutrient, a word of a text or a library's card, so the values must look the part.
_AMBIGUOUS = re.compile(r"(?:^pass|^pin|^token|^credentials?|salt|^card_?(?:number|num|no))$")
# ClickHouse reads this too, so it keeps to what RE2 knows.
_VALUE = (
    r"\$2[abxy]?\$\d\d\$[./A-Za-z0-9]{53}|\$(?:argon2(?:id|i|d)|scrypt|pbkdf2[-\w]*)\$"
    r"|\$[156y]\$[./\w=$]{24}|(?:pbkdf2_sha\d+\$|pbkdf2:sha\d+:|scrypt:)\d"
    r"|-----BEGIN [A-Z ]*PRIVATE KEY|eyJ[\w-]{10,}\.eyJ|[sr]k_(?:live|test)_\w{16}|gh[pousr]_\w{36}"
    r"|glpat-[\w-]{20}|xox[abp]-\d|AKIA[A-Z0-9]{16}|sk-(?:ant|proj)-[\w-]{20}"
    r"|[a-z+]+://[^\s/:@]*:[^\s/@]+@"
)
_NESTED_NAME = r"""["']([^"']{1,64})["']\s*:"""
_TUPLE_FIELD = re.compile(r"[(,]\s*`?([^`(),]+?)`? [A-Z]")
_NO_SECRETS = {Kind.BOOLEAN, *TIMES}


def is_secret_name(name: str) -> bool:
    """
    >>> is_secret_name("PasswordHash"), is_secret_name("password_changed_at")
    (True, False)
    """
    words = _joined(name)
    return bool(_NAME.search(words)) and not _ABOUT_A_SECRET.match(words)


def holds_secret(text: str) -> bool:
    """Whether there is a password's hash, a private key or the like anywhere in it."""
    return bool(re.search(_VALUE, text))


def find_secrets(structure: Structure, engine: Engine) -> Secrets:
    """Both ends of a reference hold the same values, so if one is secret, the other is."""
    found = {
        (profile, column.name)
        for profile in structure.profiles
        for column in profile.columns.values()
        if _is_secret(column) or _nests_secret(profile, column, engine)
    }
    pairs = [
        {(one.source, name), (one.target, part)}
        for one in structure.references
        for name, part in zip(one.columns, one.target_columns, strict=False)
    ]
    while more := [pair for pair in pairs if pair & found and pair - found]:
        found.update(*more)
    return {
        profile.table.name: names
        for profile in structure.profiles
        if (names := [name for name in profile.columns if (profile, name) in found])
    }


def _joined(name: str) -> str:
    return "_".join(unnumbered(words_of(name)))


def _is_secret(column: Column) -> bool:
    if any(re.match(_VALUE, value) for value in column.values):
        return True
    is_flag = column.filled and column.longest == 1
    if column.kind in _NO_SECRETS or is_flag or not is_secret_name(column.name):
        return False
    if ambiguous := _AMBIGUOUS.search(_joined(column.name)):
        least = {"pin": 4, "pass": 6}.get(ambiguous[0], 12 if "card" in ambiguous[0] else 8)
        is_measure = column.kind in (Kind.FLOAT, Kind.DECIMAL)
        is_word = ambiguous[0] != "pass" and all(one.isalpha() for one in column.values)
        is_qualified = _joined(column.name).startswith(("pass", "pw", "hash")) and ambiguous.start()
        is_long = column.longest >= least and not (is_word and column.longest < 20)
        return bool(is_qualified) or (is_long and not is_measure)
    return True


def _nests_secret(profile: Profile, column: Column, engine: Engine) -> bool:
    """A profile has only the start of each value, so nested ones are read again."""
    fields = _TUPLE_FIELD.findall(profile.table.columns[column.name])
    if any(map(is_secret_name, fields)):
        return True
    if not any(value.lstrip().startswith(("{", "[", "(")) for value in column.values):
        return False
    text = f"ifNull(toString({quote(column.name)}), '')"
    names = "groupUniqArrayArray(10000)(extractAll(toValidUTF8(v0), {name:String}))"
    rows = first_rows(profile.table, [text], SAMPLE_ROWS)
    sql = f"SELECT toJSONString({names}), max(match(v0, {{value:String}})) FROM {rows}"
    patterns = {"name": _NESTED_NAME, "value": f"[\"'](?:{_VALUE})"}
    nested, has_value = engine.select(Statement(sql, patterns))[0]
    return bool(has_value) or any(map(is_secret_name, json.loads(nested)))
