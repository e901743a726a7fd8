"""Parameterized views, whose arguments are a caller's claims."""

import pytest

from gkg_mcp.compiler.scans import Nodes, Scans
from gkg_mcp.compiler.sql import render
from gkg_mcp.engine.embedded.engine import embedded_engine
from gkg_mcp.errors import Code, GkgError
from gkg_mcp.security.context import SecurityContext

ODD = "it's \\ {least:UInt8}\n"
DAY, KEY = "2024-01-02", "00000000-0000-0000-0000-000000000001"
CLAIMS = {"tenant": "a", "least": 0, "day": DAY, "key": KEY}
NODE = "label: N, table: v, node_id: id, property_mappings: {twice: id * 2}"
LISTED = f"{NODE}, property_types: {{twice: string}}, view_parameters: [tenant, least, day, key]"


@pytest.fixture(autouse=True)
def view(table, database):
    table("t", "id UInt8, tenant String", r"(1, 'a'), (2, 'a'), (3, 'it\'s \\ {least:UInt8}\n')")
    embedded_engine().command(
        f"CREATE VIEW {database}.v AS SELECT id, '{{no:String}}' AS text FROM {database}.t "
        "WHERE tenant = {tenant:String} AND id >= {least: UInt8} "
        f"AND {{day:Date}} = '{DAY}' AND {{key:UUID}} = '{KEY}'"
    )


def keys(catalog, **claims):
    scans = Scans(catalog, caller=SecurityContext("someone", claims=CLAIMS | claims))
    nodes = scans.nodes(Nodes("N"))
    return sorted(key for (key,) in embedded_engine().select(render(nodes.select([nodes[0].sql]))))


def test_each_caller_reads_the_rows_of_its_own_claims(load):
    catalog = load([LISTED], snapshot=False)
    assert keys(catalog) == [1, 2]
    assert keys(catalog, least="2") == [2]
    assert keys(catalog, tenant=ODD) == [3]
    assert keys(catalog, tenant="a' OR 1 --") == []
    assert keys(catalog, day="2024-01-03") == []


@pytest.mark.parametrize("claims", [{"tenant": None}, {"least": 257}, {"key": "1"}])
def test_a_claim_that_is_missing_or_does_not_fit_denies(load, claims):
    with pytest.raises(GkgError) as caught:
        keys(load([LISTED], snapshot=False), **claims)
    assert caught.value.problems[0].code is Code.UNAUTHORIZED


def test_the_parameters_must_be_those_of_the_view(load, refusal):
    misspelt, missing = refusal(load, [LISTED.replace("[tenant", "[tennant")], snapshot=False)
    assert misspelt == "3: `v` has no parameter `tennant`. Did you mean `tenant`?"
    assert "Write `view_parameters: [tenant, least, day, key]`" in missing
    assert "a snapshot has none" in refusal(load, [LISTED])[0]
