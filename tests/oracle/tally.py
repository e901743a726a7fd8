"""Asking many cases, and keeping count. A wrong answer does not stop the rest."""

import re
import sys
from collections import Counter
from dataclasses import dataclass, field

from gkg_mcp.errors import GkgError
from tests.oracle.shrinking import smallest


@dataclass
class Recording:
    """An engine that keeps the SQL that it runs."""

    engine: object
    sql: list = field(default_factory=list)

    def select(self, statement, deadline=None):
        self.sql.append(statement.sql)
        return self.engine.select(statement, deadline)


@dataclass
class Tally:
    """`exercised` counts the answers that found something by reading their storage's pattern."""

    asked: int = 0
    found: int = 0
    exercised: Counter = field(default_factory=Counter)
    wrong: list = field(default_factory=list)
    refused: list = field(default_factory=list)

    def ask(self, cases):
        """The cases share a graph, a storage and a transport."""
        self.asked += len(cases)
        try:
            with cases[0].stored() as catalog:
                for case in cases:
                    self._compare(case, catalog)
        except GkgError as error:
            self.refused += [f"{cases[0].setting} did not load: {error}"] * len(cases)
        print(f"\r{self.summary}", end="", file=sys.stderr)

    @property
    def summary(self):
        passed = self.asked - len(self.wrong) - len(self.refused)
        return (
            f"{passed} of {self.asked} cases passed; {self.found} found something, "
            f"{self.exercised.total()} of them through the storage's own pattern"
        )

    def failure(self):
        """What went wrong, if anything did. The first wrong answer is cut down and shown whole."""
        if not self.wrong and not self.refused:
            return None
        places = Counter(f"{case.setting}, {case.query['query_type']}" for case in self.wrong)
        lines = [f"{count} wrong: {place}" for place, count in places.items()]
        first = [smallest(case).report() for case in self.wrong[:1]]
        return "\n".join([self.summary, *lines, *dict.fromkeys(self.refused), *first])

    def _compare(self, case, catalog):
        engine = Recording(case.transport.reader)
        if case.actual(catalog, engine) != case.expected():
            self.wrong.append(case)
        elif case.finds_something():
            self.found += 1
            through = any(re.search(case.storage.sign, sql) for sql in engine.sql)
            self.exercised[case.storage.name, case.transport.name] += through
