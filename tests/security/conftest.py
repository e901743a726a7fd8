import pytest
from cryptography.hazmat.primitives.asymmetric import ec, ed25519, rsa

from tests.cli.conftest import run  # noqa: F401
from tests.security.gates import SECRET


@pytest.fixture(autouse=True)
def secret(monkeypatch):
    monkeypatch.setenv("TEST_SECRET", SECRET)


@pytest.fixture(scope="session")
def private_keys():
    return {
        "RS256": rsa.generate_private_key(65537, 2048),
        "ES256": ec.generate_private_key(ec.SECP256R1()),
        "ES384": ec.generate_private_key(ec.SECP384R1()),
        "EdDSA": ed25519.Ed25519PrivateKey.generate(),
    }
