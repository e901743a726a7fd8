"""What to write where an item of `WITH` or `RETURN`, or its order, uses a name out of sight.

Each function gives, by name, the sentence that follows "The variable is not defined here."
"""

from collections.abc import Iterator, Sequence

from gkg_mcp.languages.cypher import syntax
from gkg_mcp.languages.cypher.environment import Environment
from gkg_mcp.languages.cypher.expressions.aggregates import aggregates_in
from gkg_mcp.plan.problems import clip


def for_aliases(clause: syntax.Projection, before: Environment) -> dict[str, str]:
    return {
        item.name: "An item cannot use an alias of its own clause. Define it first, in "
        f"WITH ..., {before.written(item.expression)} AS {clip(item.name)}."
        for item in clause.items
        if item.aliased and item.name not in before.names.keys() | before.dropped
    }


def for_grouping(item: syntax.Item, before: Environment) -> dict[str, str]:
    """For the variables that stand beside an aggregate, and not in it."""
    calls = list(aggregates_in(item))
    reads = [read for read in _reads(item.expression, calls) if read[0] in before.names]
    if not calls or not reads:
        return {}
    whole = {name for name, part in reads if isinstance(part, syntax.Name)}
    keys = dict.fromkeys(
        clip(name) if name in whole else _with_alias(part, before) for name, part in reads
    )
    told = (
        "Only a grouping key can stand beside an aggregate. First write "
        f"WITH {', '.join(keys)}, {before.written(calls[0])} AS total, and then use those names."
    )
    return dict.fromkeys((name for name, _ in reads), told)


def for_order(clause: syntax.Projection, before: Environment) -> dict[str, str]:
    """For the variables that an aggregate or `DISTINCT` has dropped."""
    return {
        name: "Past an aggregate or DISTINCT, ORDER BY sees only the listed items. Add "
        + (
            f"{before.written(part)} to RETURN."
            if clause.final
            else f"{_with_alias(part, before)} to WITH."
        )
        for key in clause.order
        for name, part in _reads(key.expression)
        if name in before.names
    }


def _with_alias(part: syntax.Syntax, env: Environment) -> str:
    alias = f" AS {env.written(part.name)}" if isinstance(part, syntax.Lookup) else ""
    return env.written(part) + alias


def _reads(
    tree: syntax.Syntax, skipped: Sequence[syntax.Syntax] = ()
) -> Iterator[tuple[str, syntax.Syntax]]:
    """Each variable, with its property if one is taken."""
    match tree:
        case syntax.Name(name) | syntax.Lookup(syntax.Name(name)):
            yield name, tree
        case _ if not any(tree is one for one in skipped):
            for child in tree.children():
                yield from _reads(child, skipped)
