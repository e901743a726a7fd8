"""A stand-in for a perfect model. It sees only the prompt: it decodes the text, and reads the
question's words. It shares no code with what computes the truths."""

import re
from functools import cache

from gkg_mcp.response.formats import decode

decoded = cache(decode)


def read(prompt):
    text, question = re.search(r"\n\n(.*)\n\n.*\nQuestion: (.*)\Z", prompt, re.S).groups()
    for pattern, answer in ANSWERS.items():
        if found := re.match(pattern, question):
            return str(answer(decoded(text + "\n"), *found.groups()))
    raise AssertionError(question)


def name(node):
    return f"{node.type} {node.id}"


def shown(value):
    return str(value).lower() if isinstance(value, bool) else str(value)


def across(response, relationship, direction, starts):
    pairs = [(name(e.source), name(e.target)) for e in response.edges if e.type == relationship]
    pairs = pairs if direction == "from" else [pair[::-1] for pair in pairs]
    return {end for start, end in pairs if start in starts}


def ids(names, entity):
    return ", ".join(it.split(" ", 1)[1] for it in names if it.startswith(f"{entity} "))


def lookup(response, property, node):
    return next(shown(it.properties[property]) for it in response.nodes if name(it) == node)


def edge(response, relationship, source, target):
    return "Yes." if target in across(response, relationship, "from", {source}) else "No."


def degree(response, node):
    return len([e for e in response.edges if node in (name(e.source), name(e.target))])


def two_hops(response, entity, second, second_way, first, first_way, node):
    between = across(response, first, first_way, {node})
    return ids(across(response, second, second_way, between), entity)


def neighbors(response, entity, relationship, direction, node):
    return ids(across(response, relationship, direction, {node}), entity)


def having(response, entity, property, value):
    nodes = [it for it in response.nodes if shown(it.properties.get(property)) == value]
    return ids(map(name, nodes), entity)


def path(response, start, end, step):
    for number in {e.path_id for e in response.edges}:
        walk = [start]
        for e in sorted((e for e in response.edges if e.path_id == number), key=lambda e: e.step):
            walk += {name(e.source): [name(e.target)], name(e.target): [name(e.source)]}.get(
                walk[-1], ["nowhere"]
            )
        if walk[-1] == end and "nowhere" not in walk:
            return walk[int(step)]
    return "I cannot tell"


def top_row(response, extreme, column):
    row = (max if extreme == "highest" else min)(response.rows, key=lambda row: row[column])
    cell = row[response.group_columns[0].name]
    return getattr(cell, "id", cell)


def complete(response):
    cut = response.truncated or (response.pagination and response.pagination.has_more)
    return "no" if cut else "yes"


def row_at(response, key, value):
    [row] = [row for row in response.rows if shown(row[key]) == value]
    return row


def cell(response, key, value, column):
    return shown(row_at(response, key, value)[column])


def state(response, key, value, column):
    return {"None": "null", "''": "empty"}.get(
        repr(row_at(response, key, value)[column]), "neither"
    )


def item(response, key, value, place, column):
    return shown(row_at(response, key, value)[column][int(place) - 1])


def node_property(response, key, value, property, column):
    row = row_at(response, key, value)
    if column not in row:
        return shown(row[f"{column}.{property}"])
    return lookup(response, property, name(row[column]))


def equal(response, column, value):
    return [shown(row[column]) for row in response.rows].count(value)


def greater(response, column, bound):
    return len([row for row in response.rows if float(row[column]) > float(bound)])


def extreme_row(response, extreme, column, key):
    return sorted(response.rows, key=lambda row: row[column])[-(extreme == "highest")][key]


ROW = r'In the row where "(.+?)" is "(.+?)", '
ANSWERS = {
    ROW + r'what is "(.+)"': cell,
    ROW + r'is "(.+)" null': state,
    ROW + r'what is item (\d+) of the list "(.+)"': item,
    ROW + r'what is the (\w+) of the node "(.+)"': node_property,
    r'In how many of the rows shown is "(.+)" equal to "(.+)"': equal,
    r'In how many of the rows shown is "(.+)" greater than (.+)\?': greater,
    r'Of the rows shown, which has the (\w+) "(.+)"\? Give its "(.+)"': extreme_row,
    r"Does the query have more rows": lambda response: complete(response) == "no",
    r"What is the (\w+) of (.+)\?": lookup,
    r"Is there an edge (\w+) from (.+) to (.+)\?": edge,
    r"How many edges start or end at (.+)\?": degree,
    r"Which (\w+) nodes have an edge (\w+) (\w+) a node that has an edge (\w+) (\w+) (.+)\?": (
        two_hops
    ),
    r"Which (\w+) nodes have an edge (\w+) (\w+) (.+)\?": neighbors,
    r"How many (\w+) nodes": lambda response, entity: sum(n.type == entity for n in response.nodes),
    r'Which (\w+) nodes have the (\w+) "(.+)"\?': having,
    r"On the path from (.+) to (.+), which node is reached after following (\d+)": path,
    r'Which \w+ has the (\w+) value of "(\w+)"': top_row,
    r"Is this everything": complete,
}
