"""The properties that say which file of a series a row came from."""

import re
from collections.abc import Sequence
from pathlib import Path

from gkg_mcp.discovery.table_metadata import FILE_NAME

_YEAR, _MONTH, _DAY = "(?:19|20)[0-9]{2}", "(?:0[1-9]|1[0-2])", "(?:0[1-9]|[12][0-9]|3[01])"
_PERIODS = {
    "source_year": (_YEAR, "toInt64OrNull({})"),
    "source_month": (f"{_YEAR}[-_.]{_MONTH}", "{}"),
    "source_date": (f"{_YEAR}(?:[-_.]{_MONTH}[-_.]|{_MONTH}){_DAY}", "toDateOrNull({})"),
}


def file_properties(files: Sequence[str]) -> dict[str, str]:
    """The SQL of each: the file's name, and the year, month or date if every name ends in one."""
    properties = {"source_file": FILE_NAME}
    for name, (pattern, converted) in _PERIODS.items():
        ending = re.compile(rf"(?<![0-9])({pattern})\.[a-z.]+$", re.I)
        found = [ending.search(Path(one).name) for one in files]
        places = {one and (len(one[0]), len(one[1])) for one in found}
        if len(places) == 1 and (place := places.pop()):
            properties[name] = converted.format(
                f"substring(`{FILE_NAME}`, -{place[0]}, {place[1]})"
            )
    return properties
