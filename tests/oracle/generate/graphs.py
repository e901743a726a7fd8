"""Small graphs, dense with what goes wrong: few keys, few values, and most of them awkward."""

from datetime import date, datetime
from decimal import Decimal
from itertools import product

from tests.oracle.graph import (
    Column,
    Edge,
    Entity,
    Graph,
    Node,
    Variant,
    composite,
    key_parts,
    key_properties,
)

TEXTS = [
    *(
        "",
        "a_b",
        "axb",
        "a%b",
        "a\\b",
        "a.b",
        "it's",
        'say "a"',
        "x\ny",
        "{p:String}",
        "null",
        "42",
    ),
    *("Émile zola", "émile", "ZOLA, Émile", "Жук-2 b", "жук", "a b", "b a", "AB", "日本 a"),
    *("a\u0301 b", "a\u0301b", "\u26a0\ufe0fa \u0301b", "हिन्दी a", "ह न", "น้ำ b"),
]
DAYS = ["1970-01-01", "2023-12-31", "2024-01-01", "2024-02-29", "2024-03-03", "2024-04-01"]
MOMENTS = [
    *("2023-12-31T23:59:59Z", "2024-01-01T00:00:00Z", "2024-01-01T00:00:30Z"),
    *("2024-01-01T00:59:00Z", "2024-03-03T15:30:00Z", "2024-03-31T23:00:00Z"),
    "2100-06-01T12:00:00Z",
]
FINE_MOMENTS = [*MOMENTS, "2023-12-31T23:59:59.999Z", "2024-01-01T00:00:00.001Z"]

# The values that a column may hold. A type's default (0, "", 1970) is among them, because that is
# what an outer join gives for a missing row.
VALUES = {
    "Int8": [-128, -1, 0, 1, 2, 44, 127],
    "Int64": [-5, 0, 1, 2, 3, 10, 2**53, 2**53 + 1, 2**63 - 1],
    "UInt8": [0, 1, 2, 3, 4, 10, 44, 255],
    "UInt64": [0, 1, 2, 3, 4, 10, 2**53 + 1, 2**64 - 1],
    "Float64": [-1.5, 0.0, 0.1, 0.25, 1.0, 2.0, 1e6],
    "Decimal(9, 2)": [Decimal(text) for text in ("-2.25", "0", "0.1", "0.2", "1", "19.99")],
    "String": TEXTS,
    "Bool": [False, True],
    "Date": [date.fromisoformat(day) for day in DAYS],
    "Date32": [date.fromisoformat(day) for day in [*DAYS, "1960-05-18"]],
    "DateTime('Asia/Tokyo')": [datetime.fromisoformat(moment) for moment in MOMENTS],
    "DateTime64(3, 'UTC')": [
        datetime.fromisoformat(moment) for moment in [*FINE_MOMENTS, "1960-05-18T10:20:30Z"]
    ],
    "Array(String)": [[], ["a"], ["a", "B"], ["ab", "É"], ["", "b", "b"]],
    "Array(Int8)": [[], [0], [1, 2], [2, 44]],
}
TEXT_KEYS = ["", "1", "10", "2", "01", "a", "A", "é", "a|b", "it's", "NA"]

KEYS = [
    Column("integer", "Int64"),
    Column("integer", "UInt64"),
    Column("integer", "UInt8"),
    Column("text", "String"),
]
INT64, UINT64, UINT8, STRING = KEYS
COMPOSITE_KEYS = [
    composite(UINT8, STRING),
    composite(INT64, STRING),
    composite(STRING, STRING),
    composite(UINT64, INT64),
    composite(STRING, UINT8, UINT8),
]
# So few that keys share parts. Joined carelessly, ("a|", "a") and ("a", "|a") are one key.
KEY_PARTS = {
    "Int64": [-5, 0, 2, 10],
    "UInt64": [0, 2, 2**64 - 1],
    "UInt8": [0, 2, 10],
    "String": ["", "a", "a|", "|a", "\\", "01"],
}
PROPERTIES = {
    "at": Column("timestamp", "DateTime('Asia/Tokyo')"),
    "big": Column("integer", "UInt64"),
    "born": Column("date", "Date32"),
    "day": Column("date", "Date"),
    "flag": Column("boolean", "Bool"),
    "key": Column("integer", "Int64"),
    "marks": Column("list", "Array(Int8)"),
    "n": Column("integer", "Int8"),
    "name": Column("text", "String"),
    "price": Column("decimal", "Decimal(9, 2)"),
    "score": Column("float", "Float64"),
    "seen": Column("timestamp", "DateTime64(3, 'UTC')"),
    "tags": Column("list", "Array(String)"),
    "title": Column("text", "String"),
}
EDGE_PROPERTIES = ["at", "flag", "n", "name", "price", "score"]


