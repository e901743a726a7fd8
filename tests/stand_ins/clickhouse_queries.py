"""How the ClickHouse stand-in runs one call: on a chDB connection of its own, as its user."""

import re
import tempfile
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlencode

from gkg_mcp.engine import connections
from gkg_mcp.engine.protocol import literal, quote

_NOT_SETTINGS = {
    "client_protocol_version",
    "database",
    "query",
    "query_id",
    "session_id",
    "wait_end_of_query",
}
_KILL = re.compile(r"KILL QUERY WHERE query_id = '([\w-]+)'")
_INSERT = re.compile(rb"\s*(INSERT INTO [^\n]*?) FORMAT (\w+)\n", re.I)
_FORMAT = re.compile(r"\sFORMAT (\w+)\s*\Z")


class Refusal(Exception):
    def __init__(self, text, status=500):
        self.text, self.status = f"{text.strip()} (version 0.0.0.0 (stand-in))\n", status
        self.code = re.search(r"Code: (\d+)|$", text)[1] or "0"

    @classmethod
    def of(cls, code, name, reason, status=500):
        return cls(f"Code: {code}. DB::Exception: {reason}. ({name})", status)


@dataclass(frozen=True)
class Call:
    user: str
    profile: dict
    fields: dict
    files: dict
    body: bytes

    @property
    def text(self):
        return b"\n".join(filter(None, [self.fields.get("query", "").encode(), self.body]))

    @property
    def settings(self):
        others = ("param_", *(f"{name}_" for name in self.files))
        return {
            name: value
            for name, value in self.fields.items()
            if name not in _NOT_SETTINGS and not name.startswith(others)
        }


def execute(call):
    with closing(_connect()) as connection, tempfile.TemporaryDirectory() as folder:
        try:
            return _execute(call, connection, Path(folder))
        except RuntimeError as error:
            raise Refusal(str(error)) from None
        except UnicodeDecodeError as error:  # the error's text quotes a cell that is not UTF-8
            raise Refusal(error.object.decode(errors="replace")) from None


def _execute(call, connection, folder):
    def saved(name, data):
        (folder / name).write_bytes(data)
        return literal(str(folder / name))

    if insert := _INSERT.match(call.text):
        rows = saved("rows", call.text[insert.end() :])
        sql = f"{insert[1].decode()} FROM INFILE {rows} FORMAT {insert[2].decode()}"
    else:
        sql = call.text.decode()
    # chDB makes up its own query ids.
    if kill := _KILL.match(sql):
        marker = literal(f"{call.user} {kill[1]}")
        connection.query(f"KILL QUERY WHERE Settings['log_comment'] = {marker} ASYNC")
        return b""
    if database := call.fields.get("database"):
        connection.query(f"USE {quote(database)}")
    for number, (name, data) in enumerate(call.files.items()):
        layout = ", ".join(literal(call.fields[f"{name}_{of}"]) for of in ("format", "structure"))
        source = f"file({saved(str(number), data)}, {layout})"
        connection.query(f"CREATE TEMPORARY TABLE {quote(name)} AS SELECT * FROM {source}")
    marker = f"{call.user} {call.fields.get('query_id')}"
    # In two steps, so that it is ClickHouse that refuses a read-only user's settings.
    for settings in ({"log_comment": marker, **call.profile}, call.settings):
        if pairs := [f"{name} = {literal(str(value))}" for name, value in settings.items()]:
            connection.query(f"SET {', '.join(pairs)}")
    parameters = {
        name.removeprefix("param_"): value
        for name, value in call.fields.items()
        if name.startswith("param_")
    }
    wanted = _FORMAT.search(sql)
    return connection.query(sql, wanted[1] if wanted else "TSV", params=parameters).bytes()


def _connect():
    # A process has one chDB, so this one must start it just as the embedded engine does.
    with connections._connecting:
        connections._start()
        import chdb

        if not _KEPT:
            _KEPT.append(chdb.connect(_PATH))
        return chdb.connect(_PATH)


_PATH = ":memory:?" + urlencode({"config-file": str(connections._CONFIG)})
_KEPT = []  # chDB forgets its tables when its last connection closes
