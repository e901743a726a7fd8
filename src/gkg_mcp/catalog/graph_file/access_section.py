"""A node's or an edge's `access`, as it is written."""

from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from gkg_mcp.catalog.access_scopes import Role
from gkg_mcp.catalog.graph_file.base_model import Section

_Name = Annotated[str, Field(min_length=1)]


class AccessSection(Section):
    """Who may see these rows. A caller must meet all that is given."""

    strict: ClassVar[bool] = True

    path_column: _Name | None = None
    """The column with each row's path, such as 1/20/. The caller needs that path or one above."""
    required_role: Literal["guest", "reporter", "developer", "maintainer", "owner"] | None = None
    """The least role that the caller needs on that path. reporter by default."""
    org_column: _Name | None = None
    """The column that must equal the caller's `org_id`."""
    ability: _Name | None = None
    """What the authorizer is asked about each node."""
    public: bool = False
    """Whether the rows are in every caller's scope."""

    @property
    def role(self) -> Role:
        return Role[(self.required_role or "reporter").upper()]

    @property
    def is_scoped(self) -> bool:
        return bool(self.path_column or self.org_column)

    @model_validator(mode="after")
    def _say_one_thing(self) -> Self:
        if self.public and self.is_scoped:
            raise ValueError("is `public`, and so cannot have a `path_column` or an `org_column`")
        if self.required_role and not self.path_column:
            raise ValueError("has a `required_role`, which needs a `path_column`")
        if not (self.public or self.is_scoped or self.ability):
            raise ValueError("needs `path_column`, `org_column`, `ability` or `public: true`")
        return self
