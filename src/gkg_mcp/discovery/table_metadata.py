"""What discovery is told about a table, before it looks at any row."""

from collections.abc import Mapping
from dataclasses import dataclass, field

Key = tuple[str, ...]

# The columns that a reader adds to the rows of files.
ROW_NUMBER, FILE_NAME = "_gkg_row_number", "_gkg_file_name"
# The evidence for a key that a schema states. A reader may also know one from a file's layout.
DECLARED = "declared"


@dataclass(frozen=True)
class ForeignKey:
    """With no `target_columns`, it holds the primary key of the table named `target`."""

    columns: Key
    target: str
    target_columns: Key = ()
    evidence: str = DECLARED


@dataclass(frozen=True)
class NodeList:
    """Each row is a node. Edges name it by its `key`, which is unique within its `space`."""

    key: str
    space: str
    label: str = ""
    label_column: str = ""


@dataclass(frozen=True)
class EdgeList:
    """Each row is an edge between the nodes of two `spaces`.

    With no `spaces`, only the columns suggest it, and the nodes have to be looked for.
    """

    source: str
    target: str
    spaces: tuple[str, str] | None = None
    type_column: str = ""
    undirected: bool = False
    bipartite: bool = False


@dataclass(frozen=True, eq=False)
class Table:
    """`relation` is SQL that may follow FROM, and `columns` are ClickHouse types by name.

    `place` holds the graph file's keys that say where the rows are, such as `source`.
    A table of files is also a relation `with_origins`, which adds `ROW_NUMBER`. For a series of
    files it adds `FILE_NAME` too, and `of_file` has the SQL of the properties made from that.
    `description`, and the `property_info` of each column, are what its database says of them.
    """

    name: str
    relation: str
    columns: Mapping[str, str]
    place: Mapping[str, object] = field(default_factory=dict)
    primary_key: Key = ()
    foreign_keys: tuple[ForeignKey, ...] = ()
    with_origins: str | None = None
    of_file: Mapping[str, str] = field(default_factory=dict)
    role: NodeList | EdgeList | None = None
    description: str = ""
    property_info: Mapping[str, Mapping[str, object]] = field(default_factory=dict)
    key_evidence: str = DECLARED

    @property
    def declares_references(self) -> bool:
        return any(one.evidence == DECLARED for one in self.foreign_keys)
