"""A server takes far less SQL than the embedded engine does."""

from gkg_mcp.engine.embedded.engine import embedded_engine
from gkg_mcp.pipeline.stages import Pipeline
from tests.oracle.tally import Recording
from tests.pipeline.sketch import ask, edge_lines, sketched


def test_ten_hops_name_their_table_no_more_often_than_three_do():
    def most_scans(hops):
        engine = Recording(embedded_engine())
        walk = {"type": "NEXT", "from": "a", "to": "b", "hops": [1, hops]}
        nodes = [{"id": "a", "entity": "Stop"}, {"id": "b", "entity": "Stop"}]
        result = ask(Pipeline(catalog, engine), {"nodes": nodes, "relationships": [walk]})
        assert "Stop:1 NEXT Stop:4 depth=3" in edge_lines(result.response)
        return max(sql.count("`Stop`") for sql in engine.sql)

    with sketched("Stop:1 NEXT Stop:2\nStop:2 NEXT Stop:3\nStop:3 NEXT Stop:4", {}) as catalog:
        assert 0 < most_scans(10) <= most_scans(3)
