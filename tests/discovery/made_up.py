"""Schemas filled with seeded rows.

A table is `name rows: column…`. A column is `name`, which holds text, or `name=filler`, or
`name>table` for a reference to that table's first column. A final `?` leaves some cells empty.
"""

import csv
import random
import re
import uuid

import yaml

_COLUMN = re.compile(r"([^=>]+)(?:([=>])(.+?))?(\?)?")


def write_tables(folder, schema):
    """Returns the references that the schema has, as `table.column>table`."""
    dice, tables, references = random.Random(7), {}, set()
    for line in schema.strip().splitlines():
        name, count, columns = re.fullmatch(r"\s*(\S+) (\d+): (.*)", line).groups()
        table = tables[name] = {}
        for written in columns.split():
            column, sign, filler, optional = _COLUMN.fullmatch(written).groups()
            rows = range(int(count))
            if sign == ">":
                targets = filler.split("|")
                references |= {f"{name}.{column}>{target}" for target in targets}
                keys = [next(iter(tables[target].values())) for target in targets]
                cells = [dice.choice(keys[row % len(keys)]) for row in rows]
            else:
                cells = [_cell(filler, column, row, dice) for row in rows]
            table[column] = [None if optional and n % 4 == 0 else c for n, c in enumerate(cells)]
        with (folder / f"{name}.csv").open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows([table, *zip(*table.values(), strict=True)])
    return references


def _cell(filler, column, row, dice):
    if filler is None:
        return f"{column} {dice.randrange(10**6)}"
    if "|" in filler:
        return filler.split("|")[row % len(filler.split("|"))]
    if found := re.fullmatch(r"(\d+)\.\.(\d+)", filler):
        return dice.randint(int(found[1]), int(found[2]))
    if found := re.fullmatch(r"(\d+)\+(\d*)", filler):
        return int(found[1]) + row * int(found[2] or 1)
    return {
        "uuid": lambda: uuid.UUID(int=dice.getrandbits(128)),
        "code": lambda: "".join(dice.choices("ABCDEFGHJKLMNPQRSTUVWXYZ", k=5)),
        "email": lambda: f"p{row}@example.com",
        "time": lambda: f"2024-03-{dice.randint(10, 28)} 10:{dice.randint(10, 59)}:00",
        "money": lambda: f"{dice.randint(1, 90)}.{dice.randint(10, 99)}",
    }[filler]()


def references_in(text):
    """Those that a graph file's edges rest on."""
    schema = yaml.safe_load(text)["graph_schema"]
    nodes = {node["label"]: node for node in schema["nodes"]}
    found = set()
    for edge in schema.get("edges") or []:
        for side in ("from", "to"):
            node, key = nodes[edge[f"{side}_node"]], edge[f"{side}_id"]
            if (node["table"], node["node_id"]) != (edge["table"], key):
                columns = key if isinstance(key, str) else "+".join(key)
                found.add(f"{edge['table']}.{columns}>{node['table']}")
    return found
