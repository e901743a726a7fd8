"""A bound that is off by one shows in few graphs, so the tracing meets many, with no database."""

from gkg_mcp.pipeline.gfql.walk_pruning import Walks
from tests.gfql_oracle.evaluator import least
from tests.oracle.generate.dice import Dice

NODES = range(7)


def test_the_traced_hops_are_those_of_the_walks_listed_one_by_one():
    dice, found = Dice(0), 0
    for _ in range(1000):
        hops = [(dice.pick(NODES), edge, dice.pick(NODES)) for edge in range(dice.randint(5, 11))]
        starts, ends = ({*dice.some(NODES, 1, 3)} for _ in "12")
        fewest, most = sorted(dice.choices(range(5), k=2))
        walks = [one for one in listed(hops, starts, most) if len(one[1]) >= fewest]
        whole = [(start, taken) for start, taken, end in walks if end in ends]
        numbered = [pair for _, taken in whole for pair in enumerate(taken, 1)]
        found += bool(numbered)

        search = Walks(hops, starts, fewest, most)
        traced, case = search.to(ends & search.ends), (hops, starts, ends, fewest, most)

        assert search.ends == {end for _, _, end in walks}, case
        assert traced.starts == {start for start, _ in whole}, case
        assert traced.edges == least((hop[1], number) for number, hop in numbered), case
        assert traced.nodes == least((hop[2], number) for number, hop in numbered), case
    assert found > 400, "empty results agree too easily"


def listed(hops, starts, most):
    """Each walk of up to `most` hops, as its start, its hops and its end."""
    level = [(start, (), start) for start in starts]
    for _ in range(most + 1):
        yield from level
        level = [(s, (*taken, hop), hop[2]) for s, taken, e in level for hop in hops if hop[0] == e]
