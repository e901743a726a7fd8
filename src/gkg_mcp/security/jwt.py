"""Verifying a JWT's signature, issuer, audience and times."""

import math
import time
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import jwt
from jwt.types import Options

from gkg_mcp.security.claims import caller_of, refusal
from gkg_mcp.security.context import SecurityContext
from gkg_mcp.security.verification_keys import Keys, SigningKey

MOST_TOKEN_BYTES = 1024**2
_REMEMBERED_TOKENS = 128
_CLOCK_SKEW = 5  # seconds by which an issuer's clock may be ahead; `exp` gets none
_NOT_A_JWT = "The token is not a well-formed JWT."
# PyJWT runs once for each token and key, so the times are checked here, on every call.
_LEFT_TO_US: Options = {
    "verify_exp": False,
    "verify_nbf": False,
    "verify_iat": False,
    "verify_sub": False,
}


@dataclass(frozen=True)
class _Verified:
    caller: SecurityContext
    starts: float
    ends: float


class Verifier:
    def __init__(self, keys: Keys, issuer: str, audience: str) -> None:
        self._keys = keys
        self._issuer = issuer
        self._audience = audience
        self._verified = lru_cache(_REMEMBERED_TOKENS)(self._verify)

    def identify(self, token: str | None) -> SecurityContext:
        if not (token := (token or "").strip()):
            raise refusal("A token is needed: as the bearer token over HTTP, or else in GKG_TOKEN.")
        verified = self._signed(token)
        now = time.time()
        if now >= verified.ends:
            raise refusal("The token has expired. Get a new one.")
        if now + _CLOCK_SKEW < verified.starts:
            raise refusal("The token is not valid yet.")
        return verified.caller

    def _signed(self, token: str) -> _Verified:
        header = _header(token)
        for key in self._keys(header.get("kid")):
            if key.algorithm == header.get("alg"):
                with suppress(jwt.InvalidSignatureError):
                    return self._verified(token, key)
        raise refusal("The token is not signed with a key and an algorithm that are trusted here.")

    def _verify(self, token: str, key: SigningKey) -> _Verified:
        try:
            claims = jwt.decode(
                token,
                key.material,
                [key.algorithm],
                _LEFT_TO_US,
                issuer=self._issuer,
                audience=self._audience,
            )
        except jwt.InvalidSignatureError:
            raise  # Another key may fit.
        except jwt.MissingRequiredClaimError as error:
            raise refusal(f'The token has no "{error.claim}".') from None
        except jwt.InvalidIssuerError:
            raise refusal("The token is from another issuer.") from None
        except jwt.InvalidAudienceError:
            raise refusal("The token is meant for another audience.") from None
        except jwt.PyJWTError:
            raise refusal(_NOT_A_JWT) from None
        starts = _moment(claims, "nbf") if "nbf" in claims else -math.inf
        return _Verified(caller_of(claims), starts, _moment(claims, "exp"))


def _header(token: str) -> dict[str, Any]:
    if len(token) > MOST_TOKEN_BYTES:
        raise refusal("The token is over 1 MiB.")
    try:
        # Given the whole token, PyJWT would decode thousands of paths only to drop them.
        if token.isascii():
            return jwt.get_unverified_header(token.partition(".")[0] + "..")
    except jwt.PyJWTError:
        pass
    raise refusal(_NOT_A_JWT)


def _moment(claims: dict[str, Any], name: str) -> float:
    value = claims.get(name)
    if type(value) is int or (type(value) is float and math.isfinite(value)):
        return value
    raise refusal(f'The token needs an "{name}" that is a number of seconds since 1970.')
