"""The keys that verify tokens. Each has one algorithm, which a token cannot change."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeAlias

from cryptography import x509
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives.asymmetric import ec, ed448, ed25519, rsa
from cryptography.hazmat.primitives.serialization import load_pem_public_key
from jwt import InvalidKeyError, get_algorithm_by_name

from gkg_mcp.catalog.graph_file.security_section import JwtSection
from gkg_mcp.errors import Code, GkgError, GraphFileError

_LEAST_SECRET_BYTES = 32  # RFC 7518, 3.2
_LEAST_RSA_BITS = 2048  # RFC 7518, 3.3
_BY_CURVE = {"secp256r1": "ES256", "secp384r1": "ES384", "secp521r1": "ES512"}
_MAKE_A_SECRET = "Set it to a random secret, such as the output of `openssl rand -hex 32`."


@dataclass(frozen=True, eq=False)
class SigningKey:
    material: Any = field(repr=False)
    algorithm: str
    id: str | None = None


# The keys that may have signed a token with this `kid`.
Keys: TypeAlias = Callable[[str | None], Sequence[SigningKey]]


def shared_secret(section: JwtSection) -> SigningKey:
    name = section.secret_env or ""
    secret = os.fsencode(os.environ.get(name, ""))

    if not secret.strip():
        # What does not look like a name may be a secret that was pasted in its place.
        named = name if name.isupper() and "_" in name else "the variable in `secret_env`"
        fault = f"The graph is secured, and {named} is not set."
    elif len(secret) < _LEAST_SECRET_BYTES:
        fault = f"{name} is shorter than {_LEAST_SECRET_BYTES} bytes, so it could be guessed."
    else:
        try:
            return SigningKey(get_algorithm_by_name("HS256").prepare_key(secret), "HS256")
        except InvalidKeyError:
            fault = f"{name} holds a key, which belongs in `public_key_file`."
    raise GkgError.of(Code.INVALID_SETTING, f"{fault} {_MAKE_A_SECRET}", section.at("secret_env"))


def public_key(section: JwtSection, folder: Path) -> SigningKey:
    try:
        pem = (folder / (section.public_key_file or "")).read_bytes()
        key = _load(pem)
    except OSError as error:
        fault = f"cannot be read: {error.strerror}"
    except (ValueError, UnsupportedAlgorithm):
        fault = (
            "must hold a public key or a certificate, as PEM. "
            "`openssl pkey -in PRIVATE.pem -pubout` gives the public half of a private key"
        )
    else:
        if algorithms := algorithms_of(key):
            return SigningKey(key, algorithms[0])
        fault = f"must hold an RSA key of {_LEAST_RSA_BITS} bits or more, or an EC or EdDSA key"
    message = f"`public_key_file` {fault}."
    raise GraphFileError.of(Code.INVALID_GRAPH_FILE, message, section.at("public_key_file"))


def algorithms_of(key: object) -> tuple[str, ...]:
    """What a public key can verify, its usual algorithm first. Nothing, for any other key."""
    if isinstance(key, rsa.RSAPublicKey) and key.key_size >= _LEAST_RSA_BITS:
        return "RS256", "RS384", "RS512", "PS256", "PS384", "PS512"
    if isinstance(key, ec.EllipticCurvePublicKey) and key.curve.name in _BY_CURVE:
        return (_BY_CURVE[key.curve.name],)
    if isinstance(key, ed25519.Ed25519PublicKey | ed448.Ed448PublicKey):
        return ("EdDSA",)
    return ()


def _load(pem: bytes) -> object:
    if b"BEGIN CERTIFICATE" in pem:
        return x509.load_pem_x509_certificate(pem).public_key()
    return load_pem_public_key(pem)
