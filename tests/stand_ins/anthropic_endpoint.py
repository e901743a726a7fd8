"""A stand-in for Anthropic's Messages API, on loopback. A script plays the model.

It is used as `openai_endpoint` is, and shares its `Request`, `Response` and `KEY`.
"""

from collections.abc import Callable

from tests.stand_ins.openai_endpoint import KEY, Request, Response, scripted_endpoint


def says(text: str, stop_reason: str = "end_turn") -> Response:
    thought = {"type": "thinking", "thinking": "Let me see.", "signature": "stand-in"}
    about = {"id": "stand-in", "type": "message", "role": "assistant", "model": "scripted"}
    content = [thought, {"type": "text", "text": text}]
    usage = {"input_tokens": 100, "output_tokens": 10}
    return Response(200, about | {"content": content, "stop_reason": stop_reason, "usage": usage})


def fails(status: int, message: str, kind: str = "api_error") -> Response:
    return Response(status, {"type": "error", "error": {"type": kind, "message": message}})


def _refusal(path: str, headers, body: dict) -> Response | None:
    if path != "/v1/messages":
        return fails(404, "There is no such route.", "not_found_error")
    if headers["Authorization"] != f"Bearer {KEY}" and headers["X-Api-Key"] != KEY:
        return fails(401, "The key is not valid.", "authentication_error")
    turns = (one["role"] in ("user", "assistant") and one["content"] for one in body["messages"])
    if not (headers["Anthropic-Version"] and body.get("max_tokens") and all(turns)):
        return fails(400, "The request is not valid.", "invalid_request_error")
    return None


def anthropic_endpoint(script: Callable[[Request], Response]):
    return scripted_endpoint(script, _refusal)
