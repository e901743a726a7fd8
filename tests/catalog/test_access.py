"""A mistake in a secured graph's file never leaves rows open."""

import pytest

from gkg_mcp.catalog.graph_file.offline_check import check_offline
from gkg_mcp.catalog.load import load_catalog
from gkg_mcp.engine.embedded.engine import embedded_engine
from gkg_mcp.errors import GraphFileError

SECURITY = "security: {jwt: {issuer: a, audience: b, secret_env: C}}"
PUBLIC = "access: {public: true}"


def written(node, edge="", top=SECURITY):
    return f"""{top}
graph_schema:
  nodes: [{{label: A, table: a, node_id: id, property_mappings: {{n: n, key: id}}, {node}}}]
  edges: [{{type: X, table: a, from_node: A, to_node: A, from_id: id, to_id: n, {edge}}}]"""


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (written(""), "`A` needs `access`"),
        (written(PUBLIC, top=""), "no `security`"),
        (written("", "access: {path_column: p}", top=""), "no `security`"),
        (written("access: {public: false}"), "needs `path_column`"),
        (written("access: {public: true, path_colum: p}"), "Did you mean `path_column`"),
        (written("access: {public: true, x-path: p}"), "`x-path` is not a key"),
        (written("access: {org_column: o, path_column: }"), "`path_column` has no value"),
        (written("access: {public: true, path_column: p}"), "is `public`"),
        (written("access: {org_column: o, required_role: owner}"), "needs a `path_column`"),
        (written("access: {path_column: p, required_role: boss}"), "`required_role` must be"),
        (written("access: {ability: read}"), "needs an `authorizer`"),
        (written("access: {path_column: p}, required_role: owner"), "belongs under `access`"),
        (written(PUBLIC, "access: "), "`access` has no value"),
        (written(PUBLIC, "acess: {path_column: p}"), "too like it to ignore"),
        (written(PUBLIC, "scope: {path_column: p}"), "holds `path_column`"),
        (written(PUBLIC, "access: {ability: read}"), "decides on nodes"),
        (written(f"{PUBLIC}, propery_info: {{n: {{admin_only: true}}}}"), "holds `admin_only`"),
        (written(f"{PUBLIC}, admin_only: [n]"), "belongs under a property"),
        (written(f"{PUBLIC}, property_info: {{m: {{admin_only: true}}}}"), "names `m`"),
        (written(f"{PUBLIC}, property_info: {{key: {{admin_only: true}}}}"), "is in the key"),
        (written("", top="auth: {jwt: {issuer: a}}"), "holds `jwt`"),
    ],
    ids=lambda value: "" if "\n" in value else value,
)
def test_a_mistake_is_an_error(read, text, said):
    try:
        errors = check_offline(read(text))
    except GraphFileError as error:
        errors = error.problems
    assert any(said in one.message for one in errors)


@pytest.mark.parametrize(
    ("column", "said"), [("paht", "Did you mean `path`?"), ("n", "needs the type string")]
)
def test_a_path_column_must_hold_text(read, table, database, refusal, column, said):
    table("a", "id UInt8, n UInt8, path String", "(1, 1, '1/')")
    file = read(written(f"access: {{path_column: {column}}}"))
    (found,) = refusal(load_catalog, file, embedded_engine(), database=database)
    assert found.startswith("3: ")
    assert said in found
