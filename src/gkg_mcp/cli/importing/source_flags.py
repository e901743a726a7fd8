"""The flags that say how to read files, which `import files` and `discover` share."""

from dataclasses import asdict, dataclass
from typing import Annotated, Literal

from cyclopts import Parameter


@Parameter(name="*")
@dataclass(frozen=True, kw_only=True)
class SourceFlags:
    encoding: str | None = None
    """The files' encoding, where it cannot be told, such as cp1251."""
    date_order: Literal["day_first", "month_first"] | None = None
    """How to read a date such as 03/04/2025."""
    decimal_mark: Literal[".", ","] | None = None
    """How to read a number such as 1,234."""
    null_values: Annotated[list[str] | None, Parameter(negative=())] = None
    """Another word that means null. Repeat the flag for each."""
    no_guess_nulls: Annotated[bool, Parameter(show_default=False)] = False
    """Keep words such as NA and NaN as text."""
    skip_bad_rows: Annotated[bool, Parameter(show_default=False)] = False
    """Leave out the rows that do not fit their header, and list them."""
    exclude: Annotated[list[str] | None, Parameter(negative=())] = None
    """A file to leave out, by its name or a pattern such as '*.json'. Repeat the flag for each."""

    def as_options(self) -> dict[str, object]:
        """The `source_options` that are given."""
        options = {key: value for key, value in asdict(self).items() if value}
        options.pop("exclude", None)
        if options.pop("no_guess_nulls", False):
            options["guess_nulls"] = False
        return options
