"""A stand-in for what lies between a client and ClickHouse: a proxy that can be made to fail.

A real server answers behind it. It adds what that server cannot be made to show: TLS, a cap on
URLs, silence, an answer that breaks off, another version, and a record of what was sent.
"""

import socket
import ssl
import threading
from collections import deque
from contextlib import closing, suppress
from dataclasses import dataclass
from email.message import Message
from email.parser import BytesParser
from http.client import HTTPConnection
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

URL_BYTES = 8 * 1024  # a common proxy's
_FRAMING = {"connection", "content-length", "keep-alive", "transfer-encoding"}
_NOT_SETTINGS = {"client_protocol_version", "database", "query", "query_id", "wait_end_of_query"}


class Refusal(Exception):
    """Raised by a replacement for `StandIn.answer`, to answer with this text and status."""

    def __init__(self, text, status=500, headers=None):
        self.reply = status, headers or {}, text.encode()

    @classmethod
    def of(cls, code, name, reason, status=500):
        """In ClickHouse's own form."""
        text = f"Code: {code}. DB::Exception: {reason}. ({name})\n"
        return cls(text, status, {"X-ClickHouse-Exception-Code": code})


@dataclass(frozen=True)
class Call:
    path: str
    headers: Message
    body: bytes

    @property
    def fields(self):
        """Those of the URL, and those of the form that are not files."""
        fields = dict(parse_qsl(urlsplit(self.path).query, keep_blank_values=True))
        if self.headers.get_boundary():
            head = f"Content-Type: {self.headers['Content-Type']}\r\n\r\n".encode()
            for part in BytesParser().parsebytes(head + self.body).get_payload():
                if not part.get_filename():
                    name = part.get_param("name", header="Content-Disposition")
                    fields[name] = part.get_payload(decode=True).decode()
        return fields

    @property
    def text(self):
        """The statement, followed by any rows that it inserts."""
        body = b"" if self.headers.get_boundary() else self.body
        return b"\n".join(filter(None, [self.fields.get("query", "").encode(), body]))

    @property
    def settings(self):
        return {
            name: value
            for name, value in self.fields.items()
            if name not in _NOT_SETTINGS and not name.startswith("param_")
        }


class StandIn:
    """Passes each call on to `server`, a `ClickHouseServer`, and keeps it in `calls`.

    While `answering` is clear it says nothing. With `cut_at`, it hangs up that many bytes into
    each answer. With `version`, it gives that as the server's.
    """

    def __init__(self, server, certificate=None, version=None):
        self.version = version
        self.calls = deque(maxlen=200)
        self.cut_at = None
        self.port = 0
        self.answering = threading.Event()
        self.answering.set()
        self._upstream = server.http_port
        self._certificate = certificate
        self._listener = None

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
        self._listener = listener = _Listener(("127.0.0.1", self.port), _Handler)
        listener.stand_in, listener.connections, self.port = self, set(), listener.server_port
        if self._certificate:
            context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            context.load_cert_chain(*self._certificate)
            listener.socket = context.wrap_socket(
                listener.socket, server_side=True, do_handshake_on_connect=False
            )
        threading.Thread(target=listener.serve_forever, args=[0.02], daemon=True).start()

    def stop(self):
        """Stop listening, and cut every connection."""
        listener, self._listener = self._listener, None
        if listener:
            listener.shutdown()
            listener.server_close()
            for connection in tuple(listener.connections):
                with suppress(OSError):
                    connection.shutdown(socket.SHUT_RDWR)
        self.answering.set()

    def answer(self, call):
        """The status, headers and body to send."""
        self.calls.append(call)
        if self.version and call.text.startswith(b"SELECT version(), timezone()"):
            return 200, {}, f"{self.version}\tUTC\n".encode()
        with closing(HTTPConnection("127.0.0.1", self._upstream)) as upstream:
            upstream.request("POST", call.path, call.body, _unframed(call.headers))
            response = upstream.getresponse()
            return response.status, _unframed(response.headers), response.read()


def _unframed(headers):
    return {name: value for name, value in headers.items() if name.lower() not in _FRAMING}


class _Listener(ThreadingHTTPServer):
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
        call = Call(self.path, self.headers, self._body())
        self.server.stand_in.answering.wait()
        if len(self.path) > URL_BYTES:
            return self._send(414, {}, b"Request-URI Too Large")
        try:
            return self._send(*self.server.stand_in.answer(call))
        except Refusal as refusal:
            return self._send(*refusal.reply)

    def _body(self):
        if self.headers.get("Transfer-Encoding") != "chunked":
            return self.rfile.read(int(self.headers.get("Content-Length", 0)))
        chunks = []
        while size := int(self.rfile.readline(), 16):
            chunks.append(self.rfile.read(size + 2)[:-2])
        self.rfile.readline()
        return b"".join(chunks)

    def _send(self, status, headers, body):
        """In chunks, as ClickHouse sends it. Only the empty chunk says that an answer is whole."""
        self.send_response_only(status)
        for name, value in {**headers, "Transfer-Encoding": "chunked"}.items():
            self.send_header(name, value)
        self.end_headers()
        cut_at = self.server.stand_in.cut_at
        if sent := body[:cut_at]:
            self.wfile.write(b"%x\r\n%b\r\n" % (len(sent), sent))
        if cut_at is None:
            self.wfile.write(b"0\r\n\r\n")
        else:
            self.close_connection = True

    def log_message(self, *_):
        pass
