"""Fetching and caching an issuer's published keys (JWKS)."""

import logging
import math
import threading
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from time import monotonic

from jwt import PyJWK, PyJWTError

from gkg_mcp.security.claims import refusal
from gkg_mcp.security.json_http_client import Endpoint, NoAnswer
from gkg_mcp.security.verification_keys import SigningKey, algorithms_of

log = logging.getLogger(__name__)

LIFETIME = 300  # seconds for which a retired key may still be trusted
TIMEOUT = 5
# Anyone can cause a fetch, by naming a key that is not known.
MOST_FETCHES, WINDOW = 5, 10


class PublishedKeys:
    def __init__(self, url: str) -> None:
        self._endpoint = Endpoint(url)
        self._keys: tuple[SigningKey, ...] = ()
        self._expires = -math.inf
        self._attempts = 0
        self._recent = deque([-math.inf], MOST_FETCHES)
        self._fetching = threading.Lock()

    def find(self, key_id: str | None) -> list[SigningKey]:
        """A token with a known key never waits for a fetch that another token caused."""
        attempts = self._attempts
        if known := self._known(key_id):
            return known
        with self._fetching:
            if attempts == self._attempts and monotonic() - self._recent[0] >= WINDOW:
                self._fetch()
        if monotonic() >= self._expires:
            raise refusal("The token cannot be checked now: its issuer's keys are out of reach.")
        return self._known(key_id)

    def _known(self, key_id: str | None) -> list[SigningKey]:
        if monotonic() >= self._expires:
            return []
        return [key for key in self._keys if key_id is None or key.id == key_id]

    def _fetch(self) -> None:
        self._recent.append(monotonic())
        try:
            self._keys = tuple(_signing_keys(self._endpoint.ask(TIMEOUT)))
            self._expires = monotonic() + LIFETIME
            if not self._keys:
                log.warning("`jwks_url` lists no public key that can verify a token.")
        except NoAnswer as error:
            log.warning("The keys at `jwks_url` could not be fetched: %s.", error)
        finally:
            self._attempts += 1


def _signing_keys(document: object) -> Iterator[SigningKey]:
    """A set may also hold keys for other uses, and of kinds that are not known."""
    listed = document.get("keys") if isinstance(document, dict) else None
    if not isinstance(listed, list):
        raise NoAnswer('the answer has no list of "keys"')
    for written in listed:
        if isinstance(written, dict) and written.get("use", "sig") == "sig":
            with suppress(PyJWTError, ValueError, TypeError, KeyError, NotImplementedError):
                key = PyJWK(written)
                if key.algorithm_name in algorithms_of(key.key):
                    yield SigningKey(key.key, key.algorithm_name, key.key_id)
