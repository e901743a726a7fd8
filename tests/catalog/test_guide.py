import re
from pathlib import Path

from gkg_mcp import open_graph
from gkg_mcp.catalog.graph_file.entries import EdgeEntry, NodeEntry, NodeStyle, PropertyInfo
from gkg_mcp.catalog.graph_file.reading import GraphFile, GraphSchema

GUIDE = (Path(__file__).parents[2] / "docs" / "graph-files.md").read_text()
FILES = {
    "shop.yaml": re.findall(r"```yaml\n(.*?)```", GUIDE, re.S)[0],
    "customers.csv": "id,first,last,zip\n1,Ada,King,0171\n",
    "orders.csv": "id,customer,state,total\n1,1,paid,9.50\n2,1,draft,3\n3,,open,4\n",
    "products.csv": "sku,name\nNA,Tea\n",
    "items.csv": "order,sku,quantity\n1,NA,2\n2,NA,5\n3,NA,7\n",
}


def test_the_guide_names_every_key():
    sections = GraphFile, GraphSchema, NodeEntry, EdgeEntry, PropertyInfo, NodeStyle
    keys = {key for section in sections for key in section.model_fields}
    assert keys - set(re.findall(r"`(\w+)`", GUIDE)) == set()


def test_the_example_loads_without_a_warning(tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    with open_graph(tmp_path / "shop.yaml") as graph:
        assert graph.warnings == ()
        assert list(graph.ontology().relationships) == ["PLACED", "CONTAINS"]
        assert graph.ontology().entities["Order"].properties["total"].type.kind == "decimal"
