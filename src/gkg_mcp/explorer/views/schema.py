"""The schema by domain. A click on any name runs a query about it."""

from collections.abc import Awaitable, Callable
from functools import partial
from typing import TypeAlias

from nicegui import ui

from gkg_mcp.catalog.ontology import Entity, Ontology
from gkg_mcp.explorer import example_queries
from gkg_mcp.explorer.node_style import entity_colours
from gkg_mcp.explorer.views.widgets import box, dot, quiet_button

Run: TypeAlias = Callable[[str], Awaitable[None]]

_FEW = 3


class SchemaView:
    def __init__(self, ontology: Ontology, run: Run) -> None:
        self._ontology, self._run = ontology, run
        self._colours = entity_colours(ontology)
        search = ui.input(placeholder="Search the schema")
        search.props("dense outlined clearable debounce=200").classes("search")
        search.on_value_change(lambda change: self._list(change.value or ""))
        self._entities = box("scroll")
        self._list("")

    def _list(self, word: str) -> None:
        found = [one for one in self._ontology.entities.values() if self._mentions(one, word)]
        domains: dict[str, list[Entity]] = {}
        for entity in found:
            domains.setdefault(entity.domain or "entities", []).append(entity)
        with self._entities.clear():
            for domain, entities in domains.items():
                ui.label(domain.replace("_", " ")).classes("heading")
                for entity in entities:
                    self._entity(entity, opened=len(found) <= _FEW)
            if not found:
                ui.label("Nothing has that name.").classes("empty")

    def _mentions(self, entity: Entity, word: str) -> bool:
        types = (
            one.type for one in self._ontology.variants if entity.name in (one.source, one.target)
        )
        names = [entity.name, entity.domain, *entity.properties, *types]
        return any(word.strip().casefold() in name.casefold() for name in names)

    def _entity(self, entity: Entity, opened: bool) -> None:
        def toggle() -> None:
            # Details are made on demand: a schema may have hundreds of entities.
            closing = bool(details.default_slot.children)
            arrow.set_icon("chevron_right" if closing else "expand_more")
            with details.clear():
                if not closing:
                    self._details(entity)

        with box("entity"):
            arrow = quiet_button("", "chevron_right", toggle, name=f"Details of {entity.name}")
            with self._line(example_queries.of_entity(entity), entity.description):
                dot(self._colours[entity.name])
                ui.label(entity.name).classes("strong")
        details = box("details")
        if opened:
            toggle()

    def _details(self, entity: Entity) -> None:
        if entity.description:
            ui.label(entity.description).classes("about")
        for prop in entity.properties.values():
            about = "\n".join(filter(None, [prop.description, " | ".join(prop.enum)]))
            with self._line(example_queries.of_property(entity, prop), about):
                ui.label(prop.name).classes("grow")
                ui.label("enum" if prop.enum else prop.type.kind.value).classes("muted")
        for one in self._ontology.variants:
            if entity.name in (one.source, one.target):
                arrow, other = ("→", one.target) if one.source == entity.name else ("←", one.source)
                about = "\n".join(filter(None, [one.description, ", ".join(one.properties)]))
                with self._line(example_queries.of_relationship(one), about):
                    ui.label(f"{arrow} {one.type}").classes("relationship grow")
                    ui.label(other).classes("muted")

    def _line(self, query: str, about: str) -> ui.element:
        line = ui.element("button").classes("line").on("click", partial(self._run, query), [])
        line.props["title"] = about
        return line
