"""`table_function:` and a call, for whatever else ClickHouse reads."""

import re
from urllib.parse import unquote

from gkg_mcp.catalog.graph_file.entries import TABLE_FUNCTION
from gkg_mcp.catalog.graph_file.source_tables import SourcedTable
from gkg_mcp.engine.errors import StatementError
from gkg_mcp.readers.reader_arguments import Reading, invalid, path_literal

_FILE = re.compile(r"\s*file\s*\(\s*('[^'\\]*')(?=\s*[,)])")
_LITERAL = re.compile(r"'((?:[^'\\]|\\.|'')*)'", re.S)
_ESCAPE = re.compile(r"[\\'](.)", re.S)
_BEFORE_FIRST = re.compile(r"[^(]*\(\s*")
# A URL's password, and each value in its query or in a connection string.
_SECRETS_IN_PLACE = re.compile(r"(?<=:)[^/]+(?=@)|(?<==)[^;&]+")
_URL_SECRETS = re.compile(r"(?<=://)[^/\s]*(?=@)|(?<=[?&])[^\s&=]+=[^\s&]*")


def named_file(table: SourcedTable) -> str | None:
    """The path in a call of `file`."""
    found = _FILE.match(table.source.removeprefix(TABLE_FUNCTION))
    return found[1][1:-1] if found else None


def read_table_function(reading: Reading) -> str:
    """It is read only once, by the caller, so its columns stay as nullable as it declares them."""
    table = reading.table
    if reading.options.row_number_column or reading.options.file_column:
        message = "A table function's rows have no fixed order or file."
        raise invalid(f"{message} Remove `row_number_column` and `file_column`.", table.at)
    call = table.source.removeprefix(TABLE_FUNCTION).strip().removesuffix(";")
    select = f"SELECT * FROM {call}"
    if (path := named_file(table)) and not path.startswith("/"):
        select = select.replace(f"'{path}'", path_literal(table.folder, path), 1)
        if "=" in str(table.folder.resolve()):  # a folder such as `a=1` would become a column
            select = f"SELECT * FROM ({select} SETTINGS use_hive_partitioning = 0)"
    try:
        reading.engine.describe(select)
    except StatementError as error:
        message = f"ClickHouse cannot read the table function ({error.name}). Check its arguments."
        raise invalid(f"{message} {safe_reason(error, table)}".strip(), table.at) from None
    return select


def safe_reason(error: StatementError, table: SourcedTable) -> str:
    """ClickHouse's reason for failing to read the source, less whatever may be a credential."""
    if not table.source.startswith(TABLE_FUNCTION):
        return error.reason
    if error.name == "SYNTAX_ERROR":  # it quotes the call, cut off anywhere
        return ""
    # A long reason is cut, perhaps in the middle of a secret.
    reason = re.sub(r"\S*…$", "…", error.reason)
    for secret in sorted(_secrets(table.source), key=len, reverse=True):
        reason = re.sub(rf"(?<![^\W_]){re.escape(secret)}(?![^\W_])", "…", reason)
    return _URL_SECRETS.sub("…", reason)


def _secrets(source: str) -> set[str]:
    """Each argument, word by word, but for a first one that only says where the rows are."""
    written: list[str] = []
    for found in _LITERAL.finditer(source):
        is_place = _BEFORE_FIRST.fullmatch(source, 0, found.start())
        written += _SECRETS_IN_PLACE.findall(found[1]) if is_place else [found[1]]
    forms = {form for one in written for form in (one, _ESCAPE.sub(r"\1", one), unquote(one))}
    return {part for form in forms for part in form.split()}
