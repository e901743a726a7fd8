"""`property_types`: reading a value as the type that the graph file declares."""

from gkg_mcp.catalog.graph_file.problems import problem, suggestion
from gkg_mcp.catalog.relations import TableRows
from gkg_mcp.catalog.tables.introspection import Inspector, called, errors_at
from gkg_mcp.catalog.type_conversion import Value, converted
from gkg_mcp.catalog.types import FLOAT, INTEGER, STRING, Kind, ValueType, read_as
from gkg_mcp.engine.protocol import literal
from gkg_mcp.errors import GraphFileError

_NAMED = {
    "integer": INTEGER,
    "float": FLOAT,
    "decimal": ValueType(Kind.DECIMAL, "Decimal(38, 10)", scale=10),
    "string": STRING,
    "boolean": ValueType(Kind.BOOLEAN, "Bool"),
    "date": ValueType(Kind.DATE, "Date32"),
    "datetime": ValueType(Kind.DATETIME, "DateTime64(6, 'UTC')", scale=6),
    "uuid": ValueType(Kind.UUID, "UUID"),
}
# To ClickHouse, `int` has 32 bits and `timestamp` starts in 1970. Nobody means that.
_SYNONYMS = {"int": "integer", "bool": "boolean", "timestamp": "datetime", "text": "string"}


def as_declared(
    value: Value, declared: str, rows: TableRows, inspector: Inspector, at: str
) -> Value:
    """In a snapshot, a value that cannot be read so is an error. On a server it is null."""
    named = _NAMED.get(_SYNONYMS.get(declared.lower(), declared.lower()))
    if named and named.kind is value.type.kind:
        return value
    with errors_at(f"The values cannot be read as {declared}", at):
        if named is None:
            result = _as_clickhouse_type(value, _clickhouse_type(declared, inspector, at))
        elif named.kind is Kind.DECIMAL and inspector.may_disclose:
            result = converted(value, _fitting_decimal(value, rows, inspector))
        else:
            result = converted(value, named)
        if result.sql != value.sql:
            inspector.describe(f"SELECT {result.sql} FROM {called(rows)}")
            if inspector.snapshot:
                _check_readable(value, result, declared, rows, inspector, at)
    return result


def _clickhouse_type(declared: str, inspector: Inspector, at: str) -> str:
    try:
        with errors_at(declared, at):
            found = inspector.describe(f"SELECT defaultValueOfTypeName({literal(declared)}) AS t")
    except GraphFileError:
        message = f"`{declared}` is not a type. {suggestion(declared, _NAMED)}"
        raise GraphFileError(problem(message, at)) from None
    return found["t"]


def _as_clickhouse_type(value: Value, clickhouse: str) -> Value:
    wanted = read_as("", clickhouse)[1]
    if wanted.kind not in (Kind.LIST, Kind.JSON) or value.has(wanted):
        return converted(value, wanted)
    empty = literal("[]" if wanted.kind is Kind.LIST else "{}")  # these types have no null
    sql = f"ifNull({value.text}, {empty})" if value.type.nullable else value.sql
    return Value.read(f"CAST({sql}, {literal(clickhouse)})", clickhouse)


def _fitting_decimal(value: Value, rows: TableRows, inspector: Inspector) -> ValueType:
    exact = f"toString(toDecimal256OrNull(trimBoth({value.text}), 36))"
    whole, places = (
        digits or 0
        for digits in inspector.measure(
            f"max(length(extract({exact}, '[0-9]+'))), "
            f"max(length(extract({exact}, '[.]([0-9]+)')))",
            rows,
        )
    )
    precision = 38 if whole + places <= 38 else 76
    return ValueType(Kind.DECIMAL, f"Decimal({precision}, {places})", scale=places)


def _check_readable(
    value: Value, result: Value, declared: str, rows: TableRows, inspector: Inspector, at: str
) -> None:
    blank = f"lower(trimBoth({value.text})) IN ('', 'nan')"
    lost = f"isNull({result.sql}) AND NOT {blank}"
    count, example, _ = inspector.measure(
        f"countIf({lost}), minIf(leftUTF8({value.text}, 60), {lost}), sum(ignore({result.sql}))",
        rows,
    )
    if count:
        others = f" (nor can {count - 1:,} more)" if count > 1 else ""
        message = (
            f"The value {example!r} cannot be read as {declared}{others}. "
            "Correct it, declare another type, or map an expression that reads it."
        )
        raise GraphFileError(problem(message, at))
