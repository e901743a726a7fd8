"""Reading the TCK's feature files: a scenario for each row of an outline's examples."""

import re
from dataclasses import dataclass, field
from textwrap import dedent

_CELL = re.compile(r"((?:[^|\\]|\\.)*)\|")
_CELL_ESCAPES = {"\\\\": "\\", "\\|": "|", "\\n": "\n"}
_STEP_WORDS = ("Given ", "And ", "When ", "Then ", "Examples:")
_ERROR = re.compile(r"an? (\w+) should be raised at [\w ]+: (\S+)")


@dataclass
class Scenario:
    """`table` starts with the columns' names. `error` is the TCK's name for what must go wrong."""

    folder: str
    name: str
    setup: tuple = ()
    parameters: dict = field(default_factory=dict)
    query: str = ""
    table: list = field(default_factory=list)
    rows_ordered: bool = False
    lists_ordered: bool = True
    error: str | None = None


@dataclass
class _Step:
    line: str
    text: str = ""
    table: list = field(default_factory=list)


def read_scenarios(tck):
    for path in sorted((tck / "features").rglob("*.feature")):
        folder, background = path.relative_to(tck).parts[1], []
        for title, steps in _blocks(path.read_text(encoding="utf-8")):
            if title is None:
                background = steps
                continue
            tables = [step.table for step in steps if step.line == "Examples:"]
            examples = [dict(zip(head, row, strict=True)) for head, *rows in tables for row in rows]
            for at, example in enumerate(examples or [{}], start=1):
                scenario = Scenario(folder, f"{path.stem} {title}" + f" #{at}" * bool(example))
                for step in background + steps:
                    _apply(_filled(step, example), scenario, tck)
                yield scenario


def _blocks(feature):
    """The title and the steps of each scenario. A background has no title."""
    blocks, lines = [], iter(feature.splitlines())
    for line in map(str.strip, lines):
        if line.startswith(("Scenario", "Background")):
            blocks.append((line.partition(":")[2].strip() or None, steps := []))
        elif line.startswith(_STEP_WORDS):
            steps.append(_Step(line))
        elif line == '"""':
            steps[-1].text = dedent("\n".join(_until_quotes(lines)))
        elif line.startswith("|"):
            steps[-1].table.append([_cell(one) for one in _CELL.findall(line[1:])])
    return blocks


def _until_quotes(lines):
    while (line := next(lines)).strip() != '"""':
        yield line


def _cell(text):
    return re.sub(r"\\.", lambda found: _CELL_ESCAPES.get(found[0], found[0]), text.strip())


def _filled(step, example):
    def fill(text):
        return re.sub(r"<(\w+)>", lambda found: example.get(found[1], found[0]), text)

    return _Step(fill(step.line), fill(step.text), [list(map(fill, row)) for row in step.table])


def _apply(step, scenario, tck):
    line = step.line.partition(" ")[2]
    if named := re.fullmatch(r"the (\S+) graph", line):
        scenario.setup += ((tck / "graphs" / named[1] / f"{named[1]}.cypher").read_text(),)
    elif line == "having executed:":
        scenario.setup += (step.text,)
    elif line == "parameters are:":
        scenario.parameters = dict(step.table)
    elif line == "executing query:":
        scenario.query = step.text
    elif line.startswith("the result should be"):
        scenario.table = step.table
        scenario.rows_ordered = "in order" in line
        scenario.lists_ordered = "ignoring element order" not in line
    elif error := _ERROR.fullmatch(line):
        scenario.error = error[2]
    elif not re.fullmatch(r"|an empty graph|any graph|.*side effects.*|.*control query:", line):
        raise ValueError(f"{scenario.name} has an unknown step: {step.line}")