def random_graph(dice):
    keys = dice.some(KEYS + COMPOSITE_KEYS * dice.chance(0.5), 1, 3)
    names = dice.some("ABC", 1 if dice.chance(0.3) else 2, 3)
    entities = {name: random_entity(dice, name, dice.pick(keys)) for name in names}
    if dice.chance(0.2):
        # Every type between every pair, and all alike, as one polymorphic mapping declares them.
        signatures = list(product("RS", dice.some(names, 1, 2), dice.some(names, 1, 2)))
        shapes = [random_edge_shape(dice)] * len(signatures)
    else:
        signatures = dice.some(product("RST", names, names), 2, 6)
        shapes = [random_edge_shape(dice) for _ in signatures]
    variants = [
        random_variant(dice, kind, entities[source], entities[target], *shape)
        for (kind, source, target), shape in zip(signatures, shapes, strict=True)
    ]
    return Graph(entities, tuple(variants))


def possible_keys(key):
    if key.parts:
        return list(product(*(KEY_PARTS[part.clickhouse] for part in key.parts)))
    return TEXT_KEYS if key.kind == "text" else VALUES[key.clickhouse]


def random_columns(dice, names):
    return {
        name: PROPERTIES[name]._replace(
            nullable=PROPERTIES[name].kind != "list" and dice.chance(0.7)
        )
        for name in sorted(names)
    }


def random_rows(dice, columns, count):
    """Each column draws on a few values only, so that rows tie and groups have several members."""
    pools = {
        name: dice.some(VALUES[column.clickhouse], 2, 5) + [None] * column.nullable
        for name, column in columns.items()
    }
    return [{name: dice.pick(pool) for name, pool in pools.items()} for _ in range(count)]


def random_entity(dice, name, key):
    columns = random_columns(dice, {"name", *dice.some(PROPERTIES, 3, 6)})
    key_property = dice.pick([None, "id", "code"])
    if key_property != "id" and dice.chance(0.2):
        columns["id"] = PROPERTIES["n"]
    keys = dice.some(possible_keys(key), 0 if dice.chance(0.1) else 3, 7)
    share_live = dice.pick([1, 0.8])
    named = key_properties(key, key_property)
    nodes = [
        Node(one, row | dict(zip(named, key_parts(one), strict=False)), dice.chance(share_live))
        for one, row in zip(keys, random_rows(dice, columns, len(keys)), strict=True)
    ]
    columns |= named
    return Entity(name, key, key_property, columns, tuple(dice.some(columns, 1, 2)), tuple(nodes))


def random_edge_shape(dice):
    """A variant's columns, and whether it is numbered."""
    return random_columns(dice, dice.some(EDGE_PROPERTIES, 0, 3)), dice.chance(0.3)


def random_variant(dice, kind, source, target, columns, numbered):
    pairs, share_live = random_pairs(dice, source, target), dice.pick([1, 0.8])
    rows, ids = random_rows(dice, columns, len(pairs)), dice.shuffled(range(len(pairs)))
    edges = [
        Edge(*pair, row, number if numbered else None, dice.chance(share_live))
        for pair, row, number in zip(pairs, rows, ids, strict=True)
    ]
    if edges and not numbered and dice.chance(0.15):
        edges.append(dice.pick(edges))
    return Variant(kind, source.name, target.name, columns, numbered, tuple(edges))


def random_pairs(dice, source, target):
    """The ends of a variant's edges. Two of the shapes can be stored as a foreign key."""

    def end(entity):
        if entity.nodes and dice.chance(0.9):
            return dice.pick(entity.nodes).key
        if entity.key.parts and entity.nodes and dice.chance(0.6):
            parts, at = list(dice.pick(entity.nodes).key), dice.randrange(len(entity.key.parts))
            parts[at] = dice.pick([None, dice.pick(possible_keys(entity.key))[at]])
            return tuple(parts)
        return dice.pick([*possible_keys(entity.key), None])

    shape = dice.pick(["one for each source", "one for each target", "any", "any"])
    if shape == "one for each source":
        return [(node.key, end(target)) for node in source.nodes if dice.chance(0.85)]
    if shape == "one for each target":
        return [(end(source), node.key) for node in target.nodes if dice.chance(0.85)]
    pairs = [(end(source), end(target)) for _ in range(dice.randint(0, 10))]
    return pairs + dice.some(pairs, 0, 3)
