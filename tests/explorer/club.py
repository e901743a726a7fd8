"""A secured graph whose names are hard to show: five people, their 600 pets, and a safe."""

import csv

from tests.server.vault import ISSUER

MARKUP = "<img src=x onerror=a()>"
TEMPLATE = "{b} {{1+1}} $& {a|x}"
BIG = 2**53 + 1

PEOPLE = [
    (1, "Ada", "chair", -5, "1/"),
    (2, MARKUP, "member", 10, "1/"),
    (3, "=1+1", "member", 9, "1/"),
    (4, TEMPLATE, "member", 0, "1/"),
    (BIG, "Zoë", "member", 100, "2/"),
]
PATHS = [
    f"kennels/of/the/northern/members/and/their/guests/{end}"
    for end in ("dogs/records/vaccinations.csv", "cats/records/vaccinations.csv", "cats/food.csv")
]
PET_NAMES = [*PATHS, *(f"pet {n}" for n in range(len(PATHS), 600))]
FRIENDS = [(1, 2), (1, 3), (2, 4), (3, 4), (4, BIG)]

GRAPH_FILE = """\
name: club
description: <b>Members</b> and their pets.
security:
  jwt: {issuer: "ISSUER", audience: gkg, secret_env: VAULT_SECRET}
  authorizer: {url: "AUTHORIZER", timeout: 60}
graph_schema:
  nodes:
    - label: Person
      table: people
      source: people.csv
      node_id: id
      domain: members
      label_field: name
      style: {color: "#123456", size: 40}
      property_mappings: {name: name, role: role, balance: balance}
      property_info: {role: {enum: [chair, member], description: <i>What they do</i>}}
      access: {path_column: path}
    - {label: Pet, table: pets, source: pets.csv, node_id: id, access: {public: true},
       label_field: pet name, property_mappings: {"pet name": name}}
    - {label: Safe, table: pets, node_id: id, access: {public: true, ability: open_safe}}
  edges:
    - {type: KNOWS, table: friends, source: friends.csv, from_node: Person, to_node: Person,
       from_id: a, to_id: b}
    - {type: OWNED_BY, table: pets, from_node: Pet, to_node: Person, from_id: id, to_id: owner}
"""


def write_club(folder, authorizer_url):
    tables = {
        "people": [("id", "name", "role", "balance", "path"), *PEOPLE],
        "friends": [("a", "b"), *FRIENDS],
        "pets": [("id", "name", "owner"), *((n, name, 3) for n, name in enumerate(PET_NAMES))],
    }
    for name, rows in tables.items():
        with (folder / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(rows)
    text = GRAPH_FILE.replace("ISSUER", ISSUER).replace("AUTHORIZER", authorizer_url)
    (folder / "graph.yaml").write_text(text, encoding="utf-8")
    return folder / "graph.yaml"
