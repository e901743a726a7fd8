"""The nodes and edges of a graph file, as they are written."""

from abc import abstractmethod
from dataclasses import dataclass
from pathlib import PurePath
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import BeforeValidator, Field, PrivateAttr, StringConstraints, model_validator

from gkg_mcp.catalog.graph_file.access_section import AccessSection
from gkg_mcp.catalog.graph_file.base_model import Section, as_list, as_map

TABLE_FUNCTION = "table_function:"
ANY = "$any"
# In `records`, every key of an object. In `parent_columns`, what `record_key` would hold.
EACH_KEY, RECORD_KEY = "*", "#"
# Taken for the label field, in this order, where none is named.
LABEL_FIELDS = ("name", "title", "username")

Text = Annotated[str, StringConstraints(min_length=1)]
Character = Annotated[str, StringConstraints(min_length=1, max_length=1)]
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
    """Whether, in a secured graph, the property exists for admins alone."""


class NodeStyle(Section):
    color: str | None = None
    size: int | None = None


class SourceOptions(Section):
    """How a source was written. What is not given is worked out from its files."""

    encoding: Text | None = None
    delimiter: Character | Literal["whitespace", "::"] | None = None
    trailing_delimiter: bool = False
    """Whether the delimiter also ends each line."""
    comment: Character | None = None
    """Lines that start with this character are no rows."""
    columns: Texts = ()
    """The names of the first columns, in place of a header's. In JSON, of a row that is a list."""
    typed_header: bool = False
    """Whether the names hold types and roles as for neo4j-admin, such as `age:int` and `:ID`."""
    records: Texts = ()
    """The keys that lead to JSON's rows, with `*` for every key. In GraphML, nodes or edges."""
    record_key: Text | None = None
    """The name of a column to add, with a JSON record's key under `*`, or its place from 0."""
    parent_columns: TextMap = Field(default_factory=dict)
    """Columns to add, each a field of the JSON record that holds the list. `#` is its key."""
    flatten: Texts = ()
    """The keys of JSON objects whose fields become columns, as `user_id` of `user`."""
    header_line: Annotated[int, Field(ge=0)] | None = None
    """The line that names the columns, or 0 if none does."""
    null_values: Texts = ()
    """More words that mean null, such as `unknown`."""
    guess_nulls: bool = True
    """Whether words such as NA and NaN are null where the file shows that they are."""
    skip_bad_rows: bool = False
    """Whether a row that does not fit the header is left out, with a warning."""
    decimal_mark: Literal[".", ","] | None = None
    date_order: Literal["day_first", "month_first"] | None = None
    row_number_column: Text | None = None
    """The name of a column to add, which numbers the rows from 1."""
    file_column: Text | None = None
    """The name of a column to add, which holds the name of each row's file."""


class Entry(Section):
    """The keys that nodes and edges share."""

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
    """The parameters of a parameterized view."""
    auto_discover_columns: bool = False
    """Whether each column that is not mapped is a property too."""
    exclude_columns: Texts = ()
    """The columns that are not discovered."""
    naming_convention: Literal["snake_case", "camelCase"] | None = None
    """camelCase names the discovered column `first_name` as `firstName`."""
    access: AccessSection | None = None
    """Who may see these rows, in a graph with `security`. Every node there needs it."""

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

    @property
    def readings(self) -> tuple[Self, ...]:
        """Each way in which a row is read, with all its properties in `property_mappings`."""
        return (self,)

    @property
    def property_names(self) -> list[str]:
        return list(dict.fromkeys(name for one in self.readings for name in one.property_mappings))

    def mapped(self, name: str) -> str:
        """The column or expression behind a key's part, which may name a property."""
        return self.property_mappings.get(name, name)


