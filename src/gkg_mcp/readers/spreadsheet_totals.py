"""A spreadsheet's last row may hold its totals, which would double every sum."""

import re

from gkg_mcp.engine.protocol import literal
from gkg_mcp.readers.reader_arguments import Reading
from gkg_mcp.readers.staging import LastRow, Staging

_LABEL = re.compile(
    r"(?:grand )?(?:total[es]?|sum(?:me|a)?|gesamt(?:summe)?|totaal|итого|合计|合計):?", re.I
)
_AMOUNT = re.compile(r"[^\w]*\d[\d\W]*")


def leave_out_totals(staging: Staging, reading: Reading) -> None:
    """The word alone proves nothing, as Total is also a company's name."""
    for row in staging.last_rows:
        cells = {name: text.strip() for name, text in row.cells.items() if text and text.strip()}
        words = [name for name, text in cells.items() if not _AMOUNT.fullmatch(text)]
        if len(words) != 1 or not _LABEL.fullmatch(cells[words[0]]):
            continue
        label = cells.pop(words[0])
        if _sums_up(row, words[0], cells, staging, reading):
            staging.leave_out(row.place)
            reading.left_out["holding totals"] += 1
            message = f"This row, {label!r}, holds the totals of those above, and is left out."
        else:
            message = f"This row, {label!r}, is kept, as it is not the sum of those above."
            message += " Remove it if it is no data."
        reading.warn(message, staging.at(row.place))


def _sums_up(
    row: LastRow, labelled: str, amounts: dict[str, str], staging: Staging, reading: Reading
) -> bool:
    """Whether an amount is its column's sum, or the label stands under nothing but numbers."""
    above = f"place >= {row.first_place} AND place < {row.place}"
    label = staging.cell(labelled)
    proofs = [f"minIf(match({label}, '^ *[0-9]+ *$'), {above})"]
    for name, text in amounts.items():
        for mark in ".,":
            total, cell = _amount(literal(text), mark), _amount(staging.cell(name), mark)
            proofs.append(f"{total} != 0 AND abs(sumIf({cell}, {above}) - {total}) < 0.01")
    [[rows, *proven]] = staging.aggregate([[f"countIf({above})", *proofs]], reading.engine)
    return rows > 1 and any(proven)


def _amount(text: str, mark: str) -> str:
    digits = f"replaceAll(replaceRegexpAll({text}, '[^0-9{mark}]', ''), ',', '.')"
    return f"toFloat64OrZero({digits}) * if(match({text}, '[-(\u2212]'), -1, 1)"
