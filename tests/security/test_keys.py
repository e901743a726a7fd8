from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest
from cryptography.hazmat.primitives import serialization as forms
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from jwt.algorithms import HMACAlgorithm

from gkg_mcp.security import jwks
from tests.security.gates import SECRET, failure, gate_in, refusal, signed
from tests.stand_ins.json_service import Reply
from tests.stand_ins.jwks import jwks_service, published

FILE = "public_key_file: key.pem"


def public_pem(key):
    form = forms.PublicFormat.SubjectPublicKeyInfo
    return key.public_key().public_bytes(forms.Encoding.PEM, form)


@pytest.mark.parametrize(("value", "said"), [("", "not set"), ("s3cret" * 5, "shorter than 32")])
def test_an_unfit_secret_opens_no_gate_and_is_not_shown(tmp_path, monkeypatch, value, said):
    monkeypatch.setenv("TEST_SECRET", value)
    message = failure(gate_in, tmp_path).message
    assert f"TEST_SECRET is {said}" in message
    assert "s3cret" not in message


def test_a_public_key_is_no_shared_secret(tmp_path, monkeypatch, private_keys):
    monkeypatch.setenv("TEST_SECRET", public_pem(private_keys["ES256"]).decode())
    assert "public_key_file" in failure(gate_in, tmp_path).message


@pytest.mark.parametrize("algorithm", ["RS256", "ES256", "ES384", "EdDSA"])
def test_a_public_key_accepts_its_own_algorithm_alone(tmp_path, private_keys, algorithm):
    (tmp_path / "key.pem").write_bytes(public_pem(private_keys[algorithm]))
    gate = gate_in(tmp_path, FILE)
    assert gate.identify(signed(private_keys[algorithm], algorithm)).subject == "alice"
    others = [(key, name) for name, key in private_keys.items() if name != algorithm]
    for key, name in [*others, (private_keys["RS256"], "PS256"), (SECRET, "HS256"), (None, "none")]:
        assert "not signed" in refusal(gate, signed(key, name))


def test_a_missing_private_or_weak_key_opens_no_gate(tmp_path, private_keys):
    assert "cannot be read" in failure(gate_in, tmp_path, FILE).message
    form = forms.Encoding.PEM, forms.PrivateFormat.PKCS8, forms.NoEncryption()
    (tmp_path / "key.pem").write_bytes(private_keys["ES256"].private_bytes(*form))
    assert "-pubout" in failure(gate_in, tmp_path, FILE).message
    (tmp_path / "key.pem").write_bytes(public_pem(rsa.generate_private_key(65537, 1024)))
    assert "2048 bits" in failure(gate_in, tmp_path, FILE).message


@pytest.fixture
def issuer(tmp_path, monkeypatch):
    """A stand-in issuer with the key `old`, a gate that trusts it, and that gate's clock."""

    def add(kid):
        key = ec.generate_private_key(ec.SECP256R1())
        issuer.keys.append(published(key, "ES256", kid=kid))
        return signed(key, "ES256", kid)

    issuer = SimpleNamespace(keys=[], now=0, add=add)
    monkeypatch.setattr(jwks, "monotonic", lambda: issuer.now)
    with jwks_service(issuer.keys) as issuer.service:
        issuer.gate = gate_in(tmp_path, f"jwks_url: '{issuer.service.url}'")
        issuer.old = add("old")
        yield issuer


def test_callers_share_one_fetch(issuer):
    with ThreadPoolExecutor(8) as threads:
        callers = list(threads.map(issuer.gate.identify, [issuer.old] * 16))
    assert {caller.subject for caller in callers} == {"alice"}
    assert len(issuer.service.requests) == 1


def test_a_new_key_works_at_once_and_a_retired_one_ends_in_five_minutes(issuer):
    issuer.gate.identify(issuer.old)
    issuer.gate.identify(new := issuer.add("new"))
    del issuer.keys[0]
    issuer.now += 300
    assert "not signed" in refusal(issuer.gate, issuer.old)
    assert issuer.gate.identify(new).subject == "alice"


def test_unknown_keys_cause_few_fetches(issuer):
    for number in range(30):
        refusal(issuer.gate, signed(kid=str(number)))
    assert len(issuer.service.requests) == 5
    issuer.now += 10
    assert issuer.gate.identify(issuer.add("new")).subject == "alice"


@pytest.mark.parametrize("reply", [Reply(status=503), Reply(b"<html>"), Reply({"keys": 1}), None])
def test_keys_that_cannot_be_renewed_deny_until_they_can(issuer, reply, monkeypatch):
    issuer.gate.identify(issuer.old)
    issuer.service.fault = (lambda: reply) if reply else issuer.service.hang
    with monkeypatch.context() as patch:
        patch.setattr(jwks, "TIMEOUT", 0.05)
        refusal(issuer.gate, signed(kid="unknown"))
        assert issuer.gate.identify(issuer.old).subject == "alice"
        issuer.now += 300
        assert "out of reach" in refusal(issuer.gate, issuer.old)
    issuer.service.fault = None
    assert issuer.gate.identify(issuer.old).subject == "alice"


def test_only_public_signing_keys_of_a_set_count(issuer, private_keys):
    key = private_keys["RS256"]
    issuer.keys += [
        *[None, {}, {"kty": "new"}, {"kty": "RSA", "n": 1}, {"kty": "EC", "alg": []}],
        published(key, "RS256", kid="none", alg="none"),
        published(key, "RS256", kid="enc", use="enc"),
        published(key, "RS256", kid="pss", alg="PS256"),
        HMACAlgorithm.to_jwk(SECRET, as_dict=True) | {"kid": "shared"},
    ]
    for token in signed(key, "PS256", "pss"), signed(key, "PS256"):
        assert issuer.gate.identify(token).subject == "alice"
    for wrong in [
        signed(key, "RS256", "pss"),
        signed(key, "RS256", "enc"),
        signed(None, "none", "none"),
        signed(kid="shared"),
    ]:
        assert "not signed" in refusal(issuer.gate, wrong)
