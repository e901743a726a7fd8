"""A stand-in for an OpenAI-compatible chat endpoint, on loopback. A script plays the model.

with openai_endpoint(lambda request: says("Hello")) as endpoint:
    ...  # Call `endpoint.url` with the key `KEY`, then look at `endpoint.requests`.
"""

import json
import threading
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

KEY = "stand-in-key"

# The usage that every completion reports.
INPUT_TOKENS, OUTPUT_TOKENS = 100, 10


@dataclass(frozen=True)
class Request:
    body: dict

    def texts(self, *roles: str) -> list[str]:
        """The text of each message from one of these roles, in order."""
        contents = [one["content"] or "" for one in self.body["messages"] if one["role"] in roles]
        return [
            one if isinstance(one, str) else "".join(part["text"] for part in one)
            for one in contents
        ]


@dataclass(frozen=True)
class Response:
    status: int
    body: dict


def says(text: str) -> Response:
    return _completion({"content": text}, "stop")


def calls(tool: str, arguments: dict | str) -> Response:
    """Arguments that are given as text are sent as they are, so they may be broken JSON."""
    text = arguments if isinstance(arguments, str) else json.dumps(arguments)
    call = {
        "id": f"call_{uuid.uuid4().hex}",
        "type": "function",
        "function": {"name": tool, "arguments": text},
    }
    return _completion({"content": None, "tool_calls": [call]}, "tool_calls")


def fails(status: int, message: str, code: str | None = None) -> Response:
    return Response(status, {"error": {"message": message, "type": "error", "code": code}})


def _completion(message: dict, reason: str) -> Response:
    choice = {"index": 0, "message": {"role": "assistant", **message}, "finish_reason": reason}
    usage = {
        "prompt_tokens": INPUT_TOKENS,
        "completion_tokens": OUTPUT_TOKENS,
        "total_tokens": INPUT_TOKENS + OUTPUT_TOKENS,
    }
    about = {"id": "stand-in", "object": "chat.completion", "created": 0, "model": "scripted"}
    return Response(200, about | {"choices": [choice], "usage": usage})


@dataclass
class Endpoint:
    """`requests` holds those that reached the script. A test may change `script` as it goes."""

    script: Callable[[Request], Response]
    url: str = ""
    requests: list[Request] = field(default_factory=list)


def openai_endpoint(script: Callable[[Request], Response]):
    return scripted_endpoint(script, _refusal, "/v1")


def _refusal(path: str, headers, _: dict) -> Response | None:
    if path != "/v1/chat/completions":
        return fails(404, "There is no such route.")
    if headers["Authorization"] != f"Bearer {KEY}":
        return fails(401, "Incorrect API key.", "invalid_api_key")
    return None


@contextmanager
def scripted_endpoint(script, refusal, base: str = "") -> Iterator[Endpoint]:
    """`refusal` takes a request's path, headers and body. If it gives nothing, `script` answers."""
    endpoint = Endpoint(script)

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            request = Request(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))
            if not (response := refusal(self.path, self.headers, request.body)):
                endpoint.requests.append(request)
                response = endpoint.script(request)
            with suppress(ConnectionError):  # The client may have been interrupted.
                self._send(response)

        def _send(self, response):
            data = json.dumps(response.body).encode()
            self.send_response(response.status)
            self.send_header("Content-Type", "application/json")
            self.send_header("Content-Length", str(len(data)))
            if response.status != 200:
                self.send_header("Retry-After-Ms", "1")
            self.end_headers()
            self.wfile.write(data)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        endpoint.url = f"http://127.0.0.1:{server.server_port}{base}"
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield endpoint
        finally:
            server.shutdown()
