"""Choosing the questions to ask of a graph, from its ontology alone."""

import re
from collections import Counter
from collections.abc import Iterator

from gkg_mcp.catalog.ontology import Entity, Ontology, Property
from gkg_mcp.schema.examples import property_roles as roles
from gkg_mcp.schema.examples.questions import (
    Count,
    Link,
    Listing,
    Neighbors,
    Pairs,
    Question,
    Ranking,
    Tally,
    Trend,
)

# PLACED_BY and IN_PROJECT lead from the many to the one. AUTHORED and CONTAINS lead the other way.
_LEADS_TO_OWNER = re.compile(r"^(in|on|at|by|of|for) |(^| )(in|on|at|by|of|for|to)$")


def questions(ontology: Ontology, ranked: list[Ranking] | None = None) -> list[Question]:
    """At most one of each kind, the best first. `ranked` is `rankings`, as the data orders them."""
    ranked = rankings(ontology) if ranked is None else ranked
    links = [one.link for one in ranked] or _links(ontology, is_one_to_one=True)
    entities = _entities(ontology, links)
    latest = [Pairs(link, time) for link in links if (time := roles.time_of(link.items))]
    kinds: list[Iterator[Question]] = [
        iter(ranked),
        iter(latest),
        (Tally(one, category) for one in entities if (category := roles.category_of(one))),
        (Trend(one, time) for one in entities if (time := roles.time_of(one))),
        _neighbors(ontology, entities),
        (Pairs(link, None) for link in sorted(links, key=_is_hard_to_read) if not latest),
        (Listing(one, roles.amount_of(one) or roles.time_of(one)) for one in entities),
        map(Count, entities),
    ]
    return [question for kind in kinds if (question := next(kind, None))]


def rankings(ontology: Ontology) -> list[Ranking]:
    """Each count along the many side of a relationship, the most promising first."""
    return [Ranking(link, _amount(link)) for link in _links(ontology)]


def central_entities(ontology: Ontology) -> list[Entity]:
    return _entities(ontology, _links(ontology))


def _links(ontology: Ontology, *, is_one_to_one: bool = False) -> list[Link]:
    pairs = Counter(frozenset((one.source, one.target)) for one in ontology.variants)
    links = []
    for one in ontology.variants:
        source, target = ontology.entities[one.source], ontology.entities[one.target]
        is_ambiguous = pairs[frozenset((one.source, one.target))] > 1
        if is_one_to_one or not one.one_per_source:
            links.append(Link(one, source, target, True, is_ambiguous))
        if not one.one_per_target:
            links.append(Link(one, target, source, False, is_ambiguous))
    degree = Counter(end for one in ontology.variants for end in (one.source, one.target))
    named = {name for name, entity in ontology.entities.items() if roles.name_of(entity)}
    summed = {name for name, entity in ontology.entities.items() if roles.amount_of(entity)}

    def promise(link: Link) -> tuple[int, ...]:
        """The best connected entities are the least likely to be empty."""
        owner, items = link.owner.name, link.items.name
        return (
            link.has_one_owner or link.from_source != _leads_to_owner(link),
            owner in named,
            owner != items,
            roles.is_person(link.owner),
            link.has_one_owner and items in summed,
            degree[owner] * degree[items],
        )

    return sorted(links, key=promise, reverse=True)


def _leads_to_owner(link: Link) -> bool:
    return bool(_LEADS_TO_OWNER.search(" ".join(roles.words_of(link.variant.type))))


def _amount(link: Link) -> Property | None:
    can_sum = link.has_one_owner and link.owner is not link.items
    return roles.amount_of(link.items) if can_sum else None


def _entities(ontology: Ontology, links: list[Link]) -> list[Entity]:
    ends = (end for link in links for end in (link.items, link.owner))
    return list(dict.fromkeys([*ends, *ontology.entities.values()]))


def _is_hard_to_read(link: Link) -> tuple[bool, bool]:
    return link.owner is link.items, not (roles.name_of(link.owner) and roles.name_of(link.items))


def _neighbors(ontology: Ontology, entities: list[Entity]) -> Iterator[Neighbors]:
    joined = {end for one in ontology.variants for end in (one.source, one.target)}
    for entity in entities:
        name, value = roles.name_of(entity), roles.known_name(entity)
        if name and value and entity.name in joined:
            yield Neighbors(entity, name, value)
