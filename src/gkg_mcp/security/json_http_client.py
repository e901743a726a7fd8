"""Calling a JSON endpoint over HTTP, within one time limit."""

import json
import threading
import weakref
from collections.abc import Mapping
from queue import Empty, SimpleQueue
from urllib.parse import urlsplit

import httpx2

from gkg_mcp.catalog.graph_file.security_section import is_loopback
from gkg_mcp.engine.deadline import Deadline

_MOST_BYTES = 16 * 1024**2
# Below the idle time of common servers, which would else close a connection as it is reused.
_IDLE_SECONDS = 1


class NoAnswer(Exception):
    """Its text is for the log: it holds no URL, header or body."""


class Endpoint:
    def __init__(self, url: str, headers: Mapping[str, str] | None = None) -> None:
        self._url = url
        self._client = httpx2.Client(
            headers={"Accept": "application/json", **(headers or {})},
            follow_redirects=False,
            limits=httpx2.Limits(max_connections=100, keepalive_expiry=_IDLE_SECONDS),
            trust_env=not is_loopback(urlsplit(url).hostname or ""),  # no proxy reaches loopback
        )
        weakref.finalize(self, self._client.close)

    def ask(self, seconds: float, body: object = None, call: Deadline | None = None) -> object:
        """POST `body`, or GET without one. Cancelling `call` ends the wait."""
        call = call or Deadline(seconds)
        limit = Deadline(min(seconds, call.remaining))
        outcome: SimpleQueue[bytes | NoAnswer] = SimpleQueue()

        def exchange() -> None:
            try:
                outcome.put(self._read(body, limit))
            except NoAnswer as error:
                outcome.put(error)
            except Exception as error:
                outcome.put(NoAnswer(f"the request failed with {type(error).__name__}"))

        # The client times each read alone, and no name lookup, so the waiting is done here.
        with call.stopping(lambda: outcome.put(NoAnswer("the call was cancelled"))):
            threading.Thread(target=exchange, daemon=True).start()
            try:
                answer = outcome.get(timeout=max(limit.remaining, 0))
            except Empty:
                raise _late(limit) from None
        if isinstance(answer, NoAnswer):
            raise answer
        try:
            return json.loads(answer)
        except (ValueError, RecursionError):
            raise NoAnswer("the answer is not JSON") from None

    def _read(self, body: object, limit: Deadline) -> bytes:
        method = "GET" if body is None else "POST"
        with self._client.stream(method, self._url, json=body, timeout=limit.seconds) as response:
            if response.status_code != httpx2.codes.OK:
                raise NoAnswer(f"the answer has the status {response.status_code}")
            content = bytearray()
            for chunk in response.iter_bytes():
                content += chunk
                if len(content) > _MOST_BYTES:
                    raise NoAnswer("the answer is over 16 MiB")
                if limit.remaining <= 0:
                    raise _late(limit)
        return bytes(content)


def _late(limit: Deadline) -> NoAnswer:
    return NoAnswer(f"no answer came in {limit.seconds:.3g} s")
