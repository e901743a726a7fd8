"""A query as the generator builds it. `str` writes it as Cypher. The evaluator reads the tree."""

import json
from dataclasses import dataclass
from datetime import date, datetime

part = dataclass(frozen=True)


def commas(parts):
    return ", ".join(map(str, parts))


def after(word, value):
    return "" if value is None or value == "" else f" {word} {value}"


def literal(value):
    match value:
        case None | bool() | str():
            return json.dumps(value, ensure_ascii=False)
        case list():
            return f"[{commas(map(literal, value))}]"
        case datetime():
            return f"datetime('{value.isoformat()}')"
        case date():
            return f"date('{value}')"
    return f"({value})" if value < 0 else str(value)


@part
class Name:
    name: str

    def __str__(self):
        return self.name


@part
class Constant:
    value: object
    parameter: str | None = None

    def __str__(self):
        return f"${self.parameter}" if self.parameter else literal(self.value)


@part
class Property:
    target: object
    name: str

    def __str__(self):
        return f"{self.target}.{self.name}"


@part
class Call:
    """An operator or a function. `form` is its text, with `{}` for each argument."""

    form: str
    arguments: tuple

    def __str__(self):
        return self.form.format(*self.arguments)


@part
class HasLabel:
    target: object
    label: str

    def __str__(self):
        return f"({self.target}:{self.label})"


@part
class Each:
    """A quantifier or, with a `result`, a list comprehension."""

    quantifier: str | None
    item: str
    source: object
    where: object
    result: object = None

    def __str__(self):
        head = f"{self.item} IN {self.source}{after('WHERE', self.where)}"
        return f"{self.quantifier}({head})" if self.quantifier else f"[{head} | {self.result}]"


@part
class Reduce:
    total: str
    initial: object
    item: str
    source: object
    step: object

    def __str__(self):
        return f"reduce({self.total} = {self.initial}, {self.item} IN {self.source} | {self.step})"


@part
class Subquery:
    """A `short` one is a single `MATCH`, written with no keyword or as a pattern comprehension."""

    kind: str
    query: object
    short: bool = False

    def __str__(self):
        if not self.short:
            return f"{self.kind} {{ {self.query} }}"
        match, *rest = self.query.parts[0]
        pattern = f"{commas(match.paths)}{after('WHERE', match.where)}"
        return f"[{pattern} | {rest[0].items[0][1]}]" if rest else f"{self.kind} {{ {pattern} }}"


@part
class Aggregate:
    """`argument` is None for `count(*)`."""

    function: str
    argument: object = None
    distinct: bool = False

    def __str__(self):
        share = ", 0.25" * self.function.startswith("percentile")
        return f"{self.function}({'DISTINCT ' * self.distinct}{self.argument or '*'}{share})"


@part
class SortKey:
    value: object
    descending: bool

    def __str__(self):
        return f"{self.value}{' DESC' * self.descending}"


@part
class Window:
    """`call` is an `Aggregate`, or a `Call` of a rank, `lag` or `lead`. `frame` counts rows."""

    call: object
    partition: tuple
    order: tuple
    frame: tuple | None = None

    def __str__(self):
        over = after("PARTITION BY", commas(self.partition)) + after("ORDER BY", commas(self.order))
        frame = self.frame and "{} PRECEDING AND {} FOLLOWING".format(*self.frame)
        return f"{self.call} OVER ({over.strip()}{after('ROWS BETWEEN', frame)})"


@part
class Element:
    """A node or a relationship of a pattern. A name that starts with `_` is not written."""

    name: str
    labels: tuple = ()
    properties: tuple = ()
    arrow: str | None = None
    length: tuple | None = None

    def __str__(self):
        text = "" if self.name.startswith("_") else self.name
        text += f":{'|'.join(self.labels)}" if self.labels else ""
        text += f"*{self.length[0]}..{self.length[1] or ''}" if self.length else ""
        if self.properties:
            text += f" {{{commas(f'{name}: {value}' for name, value in self.properties)}}}"
        return self.arrow.replace("--", f"-[{text}]-") if self.arrow else f"({text})"


@part
class PathPattern:
    elements: tuple
    name: str | None = None
    shortest: str | None = None

    def __str__(self):
        text = "".join(map(str, self.elements))
        text = f"{self.shortest}({text})" if self.shortest else text
        return f"{self.name} = {text}" if self.name else text


@part
class Match:
    paths: tuple
    where: object = None
    optional: bool = False

    def __str__(self):
        return (
            f"{'OPTIONAL ' * self.optional}MATCH {commas(self.paths)}{after('WHERE', self.where)}"
        )


@part
class Unwind:
    source: object
    name: str

    def __str__(self):
        return f"UNWIND {self.source} AS {self.name}"


@part
class CallClause:
    """With no `imports`, the query takes what it needs by a first `WITH`."""

    query: object
    imports: tuple | None
    optional: bool = False

    def __str__(self):
        imports = "" if self.imports is None else f"({commas(self.imports)}) "
        return f"{'OPTIONAL ' * self.optional}CALL {imports}{{ {self.query} }}"


@part
class Projection:
    """`items` are pairs of a name and an expression."""

    keyword: str
    items: tuple
    distinct: bool = False
    order: tuple = ()
    skip: int | None = None
    limit: int | None = None
    where: object = None

    def __str__(self):
        items = (name if Name(name) == one else f"{one} AS {name}" for name, one in self.items)
        rest = {"ORDER BY": commas(self.order), "SKIP": self.skip, "LIMIT": self.limit}
        text = f"{self.keyword} {'DISTINCT ' * self.distinct}{commas(items)}"
        return text + "".join(map(after, rest, rest.values())) + after("WHERE", self.where)


@part
class Query:
    """Each of `parts` is a tuple of clauses. Several are joined by `UNION`."""

    parts: tuple
    distinct: bool = False

    def __str__(self):
        union = " UNION " if self.distinct else " UNION ALL "
        return union.join(" ".join(map(str, clauses)) for clauses in self.parts)
