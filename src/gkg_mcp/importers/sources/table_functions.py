"""`table_function:` and a call, for whatever else ClickHouse reads."""

import re

from gkg_mcp.catalog.entries import TABLE_FUNCTION
from gkg_mcp.catalog.sources import SourcedTable
from gkg_mcp.engine.failures import StatementError
from gkg_mcp.importers.sources.reading import Reading, invalid, path_literal

_FILE = re.compile(r"\s*file\s*\(\s*('[^'\\]*')(?=\s*[,)])")
_LITERAL = re.compile(r"'((?:[^'\\]|\\.)*)'")
_URL_SECRETS = re.compile(r"(?<=://)[^/\s]*(?=@)|(?<=[?&])[^\s&=]+=[^\s&]*")


def named_file(table: SourcedTable) -> str | None:
    """The path in a call of `file`."""
    found = _FILE.match(table.source.removeprefix(TABLE_FUNCTION))
    return found[1][1:-1] if found else None


def read_table_function(reading: Reading) -> str:
    """It is read only once, by the caller, so its columns stay as nullable as it declares them."""
    table = reading.table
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
        # A syntax error quotes the call, cut off anywhere.
        reason = "" if error.name == "SYNTAX_ERROR" else _without_secrets(error.reason, call)
        raise invalid(f"{message} {reason}".strip(), table.at) from None
    return select


def _without_secrets(reason: str, call: str) -> str:
    """The first argument says where the rows are. Any other may be a password."""
    for argument in sorted(filter(None, _LITERAL.findall(call)[1:]), key=len, reverse=True):
        reason = re.sub(rf"(?<!\w){re.escape(argument)}(?!\w)", "…", reason)
    return _URL_SECRETS.sub("…", reason)
