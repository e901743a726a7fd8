"""Keys for things that have no number of their own."""

from hashlib import blake2b


def stable_key(*parts: bytes) -> int:
    """A positive 64-bit integer that depends on `parts` alone, so every import gives the same."""
    return int.from_bytes(blake2b(b"\0".join(parts), digest_size=8).digest()) >> 1
