"""The query language by brute force. It shares no code with the product, and checks no query."""

from tests.oracle.evaluator.aggregation import aggregation
from tests.oracle.evaluator.neighbors import neighbors
from tests.oracle.evaluator.paths import path_finding
from tests.oracle.evaluator.traversal import traversal

EVALUATORS = {each.__name__: each for each in (traversal, aggregation, path_finding, neighbors)}


def evaluate(graph, query):
    return EVALUATORS[query["query_type"]](graph, query)
