"""Who is calling."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from gkg_mcp.catalog.access_scopes import Role


@dataclass(frozen=True, eq=False)
class SecurityContext:
    """`paths` has the caller's highest role on each path, and every path ends in `/`."""

    subject: str
    admin: bool = False
    organization: int | str | None = None
    paths: Mapping[str, Role] = field(default_factory=dict)
    claims: Mapping[str, object] = field(default_factory=dict, repr=False)
    _roots: dict[Role, tuple[str, ...]] = field(default_factory=dict, init=False, repr=False)

    def roots(self, least: Role) -> tuple[str, ...]:
        """The paths with at least this role, less those that lie under another."""
        if least not in self._roots:
            found: list[str] = []
            for path in sorted(path for path, role in self.paths.items() if role >= least):
                if not found or not path.startswith(found[-1]):
                    found.append(path)
            self._roots[least] = tuple(found)
        return self._roots[least]


# A graph with no `security` section belongs to whoever runs the process.
OWNER = SecurityContext("owner", admin=True)
