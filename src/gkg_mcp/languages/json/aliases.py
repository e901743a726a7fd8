"""The aliases of one query, and what `"alias.property"` means in it."""

from dataclasses import dataclass, field
from datetime import datetime

from gkg_mcp.catalog.ontology import Ontology
from gkg_mcp.errors import Code, QueryError
from gkg_mcp.languages.json.property_lookup import Attribute, EdgeSubject, NodeSubject, Subject
from gkg_mcp.plan.problems import AlreadyReported, Problems, fitting, listing, shown


@dataclass(frozen=True)
class Scope:
    """An alias whose own declaration is wrong stands for None. `absent` ones cannot be shown."""

    ontology: Ontology
    now: datetime
    problems: Problems = field(default_factory=Problems)
    subjects: dict[str, Subject | None] = field(default_factory=dict)
    absent: set[str] = field(default_factory=set)

    def declare(self, alias: str) -> None:
        if alias in self.subjects:
            message = f"The alias {shown(alias)} is taken. Each node and relationship has its own."
            raise QueryError.of(Code.INVALID_QUERY, message)
        self.subjects[alias] = None

    def subject(self, alias: str) -> Subject:
        if (found := fitting(alias, self.subjects)) is None:
            raise self._unknown_alias(alias)
        if (subject := self.subjects[found]) is None:
            raise AlreadyReported
        return subject

    def node(self, alias: str) -> NodeSubject:
        if not isinstance(subject := self.subject(alias), NodeSubject):
            message = f"{shown(alias)} is a relationship, and a node's alias is needed here."
            raise QueryError.of(Code.INVALID_QUERY, message)
        return subject

    def resolve(self, path: str) -> tuple[Subject, Attribute | None]:
        """What `"alias"` or `"alias.property"` names. With one alias, `"property"` will do."""
        alias, dot, name = path.partition(".")
        if not dot and len(self.subjects) == 1 and not fitting(path, self.subjects):
            only = self.subject(next(iter(self.subjects)))
            if fitting(path, only.names):
                return only, only.attribute(path)
        subject = self.subject(alias)
        if dot and isinstance(subject, EdgeSubject) and subject.walked:
            message = (
                f"{shown(alias)} spans several hops, so it has no one edge to read a property of. "
                'Give it "filters", or write each hop as a relationship.'
            )
            raise QueryError.of(Code.INVALID_QUERY, message)
        return subject, subject.attribute(name) if dot else None

    def output(self, path: str) -> tuple[Subject, Attribute | None]:
        """As `resolve`, for something that is sorted, grouped or aggregated."""
        subject, attribute = self.resolve(path)
        self.check_present(subject.alias)
        return subject, attribute

    def check_present(self, alias: str) -> None:
        if alias in self.absent:
            raise QueryError.of(
                Code.INVALID_PATTERN,
                'This belongs to an "absent" relationship, so there is none to show, sort or '
                'aggregate. In "nodes", list the node to keep first and the absent one later.',
            )

    def _unknown_alias(self, written: str) -> QueryError:
        named = {alias: one for alias, one in self.subjects.items() if "." not in alias}
        meant = [
            alias
            for alias, one in named.items()
            if isinstance(one, NodeSubject) and fitting(written, [one.entity.name])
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


def key_of_subject(subject: Subject) -> Attribute:
    """What a bare alias stands for where a value is needed."""
    if isinstance(subject, NodeSubject):
        return subject.key
    message = f'Name a property of the relationship, as "alias.property": {listing(subject.names)}.'
    raise QueryError.of(Code.INVALID_QUERY, message)
