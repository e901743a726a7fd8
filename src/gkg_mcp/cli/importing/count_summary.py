"""The lines of an import's summary that count the graph, and the rows that are not in it."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from gkg_mcp.importers.named.run_import import Imported

_ENDS_SHOWN = 3


def count_lines(imported: "Imported") -> Iterator[str]:
    from gkg_mcp.discovery.yaml_output import printable

    counts = imported.counts
    lines = [
        f"Nodes ({counts.nodes.total():,}): {_listed(counts.nodes)}",
        *_relationships(imported),
    ]
    if counts.dangling:
        lines.append(f"References that found no target: {_listed(counts.dangling)}")
    return map(printable, [*lines, *_left_out(counts.left_out)])


def _listed(counts: Mapping[str, int]) -> str:
    return ", ".join(f"{name} {count:,}" for name, count in counts.items())


def _relationships(imported: "Imported") -> Iterator[str]:
    counts = imported.counts.relationships
    yield f"Relationships ({counts.total():,}):" if counts else "Relationships: none"
    for kind, variants in imported.ontology.relationships.items():
        ends = ", ".join(f"{one.source} → {one.target}" for one in variants[:_ENDS_SHOWN])
        more = f" and {len(variants) - _ENDS_SHOWN} more" if variants[_ENDS_SHOWN:] else ""
        yield f"  {kind} {counts[kind]:,} ({ends}{more})"


def _left_out(left_out: Mapping[tuple[str, str], int]) -> Iterator[str]:
    if not left_out:
        yield "Every row is a node or a relationship."
        return
    yield f"Rows that are no node or relationship of their own ({sum(left_out.values()):,}):"
    reasons: dict[str, list[str]] = {}
    for (table, reason), count in left_out.items():
        reasons.setdefault(table, []).append(f"{count:,} {reason}")
    yield from (f"  {table}: {', '.join(some)}" for table, some in reasons.items())
