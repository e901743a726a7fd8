"""The JSON Schema of a graph file, for editors.

python -m gkg_mcp.catalog.graph_file.json_schema > config/schemas/graph_file.json
"""

import json
from typing import Any

from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue
from pydantic_core import core_schema

from gkg_mcp.catalog.graph_file.base_model import Section
from gkg_mcp.catalog.graph_file.entries import EdgeEntry, NodeEntry
from gkg_mcp.catalog.graph_file.reading import GraphFile

# What the key of an entry in a map stands for.
_ENTRIES: dict[str, tuple[str, type[Section]]] = {
    "nodes": ("label", NodeEntry),
    "edges": ("type", EdgeEntry),
}


class _AsWritten(GenerateJsonSchema):
    """Describes the forms that the models accept, not only the one that they keep."""

    def field_title_should_be_set(self, schema: object) -> bool:
        return False

    def str_schema(self, schema: core_schema.StringSchema) -> JsonSchemaValue:
        # An editor's YAML parser sees a number in `version: 1.0`, where ours sees text.
        return super().str_schema(schema) | {"type": ["string", "number", "boolean"]}

    def model_schema(self, schema: core_schema.ModelSchema) -> JsonSchemaValue:
        described = super().model_schema(schema)
        section: type[Section] = schema["cls"]
        keys, required = described["properties"], described.pop("required", [])
        for key in _ENTRIES.keys() & keys.keys():
            keys[key] = _list_or_map(keys[key]["items"], _spellings(*_ENTRIES[key]))
        for older, current in section.older_names.items():
            keys[older] = keys[current] | {"description": f"Another name of `{current}`."}
        unnamed = [key for key in required if (key, section) not in _ENTRIES.values()]
        if needed := [_spellings(key, section) for key in unnamed]:
            described["allOf"] = needed
        return described | {"patternProperties": {"^x-": True}, "additionalProperties": False}


def graph_file_schema() -> dict[str, Any]:
    schema = GraphFile.model_json_schema(schema_generator=_AsWritten)
    schema["properties"]["schemas"] |= _list_or_map({"$ref": "#"}, {"required": ["name"]})
    schema["allOf"] = [{"oneOf": [{"required": [key]} for key in ("graph_schema", "schemas")]}]
    return {"$schema": _AsWritten.schema_dialect, **schema}


def _list_or_map(entry: JsonSchemaValue, named: JsonSchemaValue) -> JsonSchemaValue:
    return {
        "type": ["array", "object", "null"],
        "items": entry | named,
        "additionalProperties": entry,
    }


def _spellings(key: str, section: type[Section]) -> JsonSchemaValue:
    names = [key, *(older for older, current in section.older_names.items() if current == key)]
    names += section.excused_by.get(key, ())
    return {"anyOf": [{"required": [name]} for name in names]} if names[1:] else {"required": names}


if __name__ == "__main__":
    print(json.dumps(graph_file_schema(), indent=2))
