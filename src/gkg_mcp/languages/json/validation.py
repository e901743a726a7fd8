"""Validates a query against the ontology, which gives its pattern."""

from collections.abc import Callable
from datetime import datetime

from gkg_mcp.catalog.ontology import Ontology
from gkg_mcp.errors import Code, QueryError
from gkg_mcp.languages.json.aliases import Aliases, element_key
from gkg_mcp.languages.json.filters import FilterReader
from gkg_mcp.languages.json.match_pattern import read_pattern
from gkg_mcp.languages.json.order_and_paging import read_order, read_page
from gkg_mcp.languages.json.output_columns import read_outputs
from gkg_mcp.languages.json.paths_and_neighbors import read_neighborhood, read_path_search
from gkg_mcp.languages.json.property_lookup import Attribute
from gkg_mcp.languages.json.request_model import Query
from gkg_mcp.plan.keywords import QueryType
from gkg_mcp.plan.pattern import Aggregation, Options, Order, Page, Pattern, Traversal
from gkg_mcp.plan.problems import Problems

_MATCHING = (QueryType.TRAVERSAL, QueryType.AGGREGATION)
_BELONGS_TO = {
    "relationships": _MATCHING,
    "order_by": _MATCHING,
    "group_by": (QueryType.AGGREGATION,),
    "aggregations": (QueryType.AGGREGATION,),
    "having": (QueryType.AGGREGATION,),
    "path": (QueryType.PATH_FINDING,),
    "neighbors": (QueryType.NEIGHBORS,),
}


def validate(query: Query, ontology: Ontology, now: datetime) -> Pattern:
    aliases = Aliases(ontology, now)
    _check_keys(query, aliases.problems)
    page = read_page(query.limit, query.cursor, aliases.problems)
    options = query.options.resolved()
    readers: dict[QueryType, Callable[[Query, Aliases, Page, Options], Pattern]] = {
        QueryType.TRAVERSAL: _traversal,
        QueryType.AGGREGATION: _aggregation,
        QueryType.PATH_FINDING: read_path_search,
        QueryType.NEIGHBORS: read_neighborhood,
    }
    with aliases.problems.at(""):
        pattern = readers[query.query_type](query, aliases, page, options)
    aliases.problems.refuse()
    return pattern


def _check_keys(query: Query, problems: Problems) -> None:
    for key, types in _BELONGS_TO.items():
        if getattr(query, key) and query.query_type not in types:
            message = f'"{key}" is for the query_type {" or ".join(types)}, not {query.query_type}.'
            fix = 'Use "rel_types"' if key == "relationships" else "Drop it"
            problems.add(Code.INVALID_QUERY, f"{message} {fix}, or change the type.", key)


def _traversal(query: Query, aliases: Aliases, page: Page, options: Options) -> Traversal:
    def attribute(path: str) -> Attribute:
        element, named = aliases.output(path)
        return named or element_key(element)

    root, nodes, links = read_pattern(query, aliases)
    terms = [] if query.aggregations else query.order_by  # those may name the stray aggregates
    order, names = read_order(terms, attribute, aliases.problems)
    return Traversal(root, tuple(nodes), tuple(links), order, names, page, options)


def _aggregation(query: Query, aliases: Aliases, page: Page, options: Options) -> Aggregation:
    root, _, _ = read_pattern(query, aliases)
    if not query.aggregations and not query.group_by:
        message = 'An aggregation needs "aggregations", such as [{"count": alias}], or "group_by".'
        raise QueryError.of(Code.INVALID_QUERY, message, "aggregations")
    outputs = read_outputs(query, aliases)
    reader = FilterReader(outputs.attribute, outputs.attribute, aliases.problems, aliases.now)
    having = reader.read(query.having, "having")
    order, _ = read_order(query.order_by, outputs.attribute, aliases.problems)
    if outputs.aggregates and not order:
        order = (Order(outputs.columns[outputs.aggregates[0].name].fields[0], descending=True),)
    groups, aggregates = tuple(outputs.groups), tuple(outputs.aggregates)
    return Aggregation(root, groups, aggregates, having, order, page, options)
