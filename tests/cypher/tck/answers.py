"""The product's answer in the TCK's terms, and whether it is the one that a scenario expects."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal

from gkg_mcp.response import model
from tests.cypher.tck.notation import Node, Path, Relationship, read_value
from tests.cypher.tck.storage import NO_LABEL

# The TCK's errors, by the code of ours that says the same.
_FITTING = {
    "invalid_query": """UnexpectedSyntax InvalidNumberLiteral InvalidUnicodeLiteral
        InvalidUnicodeCharacter FloatingPointOverflow InvalidRelationshipPattern
        VariableTypeConflict VariableAlreadyBound RelationshipUniquenessViolation
        InvalidParameterUse NonConstantExpression InvalidClauseComposition InvalidAggregation
        NestedAggregation DifferentColumnsInUnion ColumnNameConflict NoVariablesInScope
        NoExpressionAlias UnknownFunction""",
    "invalid_value": """InvalidArgumentType InvalidArgumentValue NegativeIntegerArgument
        NumberOutOfRange MapElementAccessByNonString *""",
    "unknown_alias": "UndefinedVariable AmbiguousAggregationExpression",
}


@dataclass(frozen=True)
class Answer:
    columns: tuple = ()
    rows: tuple = ()
    notes: tuple = ()
    code: str | None = None
    message: str = ""

    @classmethod
    def of_error(cls, error):
        first = error.problems[0]
        return cls(code=first.code, message=f"{first.message} {error.__cause__ or ''}".strip())

    @classmethod
    def of_response(cls, response):
        nodes = {node.ref: node.properties for node in response.nodes}
        rows = tuple([_value(cell, nodes) for cell in row.values()] for row in response.rows)
        return cls(response.column_names, rows, response.notes)


def is_expected(scenario, answer, scalar=lambda value: value):
    """`scalar` is applied to each number, text and boolean on both sides."""
    if scenario.error or answer.code:
        return scenario.error in _FITTING.get(answer.code, "").split()
    if not scenario.table or sorted(scenario.table[0]) != sorted(answer.columns):
        return False
    names, *written = scenario.table

    def comparable(columns, rows):
        named = (dict(zip(columns, row, strict=True)) for row in rows)
        found = [_comparable(row, scenario.lists_ordered, scalar) for row in named]
        return found if scenario.rows_ordered else Counter(found)

    expected = [map(read_value, row) for row in written]
    return comparable(names, expected) == comparable(answer.columns, answer.rows)


def _value(cell, nodes):
    match cell:
        case model.NodeRef(label):
            held = {name: one for name, one in nodes[cell].items() if one is not None}
            return Node(_value([label], nodes), _value(held, nodes))
        case model.Edge():
            return Relationship(cell.type, _value(cell.properties, nodes))
        case model.Path():
            parts = [_value(cell.nodes[0], nodes)]
            for left, edge, reached in zip(cell.nodes, cell.edges, cell.nodes[1:], strict=False):
                assert {left, reached} == {edge.source, edge.target}
                parts += [_value(edge, nodes), edge.source == left, _value(reached, nodes)]
            return Path(parts)
        case Mapping():
            return {key: _value(one, nodes) for key, one in cell.items()}
        case list() | tuple():
            return [_value(one, nodes) for one in cell if one != NO_LABEL]
        case str():
            return str(cell)
    return float(cell) if isinstance(cell, Decimal) else cell


def _comparable(value, lists_ordered, scalar):
    """Text that is equal only for equal values of one type, so that 1, 1.0 and true differ."""

    def text(one):
        match one:
            case Node(labels, properties):
                return f"({sorted(labels)} {text(properties)})"
            case Relationship(kind, properties):
                return f"[:{kind} {text(properties)}]"
            case Path(parts):
                return f"<{' '.join(map(text, parts))}>"
            case dict():
                return "{" + ", ".join(f"{key!r}: {text(one[key])}" for key in sorted(one)) + "}"
            case list():
                return f"[{', '.join((list if lists_ordered else sorted)(map(text, one)))}]"
        one = scalar(one)
        return repr(one + 0.0 if isinstance(one, float) else one)  # -0.0 is 0.0

    return text(value)
