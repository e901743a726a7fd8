"""An importer's rows without the engine, for tests that need many imports."""

import io
import json

from gkg_mcp.importers.named.importer_interface import Job
from gkg_mcp.importers.sdlc.columns import COLUMNS
from gkg_mcp.importers.sdlc.row_writer import Rows


def rows_of(fill, source, folder, progress=lambda _: None):
    files = {table: io.StringIO() for table in COLUMNS}
    fill(source, Rows(files), Job("test", folder, None, progress))
    return {
        table: [
            dict(zip(COLUMNS[table], json.loads(line), strict=True))
            for line in file.getvalue().splitlines()
        ]
        for table, file in files.items()
    }


def nodes(graph, entity, **filters):
    node = {"id": "n", "entity": entity, "columns": "*", "filters": filters}
    return json.loads(graph.query({"nodes": [node], "limit": 1000}, format="raw").text)["nodes"]
