"""GitLab's REST API through python-gitlab: pages, retries, and errors that hold no secret."""

import re
import time
from collections.abc import Callable, Iterator, Mapping
from email.utils import parsedate_to_datetime
from typing import Any
from urllib.parse import parse_qsl, urlsplit

import requests
from gitlab import Gitlab, GitlabError

from gkg_mcp.errors import Code, GkgError

Json = dict[str, Any]

TOKEN_VARIABLE = "GITLAB_TOKEN"

_TIMEOUT = 60
_PAUSES = (0.1, 0.5, 2, 5, 15)
_MOST_RATE_LIMITS = 30
_LONGEST_WAIT = 3600
_RESUME = "Run the command again to resume."


class Refused(Exception):
    """The caller may not read this. GitLab also says 404 for what it will not admit to having."""

    def __init__(self, status: int) -> None:
        super().__init__(status)
        self.status = status


class _Session(requests.Session):
    def rebuild_auth(self, prepared_request: Any, response: Any) -> None:
        """requests drops only `Authorization` when a redirect leaves the server."""
        if self.should_strip_auth(response.request.url, prepared_request.url):
            prepared_request.headers.pop("PRIVATE-TOKEN", None)


class Api:
    def __init__(self, url: str, token: str | None, progress: Callable[[str], None]) -> None:
        if token and not re.fullmatch(r"[!-~]+", token):
            message = "The token holds a space or a character that no token has. Copy it again."
            raise GkgError.of(Code.INVALID_SETTING, message, TOKEN_VARIABLE)
        self.url = url
        self.signed_in = bool(token)
        self._progress = progress
        self._headers: Mapping[str, str] = {}
        session = _Session()
        session.hooks["response"].append(self._remember)
        self._gitlab = Gitlab(url, private_token=token, timeout=_TIMEOUT, session=session)

    def close(self) -> None:
        self._gitlab.session.close()

    def one(self, path: str, **query: str) -> Json:
        found: Json = self._json(self._get(path, query), dict)
        return found

    def every(self, path: str, **query: str) -> Iterator[Json]:
        for page in self.pages(path, **query):
            yield from page

    def pages(self, path: str, **query: str) -> Iterator[list[Json]]:
        query = query | {"per_page": "100"}
        while True:
            response = self._get(path, query)
            page = self._json(response, list)
            yield page
            # Only the link's query is used: behind a proxy, its host is often the wrong one.
            following = dict(
                parse_qsl(urlsplit(response.links.get("next", {}).get("url", "")).query)
            )
            if not following and (number := response.headers.get("X-Next-Page")):
                following = {"page": number}
            if not page or query | following == query:
                return
            query = query | following

    def count(self, path: str) -> int | None:
        """How long a list is. GitLab does not say for one of more than 10,000."""
        total = self._get(path, {"per_page": "1"}).headers.get("X-Total", "")
        return int(total) if total.isdecimal() else None

    def now(self) -> float:
        """The server's time at its last answer, since this machine's clock may be wrong."""
        return _http_time(self._headers.get("Date", "")) or time.time()

    def _remember(self, response: requests.Response, **_: object) -> None:
        self._headers = response.headers

    def _get(self, path: str, query: Mapping[str, str]) -> requests.Response:
        """python-gitlab can retry too, but in silence, and a long wait would look like a hang."""
        pauses, rate_limits = iter(_PAUSES), 0
        while True:
            try:
                return self._gitlab.http_request("get", path, dict(query), max_retries=0)
            except GitlabError as error:
                status = error.response_code or 0
                if status == 429 and (rate_limits := rate_limits + 1) <= _MOST_RATE_LIMITS:
                    wait = self._wait()
                    self._progress(f"GitLab's rate limit: waiting {wait:.0f} s")
                    time.sleep(wait)
                    continue
                if status < 500 and status != 408:
                    raise self._refusal(status, path) from None
                trouble = f"GitLab answered {status} for {path}."
            except requests.exceptions.SSLError as error:
                if "CERTIFICATE" in str(error):
                    message = "Its certificate is not trusted. Set REQUESTS_CA_BUNDLE to its CA's."
                    raise self._failure(message) from None
                trouble = "The TLS connection failed. Check --url."
            except requests.RequestException:
                trouble = "GitLab cannot be reached. Check --url and the network."
            if (pause := next(pauses, None)) is None:
                raise self._failure(f"{trouble} {_RESUME}")
            self._progress(f"{trouble} Trying again in {pause} s")
            time.sleep(pause)

    def _wait(self) -> float:
        after = self._headers.get("Retry-After", "").strip()
        reset = self._headers.get("RateLimit-Reset", "")
        if after.isdecimal():
            return min(int(after), _LONGEST_WAIT)
        until = _http_time(after) or (int(reset) if reset.isdecimal() else self.now() + 30)
        return min(max(until - self.now(), 1), _LONGEST_WAIT)

    def _refusal(self, status: int, path: str) -> Exception:
        """What the server wrote is left out: a proxy's error page may repeat the token."""
        if status == 401 and self.signed_in:
            message = f"{self.url} refused the token. Make a new one, with the scope read_api."
            return GkgError.of(Code.UNAUTHORIZED, message, TOKEN_VARIABLE)
        if status in (401, 403, 404):
            return Refused(status)
        return self._failure(f"GitLab answered {status} for {path}. {_RESUME}")

    def _json(self, response: requests.Response, shape: type) -> Any:
        try:
            found = response.json()
        except ValueError:
            found = None
        if not isinstance(found, shape):
            raise self._failure("This does not answer as GitLab's API does. Check --url.")
        return found

    def _failure(self, message: str) -> GkgError:
        return GkgError.of(Code.INVALID_SOURCE, message, self.url)


def _http_time(text: str) -> float | None:
    try:
        return parsedate_to_datetime(text).timestamp()
    except ValueError:
        return None
