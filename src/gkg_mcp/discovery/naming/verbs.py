"""Tell a name that is a verb, as `writes` or `works_at`, from one that is a noun."""

from gkg_mcp.discovery.name_parsing import PREPOSITIONS, Words, vocabulary

_VERBS = vocabulary(
    "like dislike love know follow write own manage cite teach take attend direct produce play buy "
    "sell visit watch read rate review vote block trust mention contain include use supply serve "
    "employ supervise advise mentor treat prescribe speak create edit publish sponsor endorse "
    "invite refer recommend require depend replace supersede call pay send lead coach borrow "
    "favorite favourite bookmark subscribe purchase view share join frequent eat drive hold"
)
_OTHER_FORMS = vocabulary("has is wrote written taught took bought sold sent paid made led knew")


def is_verb(word: str) -> bool:
    is_past = len(word) > 4 and word.endswith("ed") and not word.endswith("eed")
    bases = {word, word.removesuffix("s"), word.removesuffix("es"), word.replace("ies", "y")}
    return is_past or word in _OTHER_FORMS or not _VERBS.isdisjoint(bases)


def is_predicate(words: Words) -> bool:
    """Whether it reads between two nouns as it is: `likes`, `has_tag`, `member_of`."""
    return bool(words) and (is_verb(words[0]) or (len(words) > 1 and words[-1] in PREPOSITIONS))


def shares_root(one: str, other: str) -> bool:
    """
    >>> shares_root("citing", "cite"), shares_root("payer", "payee"), shares_root("user", "likes")
    (True, True, False)
    """
    return len(one) > 3 and len(other) > 2 and one[:3] == other[:3]
