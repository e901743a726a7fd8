"""No text makes the parser or the resolver fail with anything but an error that has a place.

CYPHER_FUZZ sets how many texts of each kind are tried.
"""

import os
import re
from datetime import UTC, datetime
from itertools import pairwise
from pathlib import Path
from random import Random

import pytest
import yaml

from gkg_mcp import GkgError
from gkg_mcp.languages.cypher.planner import plan_cypher

COUNT = int(os.environ.get("CYPHER_FUZZ", "700"))
PARAMETERS = {"n": 2, "t": "a", "l": [1, None], "m": {"a": [{}]}, "f": float("inf"), "z": None}
VALID = [
    re.findall(r"'[^']*'|\$?\w+(?:\.\d+)?|\.\.|<>|[<>]=|=~|\S", case["query"])
    for file in sorted(Path(__file__).with_name("cases").glob("*.yaml"))
    for case in yaml.safe_load(file.read_text(encoding="utf-8")).values()
]
ODD = [*"'\"`\\$#@\0\n\ud800é٣²😀", "/*", "//", "``", "1e999", "1e-999", "0x", "9" * 90, "'\\u12'"]
TOKENS = sorted({token for query in VALID for token in query}) + ODD
FUNCTIONS = sorted(
    {one for query in VALID for one, then in pairwise(query) if then == "(" and one.islower()}
)
VALUES = """p r q path rs p.name p.age p.born p.seen p.tags t.budget t
    null true 0 -1 2.5 1e308 '' 'a' '2020-01-01' []
    [1,'a'] {} {a:1} 99999999999999999999 $n $t $l $m $f $z""".split()  # noqa: SIM905
FORMS = [
    *(f"(_ {one} _)" for one in ["STARTS WITH", *"+ - * / % ^ || = <> < IN AND XOR =~".split()]),  # noqa: SIM905
    "(-_)", "(NOT _)", "(_ IS NULL)", "(_).a", "(_).year", "(_)[_]", "(_)[_.._]", "(_):Person",
    "[_, _]", "{a: _}", "p {.*, a: _}", "CASE _ WHEN _ THEN _ ELSE _ END", "[x IN _ | _]",
    "[p IN _ WHERE _]", "any(p IN _ WHERE _)", "reduce(p = _, q IN _ | _)", "collect(DISTINCT _)",
    "EXISTS { (p)--(x) WHERE _ }", "COLLECT { RETURN _ AS x UNION RETURN _ AS x }",
    "COUNT { UNWIND _ AS p MATCH (p) }", "[(p)-->({name: _}) | _]", "sum(_) OVER (ORDER BY _)",
    "[x IN _ WHERE (p)-->() | _]", "reduce(s = 0, x IN [0.5] | s + x + _)",
]  # fmt: skip
CLAUSES = [
    "WHERE _ RETURN 1", "RETURN _", "RETURN DISTINCT p, _ ORDER BY _", "RETURN count(*), _ LIMIT _",
    "UNWIND _ AS x RETURN x", "WITH _ AS x, _ AS y MATCH (x)-[y]->() RETURN *",
    "CALL (*) { RETURN _ AS x } RETURN x",
]  # fmt: skip
START = "MATCH path = (p:Person)-[rs:KNOWS*..2]->(q)-[r]->(t:Team) "


def random_tokens(random):
    start = random.choice(["", "MATCH", "RETURN", "MATCH (p) WHERE", "MATCH (p)-["])
    return " ".join([start, *random.choices(TOKENS, k=random.randrange(12))])


def mutated(random):
    tokens = list(random.choice(VALID))
    for _ in range(random.randint(1, 2)):
        at, other = random.randrange(len(tokens) + 1), random.choice(VALID)
        piece = other[random.randrange(len(other)) :][: random.randint(1, 8)]
        new = random.choice([[], [random.choice(TOKENS)], [random.choice(VALUES)], piece])
        tokens[at : at + random.randrange(3)] = new
    return " ".join(tokens)


def well_formed(random):
    """It parses, so every mixture of types reaches the resolver."""

    def filled(form, depth):
        return re.sub(r"\b_\b", lambda _: expression(depth), form)

    def expression(depth):
        if random.random() < depth / 3:
            return random.choice(VALUES)
        call = f"{random.choice(FUNCTIONS)}({', '.join('_' * random.choice([1, 1, 2, 3]))})"
        return filled(random.choice([call, random.choice(FORMS)]), depth + 2)

    return START + filled(random.choice(CLAUSES), 0)


def deep_or_huge(random):
    size = random.choice([5, 15, 30, 75, 400, 3000, 20_000])
    if random.random() < 0.3:
        tokens = random.choice(VALID)
        at = random.randrange(len(tokens))
        repeated = tokens[at : at + random.randint(1, 6)] * size
        return " ".join([*tokens[:at], *repeated, *tokens[at:]])
    pieces = re.split(r"\b_\b", random.choice(FORMS))
    at, value = random.randrange(1, len(pieces)), random.choice(VALUES)
    before, after = value.join(pieces[:at]), value.join(pieces[at:])
    if random.random() < 0.3:
        again = f"WITH p, q, r, t, {before}v{after} AS v "
        return f"{START}WITH *, {value} AS v {again * size}RETURN v"
    return f"{START}RETURN {before * size}{value}{after * size}"


@pytest.mark.parametrize(
    ("generate", "share"), [(random_tokens, 1), (mutated, 1), (well_formed, 1), (deep_or_huge, 0.1)]
)
def test_any_text_is_planned_or_refused_with_a_place(company, generate, share):
    random, ontology, now = Random(15), company.ontology(), datetime(2026, 1, 1, tzinfo=UTC)
    for _ in range(int(COUNT * share)):
        text = generate(random)
        try:
            plan_cypher(text, PARAMETERS, ontology, now)
        except GkgError as error:
            refusal = str(error)
        except Exception as error:
            raise AssertionError(ascii(text[:2000])) from error
        else:
            continue
        assert re.match(r"line \d+, column \d+: \S", refusal), ascii(text[:2000])
        assert len(refusal.encode()) < 500, ascii(text[:2000])
