"""The singular of an English noun. `inflection` has the rules, and here is what it gets wrong."""

import re
from functools import cache

from inflection import singularize

_UNCHANGED = re.compile(
    r".{0,2}|[^aeiouy]{3}|.*(ss|us|sis|itis|[^s])"
    r"|has|was|does|this|its|yes|gas|bias|alias|atlas|canvas|lens|axis|iris|chassis|tennis|ios|aws"
    r"|pos|chaos|kudos|diabetes|headquarters|premises|texas|paris"
    r"|.*(analyt|phys|logist|econom|mathemat|polit|electron|genet|athlet|olymp|eth)ics"
)
# The end of a plural and of its singular. The first that fits is taken.
_ENDINGS = [
    (re.compile(f"{plural}$"), single)
    for plural, single in (
        (r"(?<![a-z])(menu|sku|cpu|gpu|guru|haiku|emu|bureau|plateau)s", r"\1"),
        (r"people", "person"),
        (r"children", "child"),
        (r"(^|wo|sales|chair|bats|crafts|fisher)men", r"\1man"),
        (r"^(f|t)ee(t|th)", r"\1oo\2"),
        (r"^criteria", "criterion"),
        (r"^alumni", "alumnus"),
        (r"(append|matr)ices", r"\1ix"),
        (r"(^[tpl]|mov|cook|calor|zomb|rook|self|brown|smooth|hood|goal|sort|prair)ies", r"\1ie"),
        (r"(kni|wi|^li)ves", r"\1fe"),
        (r"(lea|loa|thie|shel|wol|hal|cal|sel|^el|scar|dwar)ves", r"\1f"),
        (r"(ve|cache|niche|^ache|headache|tranche|avalanche|base|^toe|canoe|^oboe)s", r"\1"),
        (r"(^use|[aeo]use|fuse|^muse|excuse|^abuse|misuse)s", r"\1"),
        (r"(us|^gas|bias|atlas|canvas|^lens)es", r"\1"),
    )
]


@cache
def singular(word: str) -> str:
    """
    >>> [singular(word) for word in ("ties", "cities", "status", "campuses", "drives", "data")]
    ['tie', 'city', 'status', 'campus', 'drive', 'data']
    """
    for plural, single in _ENDINGS:
        if plural.search(word):
            return plural.sub(single, word)
    return word if _UNCHANGED.fullmatch(word) else singularize(word)
