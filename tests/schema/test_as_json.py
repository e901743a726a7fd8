import json

from gkg_mcp.schema import ontology_json
from tests.schema.ontologies import LIBRARY

DOCUMENT = json.loads(json.dumps(ontology_json(LIBRARY)))


def test_domains_list_their_entities():
    assert list(DOCUMENT) == ["schema_version", "domains", "nodes", "edges"]
    assert DOCUMENT["domains"] == [{"name": "people", "node_names": ["Author"]}]


def test_a_node_has_its_key_columns_and_typed_properties():
    assert DOCUMENT["nodes"][1] == {
        "name": "Book",
        "domain": "",
        "description": "",
        "primary_key": "isbn",
        "label_field": None,
        "style": {"color": None, "size": None},
        "default_columns": ["isbn", "format"],
        "properties": [
            {"name": "isbn", "data_type": "String", "nullable": False},
            {
                "name": "format",
                "data_type": "String",
                "nullable": False,
                "enum": ["paperback", "hardback"],
            },
            {"name": "printed_at", "data_type": "Timestamp", "nullable": True},
        ],
    }


def test_an_edge_lists_its_variants():
    assert DOCUMENT["edges"][1] == {
        "name": "ABOUT",
        "description": "what it judges",
        "variants": [{"source_type": "BookReview", "target_type": "Book"}],
    }
