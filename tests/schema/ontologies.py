"""Small builders of ontologies."""

from gkg_mcp.catalog.ontology import Entity, Ontology, Property, Variant
from gkg_mcp.catalog.types import INTEGER, STRING, Kind, ValueType

TIME = ValueType(Kind.DATETIME, "DateTime('UTC')", nullable=True)


def by_name(*items):
    return {item.name: item for item in items}


def entity(name, *properties, **fields):
    fields.setdefault("default_columns", tuple(one.name for one in properties[:2]))
    return Entity(name, (INTEGER,), by_name(*properties), **fields)


def graph(*parts, **fields):
    entities = [part for part in parts if isinstance(part, Entity)]
    variants = tuple(part for part in parts if isinstance(part, Variant))
    return Ontology(fields.pop("name", "test"), by_name(*entities), variants, **fields)


def many_entities(count):
    properties = [Property(f"field_{n}", STRING) for n in range(8)]
    return graph(
        *(entity(f"Table{n}", *properties) for n in range(count)),
        *(Variant(f"LINK_{n}", f"Table{n}", f"Table{(n + 1) % count}") for n in range(count)),
    )


LIBRARY = graph(
    entity(
        "Author",
        Property("name", STRING, examples=("Le Guin", "Borges")),
        Property("country", STRING, "place of birth"),
        label_field="name",
        description="A writer",
        domain="people",
    ),
    entity(
        "Book",
        Property("isbn", STRING),
        Property("format", STRING, enum=("paperback", "hardback")),
        Property("printed_at", TIME),
        key_properties=("isbn",),
    ),
    entity("BookReview"),
    Variant("WROTE", "Author", "Book", by_name(Property("share", INTEGER, "percent"))),
    Variant("WROTE", "Author", "BookReview"),
    Variant("ABOUT", "BookReview", "Book", description="what it judges"),
    name="library",
    description="Books and their writers.",
)
