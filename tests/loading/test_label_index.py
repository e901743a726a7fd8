import yaml

from gkg_mcp import open_graph
from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.engine.protocol import Statement
from gkg_mcp.graph import tables_of

ROWS = "SELECT number AS id, toString(cityHash64(number)) AS `full name:text` FROM numbers(50000)"


def test_a_node_is_found_by_its_label_without_reading_the_whole_table(tmp_path):
    node = {
        "label": "Person",
        "table": "people",
        "source": f"table_function:view({ROWS})",
        "node_id": "id",
        "label_field": "called",
        "property_mappings": {"called": "full name:text"},
    }
    (tmp_path / "graph.yaml").write_text(yaml.safe_dump({"graph_schema": {"nodes": [node]}}))
    with open_graph(tmp_path) as graph, tables_of(graph, Deadline(30)) as built:
        ((name,),) = built.engine.select(Statement("SELECT toString(cityHash64(toUInt64(777)))"))
        query = {"nodes": [{"id": "p", "entity": "Person", "filters": {"called": name}}]}
        response = graph.query(query, show_sql=True).response
        assert [node.id for node in response.nodes] == [777]

        capped = (
            f"{response.sql[0]} SETTINGS max_rows_to_read = 20000, use_query_condition_cache = 0"
        )
        assert built.engine.select(Statement(capped, {"p0": name})) == [(777, name)]
