"""What writers who know Cypher, SQL or MongoDB reach for, and what to tell them instead."""


def _each(table: dict[str, str]) -> dict[str, str]:
    return {word: told for words, told in table.items() for word in words.split()}


_ON_NODE = 'It goes on a node: {"id": "n", "entity": ..., %s}.'
_OR = 'OR is "any_of": [{filters}, {filters}], beside the properties in "filters".'
_NOT = 'Negate with ne, not_in or is_not_null, or with "match": "absent" on a relationship.'

# For each kind of object: the key that was meant, or a sentence.
KEYS = {
    "query": _each(
        {
            "type kind": "query_type",
            "edges rels relations relationship links joins": "relationships",
            "entities vertices match pattern": "nodes",
            "sort sort_by order orderby": "order_by",
            "aggregate aggregates aggregation metrics": "aggregations",
            "top first take max_results": "limit",
            "filter filters where": _ON_NODE % '"filters": {property: value}',
            "columns select return returns fields properties": _ON_NODE % '"columns": [names]',
            "node_ids ids": _ON_NODE % '"node_ids": [keys]',
            "id entity label": 'Nodes go in a list: "nodes": [{"id": "n", "entity": ...}].',
            "offset skip page page_size next_offset": 'Page with "cursor": {"offset": 30}.',
            "count": 'Count with "aggregations": [{"count": alias}].',
            "distinct": 'Rows are distinct. For a property\'s values, use "group_by".',
            "from to max_depth rel_types": 'It goes inside "path" (or "neighbors").',
            "direction": 'It goes on a relationship or in "path". To sort down, write "-name".',
            "full_text dynamic_columns include_debug_sql": 'It goes inside "options".',
            "graph": 'It goes beside "query", not inside it.',
        }
    ),
    "nodes": _each(
        {
            "alias name as var variable": "id",
            "type label labels entity_type node_type kind table": "entity",
            "where filter conditions": "filters",
            "select return fields": "columns",
            "ids node_id key keys": "node_ids",
            "properties props": 'Use "filters" to test properties, and "columns" to show them.',
            "any_of": 'It goes inside "filters".',
            "optional match absent": 'Put "match": "optional" or "absent" on its relationship.',
            "limit order_by group_by": "It goes at the top of the query.",
        }
    ),
    "relationships": _each(
        {
            "source src start from_node": "from",
            "target dst end to_node": "to",
            "label name relationship rel_type rel_types edge": "type",
            "alias as": "id",
            "where filter": "filters",
            "depth max_depth min_depth length recursive": 'Write "hops": [min, max].',
            "optional required": 'Write "match": "optional".',
            "absent not exists negate exclude": 'Write "match": "absent".',
        }
    ),
    "path": _each(
        {
            "source start": "from",
            "target end": "to",
            "hops max_hops depth max_length": "max_depth",
            "types relationships relationship_types edge_types": "rel_types",
        }
    ),
    "neighbors": _each(
        {
            "from center centre id": "node",
            "type types relationships relationship_types edge_types": "rel_types",
            "depth hops max_depth max_hops": 'Neighbors are one edge away. A traversal has "hops".',
        }
    ),
    "group_by": _each(
        {
            "field column property": 'Write "alias.property", or {"key": "alias.property"}.',
            "bucket interval unit granularity by": "truncate",
            "name": "as",
        }
    ),
    "aggregations": _each(
        {
            "name label": "as",
            "mean average": "avg",
            "total": "sum",
            "distinct unique uniq": "count_distinct",
            "list array_agg group_concat": "collect",
            "op type fn func field column node target property": (
                'Write {"sum": "alias.property", "as": name}, with the function as the key.'
            ),
            "filter filters where": 'Filter the node, or test the result in "having".',
        }
    ),
    "cursor": _each({"limit size": "page_size", "next_offset skip start page": "offset"}),
    "id_range": _each({"min from gte": "start", "max to lte": "end"}),
}

OPERATORS = _each(
    {
        "= == equals equal is": "eq",
        "!= <> neq not_eq not_equals not_equal is_not not": "ne",
        "> after greater_than": "gt",
        ">= ge since from min start": "gte",
        "< before less_than": "lt",
        "<= le until to max end": "lte",
        "nin notin": "not_in",
        "one_of any": "in",
        "exists not_null": "is_not_null",
        "null missing": "is_null",
        "includes has search": "contains",
        "prefix": "starts_with",
        "suffix": "ends_with",
        "matches match =~ ~ regexp": "regex",
        "like ilike": "Use contains, starts_with or ends_with, with no % in the text.",
        "between range": 'Write {"gte": low, "lte": high}.',
        "not_contains not_like": "No operator negates a text test. Use ne or not_in.",
        "or any_of": _OR,
        "and all_of": 'Operators side by side must all hold: {"gte": 1, "lt": 5}.',
        "op operator value values": 'Write {operator: value}, such as {"gte": 1}.',
    }
)

FILTER_KEYS = _each(
    {
        "or anyof": _OR,
        "and all_of": "Filters side by side must all hold, so list them in one object.",
        "not none_of": _NOT,
        "property field column op operator": 'Write filters as {property: {"gte": value}}.',
        "node_ids id_range": 'It goes beside "filters", not inside.',
    }
)


def correction(word: str, table: dict[str, str]) -> str | None:
    told = table.get(word.lower().lstrip("$_"))
    return told if told is None or " " in told else f'Did you mean "{told}"?'
