"""A loopback server that can misbehave, for the stand-ins of an authorizer and an issuer."""

import json
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


@dataclass(frozen=True)
class Reply:
    """`body` is JSON, or bytes to send as they are. `drip` is the seconds between its bytes."""

    body: object = b""
    status: int = 200
    headers: dict[str, str] = field(default_factory=dict)
    drip: float = 0


@dataclass(kw_only=True)
class Service:
    """While `fault` is set, it answers in place of the service, unless it gives None."""

    url: str = ""
    fault: Callable[[], Reply | None] | None = None
    requests: list = field(default_factory=list)
    authorization: str | None = None
    stopped: threading.Event = field(default_factory=threading.Event)

    def hang(self):
        self.stopped.wait(10)


@contextmanager
def serving(service: Service, answer: Callable[[object], object]) -> Iterator[Service]:
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            sent = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            service.requests.append(request := json.loads(sent) if sent else None)
            service.authorization = self.headers["Authorization"]
            with suppress(ConnectionError):  # The client may have given up.
                self._send((service.fault and service.fault()) or Reply(answer(request)))

        do_POST = do_GET

        def _send(self, reply):
            data = reply.body if isinstance(reply.body, bytes) else json.dumps(reply.body).encode()
            self.send_response(reply.status)
            for name, value in ({"Content-Length": len(data)} | reply.headers).items():
                self.send_header(name, value)
            self.end_headers()
            while reply.drip and data and not service.stopped.wait(reply.drip):
                self.wfile.write(data[:1])
                data = data[1:]
            self.wfile.write(data)

        def log_message(self, *_):
            pass

    class Server(ThreadingHTTPServer):
        request_queue_size = 128

    with Server(("127.0.0.1", 0), Handler) as server:
        service.url = f"http://127.0.0.1:{server.server_port}/"
        threading.Thread(target=server.serve_forever, args=[0.005], daemon=True).start()
        try:
            yield service
        finally:
            service.stopped.set()
            server.shutdown()
