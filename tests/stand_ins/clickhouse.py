"""A stand-in for a ClickHouse server: its HTTP interface on loopback, over this process's chDB.

It enforces what chDB hides: the sizes of URLs and fields, passwords, users' profiles, sessions
and TLS. It knows nothing of grants, quotas or shards, and compresses no answer.
"""

import re
import socket
import ssl
import threading
from base64 import b64decode
from collections import deque
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

from tests.stand_ins.clickhouse_queries import Call, Refusal, execute

URL_BYTES = 8 * 1024  # a common proxy's
FIELD_BYTES = 128 * 1024
FIELDS = 1000


class StandIn:
    """`users` maps a name to its password and profile. Tables outlast `stop`.

    While `answering` is clear it says nothing. With `cut_at`, it hangs up that many bytes into
    each answer.
    """

    def __init__(self, certificate=None, version=None):
        self.users = {"default": ("", {})}
        self.version = version
        self.calls = deque(maxlen=200)
        self.cut_at = None
        self.port = 0
        self.answering = threading.Event()
        self.answering.set()
        self._certificate = certificate
        self._sessions = set()
        self._lock = threading.Lock()
        self._server = None

    @property
    def url(self):
        return f"{'https' if self._certificate else 'http'}://127.0.0.1:{self.port}"

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()

    def start(self):
        """Listen, on the same port as before."""
        self._server = server = _Server(("127.0.0.1", self.port), _Handler)
        server.stand_in, server.connections, self.port = self, set(), server.server_address[1]
        if self._certificate:
            context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            context.load_cert_chain(*self._certificate)
            server.socket = context.wrap_socket(
                server.socket, server_side=True, do_handshake_on_connect=False
            )
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()

    def stop(self):
        """Stop listening, and cut every connection."""
        server, self._server = self._server, None
        if server:
            server.shutdown()
            server.server_close()
            for connection in tuple(server.connections):
                with suppress(OSError):
                    connection.shutdown(socket.SHUT_RDWR)
        self.answering.set()

    def answer(self, authorization, fields, files, body):
        user, _, password = b64decode(authorization.removeprefix("Basic ")).decode().partition(":")
        user = user or "default"
        if self.users.get(user, [None])[0] != password:
            reason = f"{user}: Authentication failed: password is incorrect"
            raise Refusal.of(516, "AUTHENTICATION_FAILED", reason, status=403)
        call = Call(user, self.users[user][1], fields, files, body)
        self.calls.append(call)
        session = fields.get("session_id")
        with self._lock:
            if session and session in self._sessions:
                raise Refusal.of(373, "SESSION_IS_LOCKED", "Session is locked by another client")
            self._sessions.add(session)
        try:
            if self.version and call.text.startswith(b"SELECT version(), timezone()"):
                return f"{self.version}\tUTC\n".encode()
            return execute(call)
        finally:
            self._sessions.discard(session)


class _Server(ThreadingHTTPServer):
    request_queue_size = 128

    def process_request(self, request, address):
        self.connections.add(request)
        super().process_request(request, address)

    def shutdown_request(self, request):
        self.connections.discard(request)
        super().shutdown_request(request)

    def handle_error(self, request, address):
        with suppress(OSError):  # a client that left, or that speaks no TLS
            raise


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def do_POST(self):
        body = self._body()
        self.server.stand_in.answering.wait()
        if len(self.path) > URL_BYTES:
            return self._send(414, b"Request-URI Too Large")
        fields, files = dict(parse_qsl(urlsplit(self.path).query, keep_blank_values=True)), {}
        try:
            if boundary := self.headers.get_boundary():
                _read_form(body, boundary.encode(), fields, files)
                body = b""
            authorization = self.headers.get("Authorization", "")
            answer = self.server.stand_in.answer(authorization, fields, files, body)
        except Refusal as refusal:
            code = {"X-ClickHouse-Exception-Code": refusal.code}
            return self._send(refusal.status, refusal.text.encode(errors="replace"), code)
        return self._send(200, answer)

    def _body(self):
        if self.headers.get("Transfer-Encoding") != "chunked":
            return self.rfile.read(int(self.headers.get("Content-Length", 0)))
        chunks = []
        while size := int(self.rfile.readline(), 16):
            chunks.append(self.rfile.read(size + 2)[:-2])
        self.rfile.readline()
        return b"".join(chunks)

    def _send(self, status, body, headers=None):
        self.send_response(status)
        for name, value in {"Content-Length": len(body), **(headers or {})}.items():
            self.send_header(name, value)
        self.end_headers()
        cut_at = self.server.stand_in.cut_at
        self.wfile.write(body[:cut_at])
        self.close_connection |= cut_at is not None

    def log_message(self, *_):
        pass


def _read_form(body, boundary, fields, files):
    for part in (b"\r\n" + body).split(b"\r\n--" + boundary)[1:-1]:
        head, _, content = part.partition(b"\r\n\r\n")
        name = re.search(rb' name="([^"]*)"', head)[1].decode()
        if b"filename=" in head:
            files[name] = content
        elif len(fields) >= FIELDS:
            raise Refusal.of(1000, "POCO_EXCEPTION", "HTML Form Exception: Too many form fields")
        elif len(content) > FIELD_BYTES:
            raise Refusal.of(1000, "POCO_EXCEPTION", "HTML Form Exception: Field value too long")
        else:
            fields[name] = content.decode()
