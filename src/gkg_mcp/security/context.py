"""Who is calling."""

from dataclasses import dataclass


@dataclass(frozen=True)
class SecurityContext:
    subject: str
    admin: bool = False


# A graph with no `security` section belongs to whoever runs the process.
OWNER = SecurityContext("owner", admin=True)
