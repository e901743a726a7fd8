"""Every query in the README, the docs and the prompts runs on the demo graph.

A `goon` block right after a query is its response; a line of `...` there stands for any lines.
"""

import json
import re
from pathlib import Path

import pytest

from gkg_mcp import open_graph
from gkg_mcp.errors import Code, GkgError
from gkg_mcp.languages.cypher.expressions.aggregates import AGGREGATES, OFFSETS, RANKS
from gkg_mcp.languages.cypher.expressions.functions import FUNCTIONS
from gkg_mcp.plan.keywords import Bucket, Function, Operator
from gkg_mcp.response.formats import encode_error
from gkg_mcp.schema import TOPICS

ROOT = Path(__file__).parents[1]
PAGES = [
    ROOT / "README.md",
    *sorted(ROOT.glob("docs/**/*.md")),
    *sorted(ROOT.glob("prompts/**/*.md")),
]
EXAMPLE = re.compile(
    r"^```(?P<language>json|cypher)\n(?P<query>(?:(?!```).*\n)+)```"
    r"(?:\s*^```goon\n(?P<shown>(?:(?!```).*\n)+)```)?",
    re.MULTILINE,
)


def read(name):
    return (ROOT / name).read_text(encoding="utf-8")


def is_query(block):
    """Judged by its text, so that a query with broken JSON fails instead of going unseen."""
    gfql = re.match(r'\{"type": ?"(Chain|Let|Node|Edge|Call)"', block)
    return bool(gfql) or ('"entity"' in block and not re.search(r'"(edges|checks)"\s*:', block))


def examples():
    for page in PAGES:
        text = read(page)
        for found in EXAMPLE.finditer(text):
            if ":Definition" in found["query"]:
                continue  # the demo has no code, so tests/importers/git/code runs these
            if found["language"] == "cypher" or is_query(found["query"]):
                line = text.count("\n", 0, found.start()) + 1
                place = f"{page.relative_to(ROOT).as_posix()}:{line}"
                yield pytest.param(found["language"], found["query"], found["shown"], id=place)


def with_gaps_filled(shown, text):
    pattern = "".join(
        r"(?:.*\n)*" if line == "..." else f"{re.escape(line)}\n" for line in shown.splitlines()
    )
    return text if re.fullmatch(pattern, text) else shown


@pytest.fixture(scope="module")
def demo():
    with open_graph("demo") as graph:
        yield graph


@pytest.mark.parametrize(("language", "query", "shown"), list(examples()))
def test_an_example_gives_rows_or_the_response_that_is_shown(demo, language, query, shown):
    if language == "json":
        query = json.loads(query)
    if shown is None:
        assert demo.query(query).row_count > 0
        return
    try:
        text = demo.query(query).text
    except GkgError as error:
        text = encode_error(error.problems)
    text = text.rstrip("\n") + "\n"
    assert text == with_gaps_filled(shown, text)


def test_every_topic_is_a_page_with_an_example():
    pages = {page.stem: page for page in ROOT.glob("prompts/topics/*.md")}
    assert set(pages) == set(TOPICS) - {"json"}  # which is the grammar
    assert all(EXAMPLE.search(read(page)) for page in pages.values())


@pytest.mark.parametrize("word", [*Operator, *Function, *Bucket, *TOPICS], ids=str)
def test_the_manual_has_every_word_of_the_language(word):
    assert f"`{word}`" in read("docs/queries.md")


@pytest.mark.parametrize(
    ("topic", "words"), [("filters", [*Operator]), ("aggregation", [*Function, *Bucket])]
)
def test_a_topic_has_every_word_that_belongs_to_it(topic, words):
    assert set(words) <= set(re.findall(r"\w+", read(f"prompts/topics/{topic}.md")))


def test_the_manual_lists_just_the_functions_that_cypher_has():
    section = read("docs/cypher.md").partition("\n## Functions")[2].partition("\n## ")[0]
    listed = set()
    for row in re.findall(r"^\|.*", section.lower(), re.MULTILINE):
        # `date`, with `.truncate` in its row, stands for `date.truncate` too.
        names, endings = re.findall(r"`(\w[\w.]*)`", row), re.findall(r"`(\.\w+)`", row)
        owners = re.findall(r"`(\w+)`", row.partition("`.")[0])
        listed |= {*names, *(owner + ending for owner in owners for ending in endings)}
    only_refused = {name for name in FUNCTIONS if name.split(".")[0] in ("time", "localtime")}
    assert listed == {*FUNCTIONS, *AGGREGATES, *RANKS, *OFFSETS} - only_refused


def test_the_error_codes_and_their_rows_are_the_same():
    codes = read("docs/responses.md").partition("\n## Error codes")[2]
    rows = re.findall(r"^\| `(\w+)` \|", codes, re.MULTILINE)
    assert sorted(rows) == sorted(Code)


def anchors(page):
    prose = re.sub(r"^```.*?^```", "", read(page), flags=re.MULTILINE | re.DOTALL)
    headings = re.findall(r"^#+ (.*)", prose, re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_leads_to_a_file_and_its_heading():
    broken = []
    for page in PAGES:
        for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", read(page)):
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {path}#{anchor}")
    assert broken == []


def test_the_tour_names_only_files_that_exist():
    paths = set(re.findall(r"`(\w+/[a-z_/.]*)`", read("docs/architecture.md")))
    found = {path for path in paths for top in (".", "src/gkg_mcp") if (ROOT / top / path).exists()}
    assert paths
    assert found == paths
