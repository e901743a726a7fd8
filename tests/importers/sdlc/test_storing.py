from datetime import UTC, datetime

import pytest

from gkg_mcp import open_graph
from gkg_mcp.errors import GkgError
from gkg_mcp.importers.named.run_import import Target, run_import
from gkg_mcp.importers.sdlc.write_snapshot import sdlc_importer
from gkg_mcp.settings import Settings


def fill(rows, job):
    rows.add("users", id=1, username="ada\udcff😀")
    rows.add("users", id=2, username="ben", created_at=datetime(2020, 1, 2, 3, tzinfo=UTC))
    rows.add("commits", id=1, author_id=1, project_id=9, sha="0123456789")
    rows.add("files", id=1, path="a.rs", language="rust")


def imported(home, fill):
    settings = Settings(home=home)
    run_import(sdlc_importer("test", "x", "few", "A few.", fill), Target(), settings, print)
    return open_graph("few", settings=settings)


@pytest.fixture(scope="module")
def graph(tmp_path_factory):
    with imported(tmp_path_factory.mktemp("few"), fill) as graph:
        yield graph


def test_the_schema_has_only_what_the_rows_have(graph):
    ontology = graph.ontology()
    assert {name: list(entity.properties) for name, entity in ontology.entities.items()} == {
        "User": ["username", "created_at"],
        "Commit": ["sha", "short_id"],
        "File": ["path", "language"],
    }
    assert [one.signature for one in ontology.variants] == [("AUTHORED", "User", "Commit")]
    assert ontology.entities["File"].properties["language"].examples == ("rust",)
    assert "MergeRequest" not in graph.schema()


def test_a_missing_value_is_null_and_broken_text_is_marked(graph):
    text = graph.query({"nodes": [{"id": "u", "entity": "User", "columns": "*"}]}).text
    assert '1 username="ada\ufffd😀"\n2 username=ben created_at=2020-01-02T03:00:00Z\n' in text


def test_no_rows_make_no_graph(tmp_path):
    with pytest.raises(GkgError, match="nothing to import"):
        imported(tmp_path, lambda rows, job: None)
