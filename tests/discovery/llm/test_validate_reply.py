import re

import pytest

from gkg_mcp.assets import Prompts
from gkg_mcp.discovery.llm.sql_allowlist import FUNCTIONS, why_refused
from gkg_mcp.discovery.llm.validate_reply import validated
from gkg_mcp.engine.embedded.engine import embedded_engine
from gkg_mcp.engine.protocol import Statement
from gkg_mcp.errors import GraphFileError

COLUMNS = ["id", "name", "first name", "select", "from", "users", "file"]
NODE = "label: A, table: t, node_id: id"
EDGE = "type: E, table: t, from_node: A, to_node: A, from_id: id, to_id: id"
READ = "\"file('a.txt')\""


def file_of(node="", edge="", schema="", top=""):
    nodes, edges = f"[{{{NODE}, {node}}}]", f"[{{{EDGE}, {edge}}}]"
    return f"{top}\ngraph_schema: {{nodes: {nodes}, edges: {edges}, {schema}}}"


@pytest.fixture
def vet(tmp_path):
    return lambda text: validated(text, {"t": COLUMNS}, tmp_path / "reply.yaml")


@pytest.mark.parametrize(
    "text",
    [
        "first name",
        "concat(`first name`, ' from (select) -- ', \"from\")",
        "id NOT IN (1, -2.5) AND (name IS NOT NULL OR name in ('a', 'it\\'s'))",
        "CASE WHEN id > 1 THEN COALESCE(name, '') ELSE NULL END",
    ],
)
def test_an_expression_over_its_own_row_is_allowed(text):
    assert why_refused(text, COLUMNS) is None


@pytest.mark.parametrize(
    "text",
    [
        "file('a.txt')",
        "`file`('a.txt')",
        "\"file\" ('a.txt')",
        "file/**/('a.txt')",
        "lower(file\n('a.txt'))",
        "dictGet('d', 'a', id)",
        "joinGet('j', 'a', id)",
        "getSetting('a')",
        "(select name from users)",
        "(SELECT 1)",
        "id IN users",
        "id IN (users)",
        "id IN (`users`)",
        "id GLOBAL IN (1)",
        "in(id, users)",
        "other.users",
        "users.name",
        "current_user",
        "name -- '\n, file('a.txt') --'",
        "$$'$$ || file('a.txt') || $$'$$",
        "‘'’ || file('a.txt') || ‘'’",
        "id) UNION ALL (id",
        "name users",
        "{a:Identifier}",
        "id; id",
        "'open",
    ],
)
def test_an_expression_that_could_reach_further_is_refused(text):
    assert why_refused(text, COLUMNS)


def test_every_allowed_function_is_one_of_clickhouses():
    known = embedded_engine().select(Statement("SELECT lower(name) FROM system.functions"))
    assert {name.lower() for name in FUNCTIONS} <= {name for (name,) in known}


@pytest.mark.parametrize(
    ("text", "named"),
    [
        (file_of(top="tables_from: demo"), "`tables_from`"),
        (file_of(top="security: {jwt: {}}"), "`security`"),
        (file_of(top="schemas: []"), "`schemas`"),
        (file_of(schema="database: system"), "`database`"),
        (file_of(node="database: system"), "`database`"),
        (file_of(node="source: a.csv"), "`source`"),
        (file_of(edge="source: 'table_function:numbers(1)'"), "`source`"),
        (file_of(node="<<: {source: a.csv}"), "`source`"),
        (file_of(node="view_parameters: [a]"), "`view_parameters`"),
        (file_of(node="auto_discover_columns: true"), "`auto_discover_columns`"),
        (file_of(node="access: {public: true}"), "`access`"),
        (file_of(edge="constraints: from.a = to.a"), "`constraints`"),
        (file_of(node="property_types: {id: Dynamic}"), "`Dynamic`"),
        (file_of(node="description: &a x, domain: *a"), "alias"),
        (file_of().replace("table: t", "table: system.users"), "not one of the tables"),
        (file_of().replace("node_id: id", f"id_column: {READ}"), "`file`"),
        (file_of().replace("to_id: id", f"to_id: [id, {READ}]"), "`file`"),
        (file_of(edge=f"edge_id: {READ}, property_mappings: {{{READ}: id}}"), "`file`"),
        *((file_of(node=f"{key}: {READ}"), "`file`") for key in ("filter", "label_column")),
        *(
            (file_of(node=f"{key}: {{a: {READ}}}"), "`file`")
            for key in ("property_mappings", "from_properties", "to_node_properties")
        ),
        *(
            (file_of(edge=f"{key}: {READ}"), "`file`")
            for key in ("filter", "edge_id", "type_column", "from_label_column", "to_label_column")
        ),
        ("I cannot help with that.", "not a graph file"),
        ("", "empty"),
    ],
)
def test_a_reply_that_reaches_past_its_tables_is_refused(vet, text, named):
    with pytest.raises(GraphFileError, match=re.escape(named)):
        vet(text)


def test_the_file_is_found_among_prose(vet):
    assert len(vet(f"Here it is:\n```yaml\n{file_of()}\n```\nDone.").entries) == 2


def test_the_example_in_the_prompt_passes(tmp_path):
    columns = {"authors": ["id", "full_name"], "books": ["id", "title", "pp", "author_id"]}
    assert len(validated(Prompts().read("discovery/rules"), columns, tmp_path / "a").entries) == 3
