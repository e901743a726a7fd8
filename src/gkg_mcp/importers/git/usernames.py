"""A username for each author, by which they can be recognized and told from the others."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence

# Addresses on a person's own domain often start with one of these.
_GENERIC = re.compile(
    "admin|code|contact|dev(eloper)?|e?mail|git(hub)?|hello|hey|hi|info|me|no-?reply|none"
    "|opensource|oss|post|root|support|team|ubuntu|user|work"
)
_GITHUB_NUMBER = re.compile(r"^\d+\+(?=.*@users\.noreply\.)")


def usernames(authors: Sequence[tuple[str, str]]) -> list[str]:
    """One for each name and email address, all different. An earlier author keeps the plainer one.

    >>> usernames([("Ada Byron", "mail@ada.dev"), ("Ben", "ben@a.org"), ("Ben Ng", "ben@b.org")])
    ['ada.byron', 'ben', 'ben.ng']
    """
    taken, chosen = Counter[str](), []
    for name, email in authors:
        local = _GITHUB_NUMBER.sub("", email).partition("@")[0]
        words = re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", name).lower())
        is_telling = _is_telling(local.lower(), email.lower().rpartition("@")[2], words)
        choices = [one for one in (local * is_telling, ".".join(words), email) if one] or [
            "unknown"
        ]
        username = next((one for one in choices if not taken[one.lower()]), choices[-1])
        taken[username.lower()] += 1
        count = taken[username.lower()]
        chosen.append(username if count == 1 else f"{username} ({count})")
    return chosen


def _is_telling(local: str, domain: str, name: Sequence[str]) -> bool:
    """On a domain that is named for the person, the rest of the address may be any word."""
    if any(word in local for word in name if len(word) > 2):
        return True
    is_own_domain = any(word in domain for word in name if len(word) > 3)
    return not is_own_domain and not _GENERIC.fullmatch(local) and sum(map(str.isalpha, local)) > 1
