from decimal import Decimal

import pytest

from gkg_mcp.catalog.ontology import Ontology
from gkg_mcp.explorer.result_tables import ResultTable, tables_of
from gkg_mcp.response.model import Edge, GraphResponse, Node


@pytest.mark.parametrize(
    ("value", "cell"),
    [
        *((text, f'"\'{text}"') for text in ["=A1", "+1", "-1", "@x", "\t=1", "\r\n =1"]),
        ('a;=1,"b"\nc', '"a;=1,""b""\nc"'),
        ("São", '"São"'),
        (-5, "-5"),
        (-0.5, "-0.5"),
        (Decimal("-195.10"), "-195.1"),
        (2**64 - 1, "18446744073709551615"),
        (True, "true"),
        (["=1"], '"[""=1""]"'),
        ("", '""'),
        (None, ""),
        (float("-inf"), '"\'-Infinity"'),
        (float("nan"), ""),
    ],
)
def test_text_stays_text_in_a_spreadsheet_and_a_number_a_number(value, cell):
    exported = ResultTable("S", ("=name",), ((value,),)).csv()
    assert exported.decode() == f'\ufeff"\'=name"\r\n{cell}\r\n'


def test_a_property_named_like_a_column_of_ours_is_kept_beside_it():
    node = Node("A", (12, "x|y"), {"id": "own"})
    edge = Edge("SENT", node.ref, node.ref, {"type": "wire"})
    response = GraphResponse("traversal", (node,), (edge,))
    nodes, edges = tables_of(response, Ontology("g", {}, ()))
    assert (nodes.columns, nodes.rows) == (("id", "id_"), ((r"12|x\|y", "own"),))
    cells = dict(zip(edges.columns, edges.rows[0], strict=True))
    assert (cells["type"], cells["type_"]) == ("SENT", "wire")
