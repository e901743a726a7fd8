"""The kinds of example question, each with its wording in plain words."""

from dataclasses import dataclass

from inflection import pluralize

from gkg_mcp.catalog.ontology import Entity, Property, Variant
from gkg_mcp.catalog.types import TIMES
from gkg_mcp.schema.examples.property_roles import words_of


@dataclass(frozen=True)
class Link:
    """A relationship, read from the `owner` that has many `items`: a customer and its orders.

    It `is_ambiguous` when another relationship joins the same two entities.
    """

    variant: Variant
    owner: Entity
    items: Entity
    from_source: bool
    is_ambiguous: bool

    @property
    def has_one_owner(self) -> bool:
        """Only then is an item's amount counted once in a sum."""
        return self.variant.one_per_target if self.from_source else self.variant.one_per_source

    @property
    def aside(self) -> str:
        """The relationship's name in brackets, where the entities alone do not tell it."""
        is_needed = self.is_ambiguous or self.owner is self.items
        return f" ({singular(self.variant.type).removeprefix('has ')})" if is_needed else ""


@dataclass(frozen=True)
class Ranking:
    link: Link
    amount: Property | None

    def __str__(self) -> str:
        link = self.link
        owners, items = plural(link.owner.name), plural(link.items.name)
        if link.owner is link.items:
            verb = "link to" if link.from_source else "are linked from"
            return f"Which {owners} {verb} the most {items}{link.aside}?"
        total = (
            f", and what is the sum of their {singular(self.amount.name)}" if self.amount else ""
        )
        return f"Which {owners} have the most {items}{link.aside}{total}?"


@dataclass(frozen=True)
class Pairs:
    """Some items with their owners: the latest, if there is a `time`."""

    link: Link
    time: Property | None

    def __str__(self) -> str:
        link = self.link
        items, owners = plural(link.items.name), plural(link.owner.name)
        if self.time:
            return f"What are the latest {items}, and their {owners}{link.aside}?"
        return f"Which {items} go with which {owners}{link.aside}?"


@dataclass(frozen=True)
class Tally:
    entity: Entity
    category: Property

    def __str__(self) -> str:
        nodes = plural(self.entity.name)
        return f"How many {nodes} are there of each {singular(self.category.name)}?"


@dataclass(frozen=True)
class Trend:
    entity: Entity
    time: Property

    def __str__(self) -> str:
        nodes = plural(self.entity.name)
        return f"How many {nodes} are there for each month ({singular(self.time.name)})?"


@dataclass(frozen=True)
class Neighbors:
    entity: Entity
    name: Property
    value: str

    def __str__(self) -> str:
        return f"What is the {singular(self.entity.name)} {self.value!r} connected to?"


@dataclass(frozen=True)
class Listing:
    """Some nodes: those with the greatest `order`, if there is one."""

    entity: Entity
    order: Property | None

    def __str__(self) -> str:
        nodes = plural(self.entity.name)
        if self.order:
            most = "latest" if self.order.type.kind in TIMES else "greatest"
            return f"Which {nodes} have the {most} {singular(self.order.name)}?"
        return f"What are some of the {nodes}?"


@dataclass(frozen=True)
class Count:
    entity: Entity

    def __str__(self) -> str:
        return f"How many {plural(self.entity.name)} are there?"


Question = Ranking | Pairs | Tally | Trend | Neighbors | Listing | Count


def singular(name: str) -> str:
    """Only letters, digits and spaces are kept, so the words are harmless wherever they go."""
    return " ".join(words_of(name)) or "node"


def plural(name: str) -> str:
    return pluralize(singular(name))
