"""A stand-in for a Cloud service's gateway: a TCP proxy that holds all bytes while it sleeps."""

import socket
import threading
from contextlib import suppress
from urllib.parse import urlsplit

from pydantic import SecretStr


class IdleService:
    """Passes bytes to the server at `url` while `awake` is set.

    With `gives_up_after`, a request that is held for that many seconds gets HTTP 504.
    """

    def __init__(self, url, gives_up_after=None):
        self.awake = threading.Event()
        self.awake.set()
        self.gave_up = threading.Event()
        self._gives_up_after = gives_up_after
        self._server = urlsplit(url)
        self._listener = socket.create_server(("127.0.0.1", 0))
        self._sockets = [self._listener]
        self.url = f"{self._server.scheme}://127.0.0.1:{self._listener.getsockname()[1]}"

    def __enter__(self):
        _start(self._accept)
        return self

    def __exit__(self, *_):
        self.close()

    def in_front_of(self, settings, wake_timeout=180, **changes):
        """These settings, with this proxy's address."""
        clickhouse = settings.clickhouse.model_copy(
            update={"url": SecretStr(self.url), "wake_timeout": wake_timeout}
        )
        return settings.model_copy(update={"clickhouse": clickhouse, **changes})

    def close(self):
        for one in tuple(self._sockets):
            _hang_up(one)
            one.close()
        self.awake.set()

    def _accept(self):
        with suppress(OSError):
            while True:
                client, _ = self._listener.accept()
                self._sockets.append(client)
                server = socket.create_connection((self._server.hostname, self._server.port))
                self._sockets.append(server)
                _start(self._pass, client, server)
                _start(self._pass, server, client)

    def _pass(self, source, target):
        with suppress(OSError):
            target.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            while data := source.recv(65536):
                if not self.awake.wait(self._gives_up_after):
                    source.sendall(b"HTTP/1.1 504 Gateway Timeout\r\nContent-Length: 0\r\n\r\n")
                    self.gave_up.set()
                    break
                target.sendall(data)
        _hang_up(target)


def _hang_up(connection):
    with suppress(OSError):
        connection.shutdown(socket.SHUT_RDWR)


def _start(target, *arguments):
    threading.Thread(target=target, args=arguments, daemon=True).start()
