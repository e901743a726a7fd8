"""Names for relationships."""

from string import ascii_lowercase

from gkg_mcp.discovery.clues import Clue, name_clue
from gkg_mcp.discovery.profiles import Profile
from gkg_mcp.discovery.references import Reference
from gkg_mcp.discovery.structure import mention
from gkg_mcp.discovery.words import PREPOSITIONS, stem_of, words_of


def reference_type(reference: Reference) -> str:
    words = reference.source.columns[reference.columns[0]].words
    stem, subject = stem_of(words), reference.target.subject
    only_names_it = len(stem) == 1 and name_clue(stem, subject) is Clue.SHORT_NAME
    is_opaque = len(reference.columns) > 1 or len("".join(stem)) < 3 or stem == ("uid",)
    if is_opaque or (only_names_it and not reference.when) or not stem or stem[0][1:] == "id":
        stem = subject
    stem = (
        *stem,
        *(digits for word in words if (digits := word.lstrip(ascii_lowercase)).isdigit()),
    )
    is_phrase = len(stem) > 1 and (stem[-1] in PREPOSITIONS or stem[0].endswith("ed"))
    return "_".join(stem if is_phrase else ("has", *stem)).upper()


def link_type(junction: Profile, source: Reference, target: Reference) -> str:
    places = {mention(junction, source.target), mention(junction, target.target)}
    if len(places - {None}) == 2 and len(junction.subject) - 1 in places and not target.when:
        return "_".join(("has", *target.target.subject[-1:])).upper()
    name = "_".join(words_of(junction.table.name)).upper()
    return name if name[:1].isalpha() else f"LINK_{name}".rstrip("_")
