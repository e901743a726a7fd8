"""Set the lists of nodes and edges apart from the tables whose structure has to be guessed."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

from gkg_mcp.discovery.column_stats import Profile
from gkg_mcp.discovery.graph_data.edge_entries import edge_entries
from gkg_mcp.discovery.graph_data.node_labels import Labelled, labelled_nodes, with_labels_apart
from gkg_mcp.discovery.graph_data.node_lists import with_roles_settled
from gkg_mcp.discovery.name_parsing import unused
from gkg_mcp.discovery.nodes_and_edges import Drafted, node_of
from gkg_mcp.discovery.primary_keys import FoundKey
from gkg_mcp.discovery.references.foreign_keys import Reference
from gkg_mcp.discovery.table_metadata import EdgeList, NodeList
from gkg_mcp.discovery.table_roles import Structure, find_structure
from gkg_mcp.engine.protocol import Engine


@dataclass(frozen=True)
class DeclaredGraph:
    """`others` may refer to each other. A list of nodes is among them if it has one label."""

    profiles: Sequence[Profile]
    others: Sequence[Profile]
    nodes: Sequence[Labelled]

    def labels(self, guessed: Mapping[Profile, str]) -> dict[Profile, str]:
        """A declared label stands, and a guessed one gives way to it."""
        labels = {one.profile: one.label for one in self.nodes if not one.condition}
        taken = [one.label for one in self.nodes]
        for profile, label in guessed.items():
            if profile not in labels:
                labels[profile] = unused(label, [*taken, *labels.values()], "")
        return labels

    def structure(self, engine: Engine, progress: Callable[[str], None]) -> Structure:
        """Listed nodes keep the key that their edges hold, and no edge between them is guessed."""
        found = find_structure(self.others, engine, progress)
        listed = {
            one: FoundKey((role.key,), "the edges name their nodes by it")
            for one in self.others
            if isinstance(role := one.table.role, NodeList)
        }

        def may_stand(one: Reference) -> bool:
            key = listed.get(one.target)
            return not key or (one.source not in listed and one.target_columns == key.columns)

        return replace(
            found,
            keys={**found.keys, **listed},
            references=list(filter(may_stand, found.references)),
            doubtful=list(filter(may_stand, found.doubtful)),
        )

    def with_lists(self, structure: Structure) -> Structure:
        """With every table, and a reference from each end of an edge to the keys it may hold."""
        ends = [
            (profile, column, space)
            for profile in self.profiles
            if isinstance(role := profile.table.role, EdgeList)
            for column, space in zip(
                (role.source, role.target), role.spaces or (None, None), strict=True
            )
        ]
        keys = [
            (profile, role.key, role.space)
            for profile in self.profiles
            if isinstance(role := profile.table.role, NodeList)
        ]
        references = [
            Reference(profile, (column,), target, (key,), "declared")
            for profile, column, space in ends
            for target, key, other in (*keys, *ends)
            if space == other
        ]
        return replace(
            structure, profiles=self.profiles, references=[*structure.references, *references]
        )

    def entries(self, nodes: Sequence[Drafted], engine: Engine) -> tuple[list[Drafted], ...]:
        """The nodes and the edges to add to the `nodes` of the other tables."""
        added = [_node_entry(one, engine) for one in self.nodes if one.condition]
        taken = [str(one.keys["label"]) for one in (*nodes, *added)]
        found = edge_entries(self.profiles, self.nodes, taken, engine)
        return [*added, *found.nodes], found.edges


def declared_graph(profiles: Sequence[Profile], engine: Engine) -> DeclaredGraph:
    settled = with_roles_settled(profiles, engine)
    nodes = with_labels_apart(list(labelled_nodes(settled, engine)))
    split = {one.profile.table.name for one in nodes if one.condition}
    others = [
        one
        for one in settled
        if one.table.name not in split and not isinstance(one.table.role, EdgeList)
    ]
    return DeclaredGraph(settled, others, nodes)


def _node_entry(nodes: Labelled, engine: Engine) -> Drafted:
    alone = find_structure([nodes.profile], engine, lambda _: None)
    entry = node_of(nodes.profile, alone, nodes.label)
    return replace(entry, keys=entry.keys | dict(nodes.entry_keys))