class NodeEntry(Entry):
    older_names: ClassVar[dict[str, str]] = {
        "id_column": "node_id",
        "from_properties": "from_node_properties",
        "to_properties": "to_node_properties",
    }

    label: Text
    node_id: Key
    """The property or column that tells nodes apart, or a list of them."""
    label_column: Text | None = None
    """In a table of several kinds of node, the column that holds each row's kind."""
    label_value: str | None = None
    """What `label_column` holds for this kind. The label by default."""
    from_node_properties: TextMap = Field(default_factory=dict)
    """In a table of edges, the columns that describe the node that an edge leaves."""
    to_node_properties: TextMap = Field(default_factory=dict)
    """In a table of edges, the columns that describe the node that an edge reaches."""
    domain: str = ""
    label_field: Text | None = None
    """The property by which people know a node."""
    default_columns: Texts | None = None
    """The properties shown when a query asks for none."""
    style: NodeStyle | None = None
    is_denormalized: bool = False
    """Has no effect: `from_node_properties` and `to_node_properties` say so."""
    _side: str | None = PrivateAttr(None)

    @property
    def side(self) -> str | None:
        """`from` or `to`, in a reading of a denormalized node."""
        return self._side

    @property
    def sides(self) -> dict[str, dict[str, str]]:
        both = {"from": self.from_node_properties, "to": self.to_node_properties}
        return {side: mappings for side, mappings in both.items() if mappings}

    @property
    def readings(self) -> tuple[Self, ...]:
        if self.side or not self.sides:
            return (self,)
        # A key that is named by its column on one side means that property on both.
        behind = {text: name for one in self.sides.values() for name, text in one.items()}
        names = {*self.property_mappings, *self.from_node_properties, *self.to_node_properties}
        node_id = tuple(part if part in names else behind.get(part, part) for part in self.node_id)
        return tuple(self._read_from(side, node_id) for side in self.sides)

    @property
    def lacking_key_parts(self) -> list[str]:
        """In a reading, the parts of the key that only the other side maps."""
        either = self.from_node_properties | self.to_node_properties
        return [one for one in self.node_id if one in either and one not in self.property_mappings]

    def _read_from(self, side: str, node_id: tuple[str, ...]) -> Self:
        mappings = self.sides[side] | self.property_mappings | self.sides[side]
        reading = self.model_copy(update={"property_mappings": mappings, "node_id": node_id})
        reading._side = side
        return reading

    def at(self, *keys: str | int) -> str:
        match keys:
            case "property_mappings", name if self.side and name in self.sides[self.side]:
                keys = f"{self.side}_node_properties", name
        return super().at(*keys)

    @property
    def key_parts(self) -> tuple[str, ...]:
        return self.node_id

    @property
    def ability(self) -> str | None:
        return self.access.ability if self.access else None

    @property
    def stored_label(self) -> str:
        return self.label if self.label_value is None else self.label_value


@dataclass(frozen=True)
class WrittenEnd:
    """The keys of an edge that start with `side`."""

    side: str
    label: str
    key: tuple[str, ...]
    label_column: str | None
    label_values: tuple[str, ...]

    @property
    def named(self) -> tuple[str, ...]:
        """The labels that may stand here. Empty when any may."""
        if self.label != ANY:
            return (self.label,)
        return () if ANY in self.label_values else self.label_values


class EdgeEntry(Entry):
    older_names: ClassVar[dict[str, str]] = {"from_column": "from_id", "to_column": "to_id"}
    excused_by: ClassVar[dict[str, tuple[str, ...]]] = {
        "type": ("type_values", "type_column"),
        "from_node": ("from_label_column",),
        "to_node": ("to_label_column",),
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
    """A ClickHouse condition on the two nodes' properties, such as `from.made <= to.made`."""
    coupled: bool = True
    """Whether edges of this table that meet at an embedded node are read from one row."""
    polymorphic: bool = False
    type_column: Text | None = None
    """The column that holds each row's type."""
    type_values: Texts = ()
    """The types that the table holds."""
    from_label_column: Text | None = None
    """The column that holds the label of the node that an edge leaves."""
    from_label_values: Texts = ()
    """The labels that it may hold. Every label by default."""
    to_label_column: Text | None = None
    """The column that holds the label of the node that an edge reaches."""
    to_label_values: Texts = ()
    """The labels that it may hold. Every label by default."""

    @model_validator(mode="before")
    @classmethod
    def _leave_to_columns(cls, written: dict[str, Any]) -> dict[str, Any]:
        excused = [key for key, others in cls.excused_by.items() if any(map(written.get, others))]
        return dict.fromkeys(excused, ANY) | written

    @property
    def types(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(self.type_values)) or (self.type,)

    @property
    def ends(self) -> tuple[WrittenEnd, WrittenEnd]:
        return (
            WrittenEnd(
                "from", self.from_node, self.from_id, self.from_label_column, self.from_label_values
            ),
            WrittenEnd("to", self.to_node, self.to_id, self.to_label_column, self.to_label_values),
        )

    @property
    def is_polymorphic(self) -> bool:
        by_column = self.type_column or self.from_label_column or self.to_label_column
        return bool(self.polymorphic or self.type_values or by_column)

    @property
    def key_parts(self) -> tuple[str, ...]:
        return *self.from_id, *self.to_id, *self.edge_id

    @property
    def signature(self) -> tuple[str, str, str]:
        return self.type, self.from_node, self.to_node
