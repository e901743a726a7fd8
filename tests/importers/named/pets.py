"""An importer whose tables and graph file fit only each other: each edition has its own column."""

from gkg_mcp.importers.named.importer_interface import Importer
from gkg_mcp.importers.named.run_import import Target, run_import

FILE = """\
name: {name}
graph_schema:
  nodes:
    - {{label: Pet, table: pets, node_id: id, property_mappings: {{name: {column}}}}}
  edges:
    - {{type: CHASES, table: pets, from_node: Pet, to_node: Pet, from_id: id, to_id: prey}}
"""
QUERY = {"nodes": [{"id": "p", "entity": "Pet", "node_ids": [1]}]}


def pets(word, column=None, source="kennel", rows=3, during=lambda job: None):
    def write(job):
        select = f"SELECT number AS id, number + 1 AS prey, '{word}' AS {column or word}"
        job.draft.write("pets", f"{select} FROM numbers({rows})", [["id"], ["prey"]])
        during(job)
        return FILE.format(name=job.name, column=column or word)

    return Importer("test", source, "Pets", write)


def import_pets(settings, importer, **target):
    return run_import(importer, Target(**target), settings, lambda _: None)


def first_pet(graph):
    return graph.query(QUERY).text.splitlines()[-2]
