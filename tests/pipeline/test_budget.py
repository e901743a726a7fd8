"""A response keeps to its token budget, and a caller who follows `next_offset` loses nothing."""

import pytest

from gkg_mcp.engine.embedded.engine import embedded_engine
from gkg_mcp.pipeline.stages import Pipeline
from gkg_mcp.response.formats import decode
from gkg_mcp.response.token_counting import count_tokens
from tests.pipeline.sketch import ask, sketched

BOOKS = list(range(1, 25))
# One is heavy in tokens, and the other in bytes for each token.
HUGE = {9: "語り手 " * 3000, 17: " responsibilities" * 3000}
SHELF, BOOK = {"id": "s", "entity": "Shelf"}, {"id": "b", "entity": "Book"}
PATTERN = {"nodes": [SHELF, BOOK], "relationships": [{"type": "HOLDS", "from": "s", "to": "b"}]}
QUERIES = {
    "traversal": PATTERN,
    "aggregation": PATTERN
    | {"group_by": ["b"], "aggregations": [{"collect": "b.blurb"}], "order_by": "b"},
    "path_finding": {"nodes": [SHELF, BOOK], "path": {"type": "shortest", "from": "s", "to": "b"}},
    "neighbors": {"nodes": [SHELF], "neighbors": {}},
}


@pytest.fixture(scope="module")
def pipeline():
    books = {f"Book:{n}": {"name": f"Volume {n}", "blurb": HUGE.get(n, "Short.")} for n in BOOKS}
    with sketched(f"Shelf:1 HOLDS {' '.join(books)}", books) as catalog:
        yield Pipeline(catalog, embedded_engine())


def pages(pipeline, query, **output):
    """Each text that a caller gets who does as the header says."""
    for _ in BOOKS:
        text = ask(pipeline, query, **output).text
        yield text
        page = decode(text).pagination
        if not (page and page.has_more):
            return
        query = query | {"cursor": {"offset": page.next_offset}}
    pytest.fail("there are more pages than rows")


def books_in(text):
    response = decode(text)
    ends = [row["b"] for row in response.rows] or [edge.target for edge in response.edges]
    return [end.id for end in ends] or [node.id for node in response.nodes]


@pytest.mark.parametrize("kind", QUERIES)
@pytest.mark.parametrize(
    ("format", "full_text", "budget"),
    [("goon", False, 250), ("goon", True, 400), ("raw", False, 500)],
)
def test_following_next_offset_shows_each_row_once(pipeline, kind, format, full_text, budget):
    query = QUERIES[kind] | {"options": {"full_text": full_text}}
    texts = list(pages(pipeline, query, format=format, max_tokens=budget))
    assert len(texts) > 1
    assert [book for text in texts for book in books_in(text)] == BOOKS
    assert max(map(count_tokens, texts)) <= budget
    assert max(len(text.encode()) for text in texts) <= 5 * budget


@pytest.mark.parametrize("kind", QUERIES)
def test_a_budget_that_is_not_reached_changes_nothing(pipeline, kind):
    whole = ask(pipeline, QUERIES[kind]).text
    assert books_in(whole) == BOOKS
    assert ask(pipeline, QUERIES[kind], max_tokens=100_000).text == whole
