"""A table function's credentials stay out of the errors of a build."""

import threading
import traceback
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
import yaml

from gkg_mcp import open_graph
from gkg_mcp.errors import GraphFileError

SECRET = "hunter2"


class StandInWebServer(BaseHTTPRequestHandler):
    """Refuses every request, and repeats its credentials, as some services do."""

    def do_GET(self):
        self.send_response(403)
        self.end_headers()
        self.wfile.write(f"no key {self.headers['Key']} for {self.path}".encode())

    def do_HEAD(self):
        self.send_error(403)

    def log_message(self, *_):
        pass


@pytest.fixture(scope="module")
def host():
    with HTTPServer(("127.0.0.1", 0), StandInWebServer) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield f"127.0.0.1:{server.server_port}"
        server.shutdown()


@pytest.mark.parametrize("columns", ["", ", 'id UInt8'"], ids=["describing", "inserting"])
@pytest.mark.parametrize(
    "call",
    [
        "url('http://me:SECRET@HOST/t', CSV COLUMNS)",
        "url('http://HOST/t?token=SECRET', CSV COLUMNS)",
        "url('http://HOST/t', CSV COLUMNS, headers('Key'='SECRET'))",
        r"url('http://HOST/t', CSV COLUMNS, headers('Key'='it\'s  SECRET'))",
        "url('http://HOST/t', CSV COLUMNS, headers('Key'='SECRET" + "x" * 500 + "'))",
    ],
    ids=["password", "query", "header", "escaped", "long"],
)
def test_a_failed_read_names_the_cause_and_no_credential(tmp_path, host, call, columns):
    call = call.replace("HOST", host).replace("SECRET", SECRET).replace(" COLUMNS", columns)
    node = {"label": "T", "table": "t", "node_id": "id", "source": f"table_function:{call}"}
    path = tmp_path / "graph.yaml"
    path.write_text(yaml.safe_dump({"name": "t", "graph_schema": {"nodes": [node]}}))
    with pytest.raises(GraphFileError) as caught, open_graph(path) as graph:
        graph.query({"node": {"id": "t", "entity": "T"}})
    printed = "".join(traceback.format_exception(caught.value))
    assert "403" in str(caught.value)
    assert SECRET not in printed
