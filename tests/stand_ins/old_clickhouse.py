"""A stand-in for the HTTP interface of an old ClickHouse, whose chDB cannot listen by itself.

    PYTHON_WITH_OLD_CHDB tests/stand_ins/old_clickhouse.py COMMAND...

It serves on loopback while COMMAND runs, and names itself to it in `CLICKHOUSE_URL`. Statements run
on the old engine, one at a time. A user is only a name with settings: there are no passwords,
grants or shards. It imports nothing of the project, which cannot be installed beside an old chDB.
"""

import os
import re
import subprocess
import sys
import tempfile
import threading
from base64 import b64decode
from contextlib import suppress
from email.parser import BytesParser
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

_NOT_SETTINGS = {"client_protocol_version", "database", "query", "query_id", "wait_end_of_query"}
_CREATE_USER = re.compile(r"CREATE USER (\w+) .*?(?:SETTINGS (.*))?\Z", re.S)
_IGNORED = re.compile(r"(GRANT|REVOKE|DROP USER|KILL QUERY) ")
_INSERT = re.compile(rb"\s*(INSERT INTO [^\n]*?) FORMAT (\w+)\n")
_FORMAT = re.compile(r"\sFORMAT (\w+)\s*\Z")


class Engine:
    def __init__(self, folder):
        from chdb import _chdb

        self._folder = folder
        self._connection = _chdb.connect(str(folder / "data"))
        self._profiles = {}
        self._lock = threading.Lock()

    def answer(self, user, fields, files, body):
        text = b"\n".join(filter(None, [fields.get("query", "").encode(), body]))
        with self._lock:
            if insert := _INSERT.match(text):
                rows = self._saved("rows", text[insert.end() :])
                sql = f"{insert[1].decode()} FROM INFILE {rows} FORMAT {insert[2].decode()}"
            else:
                sql = text.decode()
            if created := _CREATE_USER.match(sql):
                self._profiles[created[1]] = dict(re.findall(r"(\w+) = '(.*?)'", created[2] or ""))
            if created or _IGNORED.match(sql):
                return b""
            self._prepare(fields, files)
            if sql.startswith("DROP "):
                sql = sql.removesuffix(" SYNC")  # nothing runs in the background to finish it
            return self._run(sql, self._settings(user, fields, files))

    def _prepare(self, fields, files):
        self._run(f"USE `{fields.get('database', 'default')}`")
        parameters = [f"{k} = {_literal(v)}" for k, v in fields.items() if k.startswith("param_")]
        if parameters:
            self._run(f"SET {', '.join(parameters)}")
        for name, data in files.items():
            layout = ", ".join(_literal(fields[f"{name}_{of}"]) for of in ("format", "structure"))
            source = f"file({self._saved('attached', data)}, {layout})"
            self._run(f"DROP TEMPORARY TABLE IF EXISTS {name}")
            self._run(f"CREATE TEMPORARY TABLE {name} AS SELECT * FROM {source}")

    def _settings(self, user, fields, files):
        others = ("param_", *(f"{name}_" for name in files))
        sent = {k: v for k, v in fields.items() if not (k in _NOT_SETTINGS or k.startswith(others))}
        profile = self._profiles.get(user, {})
        if sent and profile.get("readonly") == "1":
            raise RuntimeError(f"Code: 164. Cannot modify {sorted(sent)}. (READONLY)")
        return profile | sent

    def _run(self, sql, settings=None):
        wanted = _FORMAT.search(sql)
        # There is one session, in which `SET readonly` could never be undone.
        if wanted and settings and not sql.startswith("INSERT"):
            sql += " SETTINGS " + ", ".join(f"{k} = {_literal(v)}" for k, v in settings.items())
        try:
            return self._connection.query(sql, wanted[1] if wanted else "TSV").bytes()
        except RuntimeError:
            # The next statement would be given what is left of this one's output.
            with suppress(RuntimeError):
                self._connection.query("SELECT 1", "TSV")
            raise

    def _saved(self, name, data):
        (self._folder / name).write_bytes(data)
        return _literal(str(self._folder / name))


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def do_POST(self):
        fields, files = dict(parse_qsl(urlsplit(self.path).query, keep_blank_values=True)), {}
        body = self._body()
        if self.headers.get_boundary():
            head = f"Content-Type: {self.headers['Content-Type']}\r\n\r\n".encode()
            for part in BytesParser().parsebytes(head + body).get_payload():
                name = part.get_param("name", header="Content-Disposition")
                if part.get_filename():
                    files[name] = part.get_payload(decode=True)
                else:
                    fields[name] = part.get_payload(decode=True).decode()
            body = b""
        login = b64decode(self.headers.get("Authorization", "").removeprefix("Basic ")).decode()
        try:
            answer = self.server.engine.answer(login.partition(":")[0], fields, files, body)
            self.send_response(200)
        except RuntimeError as error:
            answer = f"{str(error).strip()} (version 0.0.0.0 (stand-in))\n".encode()
            self.send_response(500)
            code = re.search(r"Code: (\d+)|$", str(error))[1]
            self.send_header("X-ClickHouse-Exception-Code", code or "0")
        self.send_header("Content-Length", len(answer))
        self.end_headers()
        self.wfile.write(answer)

    def _body(self):
        if self.headers.get("Transfer-Encoding") != "chunked":
            return self.rfile.read(int(self.headers.get("Content-Length", 0)))
        chunks = []
        while size := int(self.rfile.readline(), 16):
            chunks.append(self.rfile.read(size + 2)[:-2])
        self.rfile.readline()
        return b"".join(chunks)

    def log_message(self, *_):
        pass


def _literal(text):
    return "'" + text.replace("\\", "\\\\").replace("'", "\\'") + "'"


def main(command):
    with tempfile.TemporaryDirectory() as folder:
        server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        server.engine = Engine(Path(folder))
        threading.Thread(target=server.serve_forever, daemon=True).start()
        url = f"http://127.0.0.1:{server.server_port}"
        version = server.engine.answer("", {}, {}, b"SELECT version()").decode().strip()
        print(f"ClickHouse {version} is at {url}", flush=True)
        others = {k: v for k, v in os.environ.items() if not k.startswith("CLICKHOUSE_")}
        return subprocess.call(command, env=others | {"CLICKHOUSE_URL": url})


if __name__ == "__main__":
    # An old chDB can crash as Python shuts down, which would hide the command's status.
    os._exit(main(sys.argv[1:]))
