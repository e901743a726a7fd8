"""The nodes and edges of a graph file, as they are written."""

from abc import abstractmethod
from pathlib import PurePath
from typing import Annotated, Any, ClassVar, Literal

from pydantic import BeforeValidator, Field, StringConstraints

from gkg_mcp.catalog.section import Section, as_list, as_map

TABLE_FUNCTION = "table_function:"

Text = Annotated[str, StringConstraints(min_length=1)]
Texts = Annotated[tuple[Text, ...], BeforeValidator(as_list, list[Text] | Text)]
Key = Annotated[Texts, Field(min_length=1)]
Values = Annotated[tuple[str, ...], BeforeValidator(as_list, list[str | float | bool])]
TextMap = Annotated[dict[Text, Text], BeforeValidator(as_map)]
AnyMap = dict[str, Any]


class PropertyInfo(Section):
    description: str = ""
    enum: Values = ()
    """The only valid values."""
    examples: Values = ()
    """Hints for agents."""
    admin_only: bool = False


class NodeStyle(Section):
    color: str | None = None
    size: int | None = None


class SourceOptions(Section):
    """How a source was written. What is not given is worked out from its files."""

    encoding: Text | None = None
    delimiter: Annotated[str, StringConstraints(min_length=1, max_length=1)] | None = None
    header_line: Annotated[int, Field(ge=0)] | None = None
    """The line that names the columns, or 0 if none does."""
    null_values: Texts = ()
    """More words that mean null when they are not in quotes, such as NA."""
    decimal_mark: Literal[".", ","] | None = None
    date_order: Literal["day_first", "month_first"] | None = None


class Entry(Section):
    """The keys that nodes and edges share."""

    unsupported: ClassVar[dict[str, str]] = {
        "access": "access control",
        "view_parameters": "parameterized views",
        "auto_discover_columns": "discovering columns",
        "exclude_columns": "discovering columns",
        "naming_convention": "discovering columns",
    }

    database: Text | None = None
    table: str = ""
    """The table that holds the rows. With a `source`, the file's name by default."""
    source: Text | None = None
    """A file or glob, relative to the graph file, or `table_function:` and a call."""
    source_options: SourceOptions | None = None
    description: str = ""
    property_mappings: TextMap = Field(default_factory=dict)
    """The column or ClickHouse expression of each property."""
    property_types: TextMap = Field(default_factory=dict)
    """integer, float, decimal, string, boolean, date, datetime, uuid, or a ClickHouse type."""
    property_info: Annotated[dict[str, PropertyInfo], BeforeValidator(as_map)] = Field(
        default_factory=dict
    )
    filter: Text | None = None
    """A ClickHouse condition that the rows must meet."""
    use_final: bool | None = None
    """Whether to read the table with FINAL. A snapshot has no need of it."""
    view_parameters: Texts = ()
    auto_discover_columns: bool = False
    exclude_columns: Texts = ()
    naming_convention: Literal["snake_case", "camelCase"] | None = None
    access: AnyMap | None = None

    @property
    def table_name(self) -> str:
        """Empty when the entry names neither a table nor a file."""
        if self.table or not self.source or self.source.startswith(TABLE_FUNCTION):
            return self.table
        return PurePath(self.source).name.partition(".")[0] or self.source

    @property
    @abstractmethod
    def key_parts(self) -> tuple[str, ...]:
        """Every property or column that is named as a part of a key."""

    def mapped(self, name: str) -> str:
        """The column or expression behind a key's part, which may name a property."""
        return self.property_mappings.get(name, name)


class NodeEntry(Entry):
    older_names: ClassVar[dict[str, str]] = {
        "id_column": "node_id",
        "from_properties": "from_node_properties",
        "to_properties": "to_node_properties",
    }
    unsupported: ClassVar[dict[str, str]] = Entry.unsupported | {
        "from_node_properties": "denormalized nodes",
        "to_node_properties": "denormalized nodes",
    }

    label: Text
    node_id: Key
    """The property or column that tells nodes apart, or a list of them."""
    label_column: Text | None = None
    """In a table of several kinds of node, the column that holds each row's kind."""
    label_value: str | None = None
    """What `label_column` holds for this kind. The label by default."""
    from_node_properties: TextMap = Field(default_factory=dict)
    to_node_properties: TextMap = Field(default_factory=dict)
    domain: str = ""
    label_field: Text | None = None
    """The property by which people know a node."""
    default_columns: Texts | None = None
    """The properties shown when a query asks for none."""
    style: NodeStyle | None = None

    @property
    def key_parts(self) -> tuple[str, ...]:
        return self.node_id

    @property
    def stored_label(self) -> str:
        return self.label if self.label_value is None else self.label_value


class EdgeEntry(Entry):
    older_names: ClassVar[dict[str, str]] = {"from_column": "from_id", "to_column": "to_id"}
    unsupported: ClassVar[dict[str, str]] = Entry.unsupported | {
        "constraints": "edge constraints",
        "coupled": "coupled edges",
        "polymorphic": "polymorphic edges",
        "type_column": "polymorphic edges",
        "type_values": "polymorphic edges",
        "from_label_column": "polymorphic edges",
        "from_label_values": "polymorphic edges",
        "to_label_column": "polymorphic edges",
        "to_label_values": "polymorphic edges",
    }

    type: Text
    from_node: Text
    to_node: Text
    from_id: Key
    """The column that holds the key of `from_node`, or a list of them."""
    to_id: Key
    """The column that holds the key of `to_node`, or a list of them."""
    edge_id: Texts = ()
    """What tells parallel edges apart. All the edge's properties by default."""
    constraints: Text | None = None
    coupled: bool = True
    polymorphic: bool = False
    type_column: Text | None = None
    type_values: Texts = ()
    from_label_column: Text | None = None
    from_label_values: Texts = ()
    to_label_column: Text | None = None
    to_label_values: Texts = ()

    @property
    def key_parts(self) -> tuple[str, ...]:
        return *self.from_id, *self.to_id, *self.edge_id

    @property
    def signature(self) -> tuple[str, str, str]:
        return self.type, self.from_node, self.to_node
