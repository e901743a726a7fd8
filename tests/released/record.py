"""Run under the released source: store two graphs, and print that release's answers as JSON."""

import json
import sys
from contextlib import redirect_stdout

from gkg_mcp.importers.sources import READER_VERSION  # where the release has it

import gkg_mcp
from gkg_mcp.cli import main

asked = json.load(sys.stdin)
with redirect_stdout(sys.stderr):
    try:
        main(["import", "files", asked["files"], "--name", asked["graphs"]["named"]])
    except SystemExit as exit:
        if exit.code:
            raise

answers = {}
for kind, reference in asked["graphs"].items():
    with gkg_mcp.open_graph(reference) as graph:
        answers[kind] = {
            name: {format: graph.query(query, format=format).text for format in ("goon", "raw")}
            for name, query in asked["queries"].items()
        }
json.dump({"source": gkg_mcp.__file__, "reader": READER_VERSION, "answers": answers}, sys.stdout)
