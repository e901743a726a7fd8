"""The settings, read from `GKG_*` variables. A flag or argument wins over its variable."""

from pathlib import Path
from typing import Any, Literal

from platformdirs import user_data_path
from pydantic import ByteSize, Field, SecretStr, ValidationError
from pydantic_settings import BaseSettings, SettingsConfigDict

from gkg_mcp.errors import Code, GkgError, Problem


class ClickHouseSettings(BaseSettings):
    """The server, from `CLICKHOUSE_*` variables.

    Other programs set these too, so they are checked only when a graph needs the server.
    """

    model_config = SettingsConfigDict(env_prefix="CLICKHOUSE_", env_ignore_empty=True, frozen=True)

    url: SecretStr | None = None
    host: str | None = None
    port: int | str | None = None
    secure: bool | str | None = None
    verify: bool | str = True
    ca_cert: Path | None = None
    user: str | None = None
    password: SecretStr | None = None
    database: str | None = None
    wake_timeout: float | str = 180

    @property
    def configured(self) -> bool:
        return bool(self.url or self.host)


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="GKG_", env_ignore_empty=True, frozen=True)

    home: Path = Field(default_factory=lambda: user_data_path("gkg-mcp", appauthor=False))
    graph: str = "demo"
    layout: str = "kv"
    language: Literal["cypher", "json"] = "cypher"
    token: SecretStr | None = None
    max_tokens: int = Field(default=8000, ge=100)
    timeout: float = Field(default=30, gt=0, allow_inf_nan=False)
    max_memory: ByteSize = Field(default=ByteSize(2 * 1024**3), gt=0)
    max_queries: int = Field(default=8, ge=1)
    max_queue: int = Field(default=64, ge=0)
    audit_log: str | None = None
    clickhouse: ClickHouseSettings = Field(default_factory=ClickHouseSettings)

    @property
    def chosen_layout(self) -> str | None:
        """The layout if one was set. With none, each kind of result has its own default."""
        return self.layout if "layout" in self.model_fields_set else None


def load_settings(**flags: Any) -> Settings:
    """The environment's settings, under the `flags` that are not None."""
    try:
        return Settings(**{name: value for name, value in flags.items() if value is not None})
    except ValidationError as error:
        problems = [
            Problem(Code.INVALID_SETTING, f"{fault['msg']}.", f"GKG_{fault['loc'][0]}".upper())
            for fault in error.errors()
        ]
        raise GkgError(*problems) from None
