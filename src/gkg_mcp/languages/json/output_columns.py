"""An aggregation's output columns, which are all that `having` and `order_by` can see."""

from dataclasses import dataclass, field, replace

from gkg_mcp.errors import Code, QueryError
from gkg_mcp.languages.json.aggregates import only_call, read_aggregate, read_group_key
from gkg_mcp.languages.json.aliases import Scope, key_of_subject
from gkg_mcp.languages.json.property_lookup import Attribute
from gkg_mcp.languages.json.request_model import Query
from gkg_mcp.plan.conditions import Field
from gkg_mcp.plan.keywords import Function
from gkg_mcp.plan.pattern import Aggregate, GroupKey
from gkg_mcp.plan.problems import AlreadyReported, fitting, listing, shown


@dataclass
class Outputs:
    """They are not `complete` if one of them is wrong, so a name may be missing for that reason."""

    scope: Scope
    groups: list[GroupKey] = field(default_factory=list)
    aggregates: list[Aggregate] = field(default_factory=list)
    columns: dict[str, Attribute] = field(default_factory=dict)
    complete: bool = True

    @property
    def grouped(self) -> set[str]:
        return {group.alias for group in self.groups if group.field is None}

    def add_group(self, group: GroupKey) -> None:
        subject = self.scope.subject(group.alias)
        if group.type is None or group.property is None:
            self._claim(group.name, key_of_subject(subject))
        else:
            column = (Field("", group.name, group.type),)
            source = subject.attribute(group.property)
            id_of = None if group.bucket else source.id_of
            self._claim(group.name, replace(source, fields=column, id_of=id_of))
        self.groups.append(group)

    def add_aggregate(self, aggregate: Aggregate) -> None:
        name = aggregate.name
        self._claim(name, Attribute(name, (Field("", name, aggregate.type),)))
        self.aggregates.append(aggregate)

    def attribute(self, written: str) -> Attribute:
        if name := fitting(written, self.columns):
            return self.columns[name]
        if not self.complete:
            raise AlreadyReported
        try:
            subject, named = self.scope.output(written)
        except QueryError as error:
            if error.problems[0].code is not Code.UNKNOWN_ALIAS:
                raise
        else:
            if subject.alias in self.grouped:
                return named or key_of_subject(subject)
            for group in sorted(self.groups, key=lambda group: group.bucket is not None):
                if named and (group.field,) == named.fields:
                    return self.columns[group.name]
        raise QueryError.of(
            Code.UNKNOWN_PROPERTY,
            f"{shown(written)} is not among the output columns: {listing(self.columns, room=120)}. "
            'Anything else must first be in "group_by" or "aggregations".',
        )

    def _claim(self, name: str, attribute: Attribute) -> None:
        if name in self.columns:
            raise _taken(name)
        self.columns[name] = attribute


def read_outputs(query: Query, scope: Scope) -> Outputs:
    outputs, problems = Outputs(scope), scope.problems
    for index, grouping in enumerate(query.group_by):
        with problems.at(f"group_by[{index}].key"):
            outputs.add_group(read_group_key(grouping, scope))
    grouped = outputs.grouped
    for index, measure in enumerate(query.aggregations):
        with problems.at(at := f"aggregations[{index}]"):
            function, target = only_call(measure)
            with problems.at(f"{at}.{function}"):
                outputs.add_aggregate(
                    read_aggregate(function, target, measure.name, grouped, scope)
                )
    outputs.complete = len(outputs.columns) == len(query.group_by) + len(query.aggregations)
    with problems.at("aggregations"):
        for one in outputs.aggregates:
            if one.function is Function.COLLECT and f"{one.name}_len" in outputs.columns:
                raise _taken(f"{one.name}_len")
    return outputs


def _taken(name: str) -> QueryError:
    message = f'Two output columns are called {shown(name)}. Drop one, or rename it with "as".'
    return QueryError.of(Code.INVALID_QUERY, message)
