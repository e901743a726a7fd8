"""From a graph file and its tables to a catalog."""

from collections.abc import Iterable, Iterator, Mapping, MutableMapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from gkg_mcp.catalog.graph_file.auto_discovered_columns import AnEntry, with_discovered
from gkg_mcp.catalog.graph_file.consistency_checks import (
    check_names,
    check_structure,
    unused_abilities,
)
from gkg_mcp.catalog.graph_file.problems import Findings, by_line, refuse
from gkg_mcp.catalog.graph_file.reading import GraphFile
from gkg_mcp.catalog.mapping.coupled_edges import coupled
from gkg_mcp.catalog.mapping.edges import MappedEdge, relation_of, table_edge, variant_of
from gkg_mcp.catalog.mapping.node_to_entity import entity_of
from gkg_mcp.catalog.mapping.nodes import MappedNode, mapped_nodes
from gkg_mcp.catalog.mapping.polymorphic_edges import plain_edges
from gkg_mcp.catalog.ontology import Ontology, Property
from gkg_mcp.catalog.relations import Catalog
from gkg_mcp.catalog.tables.introspection import Inspector
from gkg_mcp.catalog.tables.open_tables import Table, open_tables
from gkg_mcp.engine.protocol import Engine
from gkg_mcp.engine.snapshots.manifest import StoredTable
from gkg_mcp.errors import GraphFileError


def load_catalog(
    graph_file: GraphFile,
    engine: Engine,
    *,
    database: str | None = None,
    snapshot: bool = False,
    uploaded: bool = False,
    facts: MutableMapping[str, Any] | None = None,
    stored: Sequence[StoredTable] = (),
) -> Catalog:
    """Raises `GraphFileError` with every problem. The catalog's warnings include the file's.

    `database` holds the tables for which the file names none, and all the tables of a `snapshot`.
    Those never change, so what is learned of them is kept in `facts`, as JSON values. A later
    load of the same snapshot with the same `facts` runs no statement. `stored` is its manifest's
    account of them.
    `uploaded` tables were read from files and then written to a server.
    """
    remembered = facts if snapshot and facts is not None else {}
    secured = graph_file.security is not None
    inspector = Inspector(engine, database, snapshot, remembered, secured, uploaded, stored)
    try:
        return _loaded(graph_file, inspector)
    except GraphFileError as error:
        # A key that was only guessed at does not keep the rest of the graph from opening.
        causes = [one for one in error.problems if one not in graph_file.warnings]
        if uncorrected := graph_file.without_corrections(causes):
            with suppress(GraphFileError):
                return _loaded(uncorrected, inspector)
        raise


def _loaded(graph_file: GraphFile, inspector: Inspector) -> Catalog:
    secured = graph_file.security is not None
    findings = Findings(list(check_structure(graph_file)), list(graph_file.warnings))
    tables = open_tables(graph_file, inspector, findings)

    schema = graph_file.graph_schema
    node_tables = list(_opened(schema.nodes, tables, findings))
    edge_tables = list(_opened(schema.edges, tables, findings))
    if len(tables) == len(graph_file.entries):
        findings.errors += check_names([entry for entry, _ in (*node_tables, *edge_tables)])

    nodes = mapped_nodes(node_tables, schema.edges, findings)
    edges = [
        edge
        for entry, table in edge_tables
        for plain, mapped in plain_edges(entry, table, nodes, findings)
        if (edge := table_edge(plain, mapped, nodes, findings))
    ]
    refuse(findings.errors, beside=graph_file.warnings)
    edges = coupled(edges)
    return replace(
        _assemble(graph_file, nodes, edges, admin=True),
        warnings=tuple(by_line([*findings.warnings, *unused_abilities(graph_file)])),
        restricted=_assemble(graph_file, nodes, edges, admin=False) if secured else None,
    )


def _opened(
    entries: Iterable[AnEntry], tables: Mapping[int, Table], findings: Findings
) -> Iterator[tuple[AnEntry, Table]]:
    for entry in entries:
        if table := tables.get(id(entry)):
            yield with_discovered(entry, table.columns, findings), table


def _assemble(
    graph_file: GraphFile, nodes: Mapping[str, MappedNode], edges: list[MappedEdge], *, admin: bool
) -> Catalog:
    """For anyone but an `admin`, it is as if no `admin_only` property had been mapped."""

    def existing(properties: Mapping[str, Property]) -> dict[str, Property]:
        return {name: one for name, one in properties.items() if admin or not one.admin_only}

    grouped: dict[tuple[str, str, str], list[MappedEdge]] = {}
    for edge in edges:
        grouped.setdefault(edge.entry.signature, []).append(edge)
    variants = tuple(
        replace(one, properties=existing(one.properties))
        for one in map(variant_of, grouped.values())
    )
    entities = {
        label: entity_of(replace(node, properties=existing(node.properties)), edges)
        for label, node in nodes.items()
    }
    return Catalog(
        ontology=Ontology(
            name=graph_file.name,
            entities=entities,
            variants=variants,
            description=graph_file.description.strip(),
            version=graph_file.version,
            secured=graph_file.security is not None,
        ),
        nodes={label: node.relation for label, node in nodes.items()},
        edges={
            variant.signature: tuple(
                relation_of(edge, variant.properties) for edge in grouped[variant.signature]
            )
            for variant in variants
        },
    )
