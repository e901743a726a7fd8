import json

import pytest
from mcp import MCPError


def test_every_listed_resource_can_be_read(host_of_two):
    texts = {
        resource.uri: host_of_two.read_resource(resource.uri).contents[0].text
        for resource in host_of_two.list_resources().resources
    }
    for graph in "towns", "hamlets":
        ontology = json.loads(texts.pop(f"gkg://graphs/{graph}/ontology"))
        assert [node["name"] for node in ontology["nodes"]] == ["Town"]
    assert "all_shortest" in texts.pop("gkg://guides/query")
    assert "@header" in texts.pop("gkg://guides/goon")
    assert not texts


def test_an_unknown_resource_is_refused(host):
    with pytest.raises(MCPError, match="Unknown resource"):
        host.read_resource("gkg://graphs/cities/ontology")
