"""A stand-in for the endpoint at which an issuer publishes its keys, on loopback."""

from jwt import get_algorithm_by_name

from tests.stand_ins.json_service import Service, serving


def published(private_key, algorithm: str, **fields) -> dict:
    """The JWK of a private key's public half."""
    return get_algorithm_by_name(algorithm).to_jwk(private_key.public_key(), as_dict=True) | fields


def jwks_service(keys: list):
    """It lists `keys`, which a test may change as it goes."""
    return serving(Service(), lambda _: {"keys": keys})
