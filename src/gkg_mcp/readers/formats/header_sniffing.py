"""Tell whether the first row of a table of text names its columns, or is data like the rest."""

import re
from collections.abc import Sequence
from itertools import pairwise

Cells = Sequence[str]

_NUMBER = re.compile(r"[-+]?(?:\d[\d.,]*|\.\d+)(?:[eE][-+]?\d+)?")
_HEX = re.compile(r"(?=.*\d)[0-9a-f-]{16,}", re.I)
_VALUE = re.compile(r"9|\W*9[\W9TZ]*|hex|address")  # shapes that a column's name seldom has
_BLANK = {"", "na", "n/a", "#n/a", "nan", "inf", "infinity", "null", "none", "\\n", "?", "-"}
_COLUMN_WORD = re.compile(
    r"(?:\w+[_ ])?(?:id|name|key|code|date|type|label|title|value|year|country|region|category|"
    r"source|target|from|to|src|dst|weight|node\d?)",
    re.I,
)


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell.strip()))


def has_header(rows: Sequence[Cells], *, unless_shown: bool = True) -> bool:
    """`rows` are of one width. Where nothing shows either way, the answer is `unless_shown`."""
    first, below = rows[0], [row for row in rows[1:] if row != rows[0]]
    if not below:
        return unless_shown and not all(map(is_number, first))
    columns = [[one.strip() for one in cells] for cells in zip(*below, strict=True)]
    like_data = 0
    for cell, column in zip(map(str.strip, first), columns, strict=True):
        shapes = [_shape(one) for one in column if one.lower() not in _BLANK]
        if cell.lower() in _BLANK or not shapes:
            continue
        values = sum(bool(_VALUE.fullmatch(one)) for one in shapes)
        needed = 1 if "9" in _shape(cell) else 0.8  # a postal code may have letters among digits
        if values >= needed * len(shapes) and not _VALUE.fullmatch(_shape(cell)):
            return True
        like_data += _shape(cell) != cell and _shape(cell) in shapes and "9" in _shape(cell)
        like_data += _shape(cell) in ("9", "hex", "address") and _shape(cell) in shapes
    if _counts_columns(first, columns):
        return True
    named = [bool(_COLUMN_WORD.fullmatch(cell.strip())) for cell in first]
    if like_data:
        return named[0]  # as in `name,10,20`, where numbers name the other columns
    if any(named):
        return True
    # A name does not come again among the values, as the end of an edge does.
    values_below = {one for column in columns for one in column}
    again = sum(cell.strip() in values_below for cell in first if cell.strip())
    return unless_shown and not (len(first) > 1 and 2 * again >= len(first))


def _shape(cell: str) -> str:
    if is_number(cell):
        return "9"
    if _HEX.fullmatch(cell):
        return "hex"
    return "address" if re.match(r"\S+@\S+\.\w+$|https?://", cell) else re.sub(r"\d+", "9", cell)


def _counts_columns(first: Cells, columns: Sequence[Cells]) -> bool:
    """Whether the row's numbers name columns: years, or 0, 1, 2 as pandas writes them."""
    numbered = [
        (int(cell), column)
        for cell, column in zip(first, columns, strict=True)
        if re.fullmatch(r"\s*[0-9]{1,4}\s*", cell)
    ]
    numbers = [number for number, _ in numbered]
    if not numbers or len(numbers) < sum(map(is_number, first)):
        return False
    below = [one for _, column in numbered for one in column if one]
    if all(1800 <= one <= 2100 for one in numbers) and len(set(numbers)) == len(numbers):
        alike = sum(one.isdecimal() and len(one) == 4 for one in below)
        return 2 * alike < len(below)
    if not numbers[1:] or numbers[0] > 1 or any(b - a != 1 for a, b in pairwise(numbers)):
        return False
    return len(numbers) > 3 or not first[0].strip() or not all(map(str.isdecimal, below))
