"""A response keeps to its token budget, and a caller who follows `next_offset` loses nothing."""

import pytest

from gkg_mcp.engine.embedded.engine import embedded_engine
from gkg_mcp.pipeline.stages import Pipeline
from gkg_mcp.pipeline.token_budget import fit
from gkg_mcp.response.formats import decode
from gkg_mcp.response.model import GraphResponse
from gkg_mcp.response.token_counting import count_tokens, fits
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


@pytest.mark.parametrize("budget", [100, 700, 3000, 10**6])
@pytest.mark.parametrize(
    "words",
    [[1] * 2000, [0] * 1500 + [40] * 100, [30] * 20 + [0] * 1500, [1] * 90 + [5000] + [1] * 600],
    ids=["even", "long at the end", "long at the start", "one very long"],
)
def test_as_many_rows_are_kept_as_fit_however_uneven_they_are(words, budget):
    rows = tuple({"line": "word " * count + ";"} for count in words)

    def first_rows(count):
        return GraphResponse("table", rows=rows[:count])

    def write(response):
        return "".join(row["line"] for row in response.rows)

    _, text, kept = fit(first_rows, len(rows), write, budget)
    assert text == write(first_rows(kept))
    assert fits(text, budget)
    assert kept == len(rows) or not fits(write(first_rows(kept + 1)), budget)
