"""Tell a list of edges by the names of its columns, or by its values where it has no header."""

import re
from collections.abc import Sequence

from gkg_mcp.discovery.name_parsing import words_of
from gkg_mcp.discovery.table_metadata import EdgeList
from gkg_mcp.readers.formats.header_sniffing import is_number

_FILLERS = {"id", "node", "vertex", "name", "key", "idx", "index"}
_ENDS = (
    ("source", "target"),
    ("src", "dst"),
    ("src", "dest"),
    ("src", "tgt"),
    ("src", "trg"),
    ("source", "destination"),
    ("from", "to"),
    ("head", "tail"),
    ("subject", "object"),
    ("u", "v"),
)
# These say "end of an edge" only beside a word such as `node`.
_NODE_ENDS = (("1", "2"), ("a", "b"), ("start", "end"))
_EDGE_FILE = re.compile(r"^out\.|edge|link|graph|network|\.(el|ncol|cites)\b", re.I)
_OTHER_FILE = re.compile(r"label|node|vert|attr|feat|rating|communit", re.I)
_UNDIRECTED = re.compile(r"^\s*sym\b|\bundirected\b", re.I)
_LEADING_COLUMNS = 4


def end_columns(names: Sequence[str], *, anywhere: bool = False) -> tuple[str, str] | None:
    """The two columns, among the first few, that are named as the ends of an edge."""
    stems: dict[tuple[str, bool], str] = {}
    for name in names if anywhere else names[:_LEADING_COLUMNS]:
        words = words_of(re.sub(r"(?<=\D)(?=\d)", " ", name))
        stem = "".join(word for word in words if word not in _FILLERS)
        stems.setdefault((stem, False), name)
        if {"node", "vertex"} & set(words) or (words[:1] == ("id",) and words[1:]):
            stems.setdefault((stem, True), name)
    for pairs, beside_node in ((_ENDS, False), (_NODE_ENDS, True)):
        for first, second in pairs:
            if (first, beside_node) in stems and (second, beside_node) in stems:
                return stems[first, beside_node], stems[second, beside_node]
    return None


def edge_list(names: Sequence[str], comments: Sequence[str] = ()) -> EdgeList | None:
    """KONECT's first comment says `sym` or `bip`, and SNAP's `Undirected graph`."""
    # NetworkX writes an edge's attributes first.
    if not (ends := end_columns(names, anywhere={"source", "target"} == set(names[-2:]))):
        return None
    first = comments[0] if comments else ""
    return EdgeList(
        *ends,
        undirected=bool(_UNDIRECTED.search(first)),
        bipartite=first.split()[:1] == ["bip"],
    )


def edge_column_names(rows: Sequence[Sequence[str]], file_name: str) -> list[str] | None:
    """Names for the columns of a file with no header, if its rows look like edges."""
    columns = list(zip(*rows, strict=True))
    is_named = bool(_EDGE_FILE.search(file_name))
    if not 2 <= len(columns) <= 4 or (_OTHER_FILE.search(file_name) and not is_named):
        return None
    numeric = [all(map(is_number, one)) for one in columns]
    if (
        numeric == [False] * 3
        and {*columns[0]} & {*columns[2]}
        and not {*columns[0]} & {*columns[1]}
    ):
        return ["source", "relation", "target"]
    if all(cell.isdecimal() and len(cell) < 40 for cell in (*columns[0], *columns[1])):
        fits = is_named or not _is_serial([int(cell) for cell in columns[0]])
    else:
        fits = not any(numeric[:2])
    # In the first rows of a big graph, no node need be at both ends. SNAP's lists are not CSV.
    is_bare = len(columns) == 2 and all(numeric) and ".csv" not in file_name.lower()
    if not fits or not (is_named or is_bare or {*columns[0]} & {*columns[1]}):
        return None
    more = [_third_name(one, place) for place, one in enumerate(columns[2:], 3)]
    return ["source", "target", *more] if len(set(more)) == len(more) else ["source", "target"]


def _is_serial(numbers: Sequence[int]) -> bool:
    """A key counts its rows, which the first end of many edges does not."""
    return 10 <= len(numbers) == len(set(numbers)) >= 0.9 * (max(numbers) - min(numbers))


def _third_name(cells: Sequence[str], place: int) -> str:
    if all(re.fullmatch(r"\d{9,10}(\.\d+)?", cell) for cell in cells):
        return "timestamp"
    return "weight" if place == 3 and all(map(is_number, cells)) else f"column_{place}"
