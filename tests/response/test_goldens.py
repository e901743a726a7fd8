"""Each file in goldens/ is a response and the exact text of it in each format."""

import json
import re
from hashlib import sha256
from pathlib import Path

import pytest
import yaml
from jsonschema import Draft202012Validator

from gkg_mcp.assets import CONFIG, PROMPTS
from gkg_mcp.errors import Problem
from gkg_mcp.response import model
from gkg_mcp.response.formats import FORMATS, decode, encode, encode_error, format_version

HERE = Path(__file__).parent
GOLDENS = {p.stem: yaml.safe_load(p.read_bytes()) for p in sorted(HERE.glob("goldens/*.yaml"))}
SCHEMA = json.loads((CONFIG / "schemas/query_response.json").read_bytes())


def ref(entity, key):
    return model.NodeRef(entity, tuple(key) if isinstance(key, list) else key)


def build(given):
    keys = tuple(model.GroupColumn(**key) for key in given.get("group_columns", ()))
    node_keys = {key.name for key in keys if key.kind == "node"}
    return model.GraphResponse(
        given["query_type"],
        nodes=tuple(
            model.Node(*ref(node["type"], node["id"]), node.get("properties", {}))
            for node in given.get("nodes", ())
        ),
        edges=tuple(
            model.Edge(**edge | {end: ref(*edge[end]) for end in ("source", "target")})
            for edge in given.get("edges", ())
        ),
        group_columns=keys,
        columns=tuple(model.AggregateColumn(**column) for column in given.get("columns", ())),
        rows=tuple(
            {name: ref(*cell) if name in node_keys and cell else cell for name, cell in row.items()}
            for row in given.get("rows", ())
        ),
        order_by=tuple(given.get("order_by", ())),
        truncated=given.get("truncated", False),
        pagination=model.Pagination(**given["pagination"]) if "pagination" in given else None,
        sql=tuple(given.get("sql", ())),
        column_names=tuple(given.get("column_names", ())),
        notes=tuple(given.get("notes", ())),
    )


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("name", GOLDENS)
def test_a_response_is_written_byte_for_byte(name, format):
    assert encode(build(GOLDENS[name]["input"]), format) == GOLDENS[name][format]


@pytest.mark.parametrize("name", GOLDENS)
def test_raw_is_read_back_whole_and_fits_the_schema(name):
    golden = GOLDENS[name]
    Draft202012Validator(SCHEMA).validate(json.loads(golden["raw"]))
    for format in FORMATS:
        assert encode(decode(golden["raw"]), format) == golden[format]


@pytest.mark.parametrize("name", GOLDENS)
def test_goon_is_read_back_whole(name):
    assert encode(decode(GOLDENS[name]["goon"])) == GOLDENS[name]["goon"]


@pytest.mark.parametrize("format", FORMATS)
def test_a_golden_changes_only_with_the_version_of_its_format(format):
    """A new golden adds its digest. A changed one needs a new version, with digests of its own."""
    recorded = json.loads((HERE / "digests.json").read_bytes())[format]
    digests = {name: sha256(it[format].encode()).hexdigest()[:16] for name, it in GOLDENS.items()}
    version = format_version(format)
    assert version == max(recorded, key=lambda it: [*map(int, it.split("."))])
    assert digests == recorded[version], f"Raise config/{format.upper()}_OUTPUT_FORMAT_VERSION."


def test_the_schema_is_named_after_the_major_version():
    Draft202012Validator.check_schema(SCHEMA)
    assert SCHEMA["$id"] == f"schemas/query_response/v{format_version('raw').split('.')[0]}"


def test_the_schema_takes_an_error_and_refuses_a_numeric_id():
    validator = Draft202012Validator(SCHEMA)
    assert validator.is_valid(json.loads(encode_error([Problem("timeout", "Slow.")], "raw")))
    assert not validator.is_valid(json.loads(GOLDENS["one_node"]["raw"].replace('"9"', "9")))


@pytest.mark.parametrize("page", [CONFIG.parent / "docs/responses.md", PROMPTS / "goon_guide.md"])
def test_the_examples_in_the_docs_are_what_the_encoders_write(page):
    text = page.read_text(encoding="utf-8")
    examples = re.findall(r"```\n(@(?:header|rows).*?)```|```json\n(.*?)```", text, re.DOTALL)
    assert examples
    for goon, raw in examples:
        if goon:
            named, response = re.search(r"^layout:(.+)", goon, re.MULTILINE), decode(goon)
            assert encode(response, "goon", named and named[1]) == goon
        else:  # RAW follows the same response in GOON
            assert json.loads(raw) == json.loads(encode(response, "raw"))
