"""The safelist of calls, and the parameters that each takes."""

from collections.abc import Collection
from typing import Annotated, Any, Literal, TypeAlias

from pydantic import Field

from gkg_mcp.errors import Code, QueryError
from gkg_mcp.languages.gfql.plan import Measure
from gkg_mcp.languages.gfql.wire_base import placing
from gkg_mcp.languages.gfql.wire_operations import Call, Edge, Tests
from gkg_mcp.languages.json.request_model import Model
from gkg_mcp.plan.problems import advice, inside, shown


class Filtering(Model):
    filter_dict: Tests | None = None


class Degree(Model):
    col: str | None = None


class Degrees(Degree):
    degree_in: str = "degree_in"
    degree_out: str = "degree_out"


class Algorithm(Model):
    """cuGraph calls the damping `alpha`."""

    alg: Literal["pagerank", "betweenness", "betweenness_centrality", "connected_components"]
    out_col: str | None = None
    directed: bool = True
    damping: Annotated[float, Field(ge=0, le=0.99)] = 0.85
    alpha: Annotated[float, Field(ge=0, le=0.99)] | None = None
    normalized: bool = True

    @property
    def measure(self) -> Measure:
        return Measure(self.alg.removesuffix("_centrality"))


Parameters: TypeAlias = Edge | Model

SAFELIST: dict[str, type[Parameters]] = {
    "hop": Edge,
    "filter_nodes_by_dict": Filtering,
    "filter_edges_by_dict": Filtering,
    "get_degrees": Degrees,
    "get_indegrees": Degree,
    "get_outdegrees": Degree,
    "prune_self_edges": Model,
    "compute_igraph": Algorithm,
    "compute_cugraph": Algorithm,
}
# They choose how Graphistry computes, and not what.
_MEANINGLESS = ("engine", "use_vids")


def read_parameters(call: Call, at: str) -> Parameters:
    """An unknown parameter is refused, since it would ask for something that is not done."""
    if (model := SAFELIST.get(call.function)) is None:
        message = f"{shown(call.function)} cannot be called. These can: {', '.join(SAFELIST)}."
        raise QueryError.of(Code.INVALID_QUERY, message, inside(at, "function"))
    at, given = inside(at, "params"), dict(call.params or {})
    if model is Algorithm and isinstance(given.get("params"), dict):
        given |= given.pop("params")
    if model is Edge and not given.get("return_as_wave_front"):
        given.pop("return_as_wave_front", None)
    given = {key: one for key, one in given.items() if one is not None and key not in _MEANINGLESS}
    _check_names(call, given, [name for name in model.model_fields if name != "type"], at)
    with placing(at):
        return model.model_validate(given | {"type": "Edge"} if model is Edge else given)


def _check_names(call: Call, given: dict[str, Any], known: Collection[str], at: str) -> None:
    for name in given:
        if name not in known:
            message = f"{call.function} has no parameter {shown(name)}. {advice(name, known)}"
            raise QueryError.of(Code.UNKNOWN_KEY, message, inside(at, name))
