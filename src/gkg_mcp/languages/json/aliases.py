"""The aliases of one query, and what `"alias.property"` means in it."""

from dataclasses import dataclass, field
from datetime import datetime

from gkg_mcp.catalog.ontology import Ontology
from gkg_mcp.errors import Code, QueryError
from gkg_mcp.languages.json.property_lookup import Attribute, EdgeElement, Element, NodeElement
from gkg_mcp.plan.problems import AlreadyReported, Problems, fitting, listing, shown


@dataclass(frozen=True)
class Aliases:
    """An alias whose own declaration is wrong stands for None. `absent` ones cannot be shown."""

    ontology: Ontology
    now: datetime
    problems: Problems = field(default_factory=Problems)
    elements: dict[str, Element | None] = field(default_factory=dict)
    absent: set[str] = field(default_factory=set)

    def declare(self, alias: str) -> None:
        if alias in self.elements:
            message = f"The alias {shown(alias)} is taken. Each node and relationship has its own."
            raise QueryError.of(Code.INVALID_QUERY, message)
        self.elements[alias] = None

    def element(self, alias: str) -> Element:
        if (found := fitting(alias, self.elements)) is None:
            raise self._unknown_alias(alias)
        if (element := self.elements[found]) is None:
            raise AlreadyReported
        return element

    def node(self, alias: str) -> NodeElement:
        if not isinstance(element := self.element(alias), NodeElement):
            message = f"{shown(alias)} is a relationship, and a node's alias is needed here."
            raise QueryError.of(Code.INVALID_QUERY, message)
        return element

    def resolve(self, path: str) -> tuple[Element, Attribute | None]:
        """What `"alias"` or `"alias.property"` names. With one alias, `"property"` will do."""
        alias, dot, name = path.partition(".")
        if not dot and len(self.elements) == 1 and not fitting(path, self.elements):
            only = self.element(next(iter(self.elements)))
            if fitting(path, only.names):
                return only, only.attribute(path)
        element = self.element(alias)
        if dot and isinstance(element, EdgeElement) and element.walked:
            message = (
                f"{shown(alias)} spans several hops, so it has no one edge to read a property of. "
                'Give it "filters", or write each hop as a relationship.'
            )
            raise QueryError.of(Code.INVALID_QUERY, message)
        return element, element.attribute(name) if dot else None

    def output(self, path: str) -> tuple[Element, Attribute | None]:
        """As `resolve`, for something that is sorted, grouped or aggregated."""
        element, attribute = self.resolve(path)
        self.check_present(element.alias)
        return element, attribute

    def check_present(self, alias: str) -> None:
        if alias in self.absent:
            raise QueryError.of(
                Code.INVALID_PATTERN,
                'This belongs to an "absent" relationship, so there is none to show, sort or '
                'aggregate. In "nodes", list the node to keep first and the absent one later.',
            )

    def _unknown_alias(self, written: str) -> QueryError:
        named = {alias: one for alias, one in self.elements.items() if "." not in alias}
        meant = [
            alias
            for alias, one in named.items()
            if isinstance(one, NodeElement) and fitting(written, [one.entity.name])
        ] or [
            f"{alias}.{name}"
            for alias, one in named.items()
            if one and (name := fitting(written, one.names))
        ]
        if meant:
            told = f"Did you mean {listing(map(shown, meant), ' or ', 120)}?"
        elif fitting(written, self.ontology.relationships):
            told = 'Give the relationship an "id", and use that.'
        else:
            told = f'Declare it in "nodes", or use one of: {listing(named, room=100)}.'
        message = f'Nothing in this query has the alias ("id") {shown(written)}. {told}'
        return QueryError.of(Code.UNKNOWN_ALIAS, message)


def element_key(element: Element) -> Attribute:
    """What a bare alias stands for where a value is needed."""
    if isinstance(element, NodeElement):
        return element.key
    message = f'Name a property of the relationship, as "alias.property": {listing(element.names)}.'
    raise QueryError.of(Code.INVALID_QUERY, message)
