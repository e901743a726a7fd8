"""The settings of a server's user, and what a statement has to send to get a right answer."""

from collections.abc import Mapping
from dataclasses import dataclass

from gkg_mcp.engine.protocol import Rows, literal
from gkg_mcp.errors import Code, EngineError, Problem

# Each is ClickHouse's default. Under another value an answer is wrong, partial or stale.
ASSUMED = {
    "aggregate_functions_null_for_empty": "0",
    "allow_experimental_analyzer": "1",
    "apply_deleted_mask": "1",
    "describe_include_subcolumns": "0",
    "distinct_overflow_mode": "throw",
    "distributed_group_by_no_merge": "0",
    "do_not_merge_across_partitions_select_final": "0",
    "empty_result_for_aggregation_by_empty_set": "0",
    "group_by_overflow_mode": "throw",
    "join_default_strictness": "ALL",
    "join_overflow_mode": "throw",
    "join_use_nulls": "0",
    "read_overflow_mode": "throw",
    "read_overflow_mode_leaf": "throw",
    "result_overflow_mode": "throw",
    "set_overflow_mode": "throw",
    "skip_unavailable_shards": "0",
    "sort_overflow_mode": "throw",
    "timeout_overflow_mode": "throw",
    "timeout_overflow_mode_leaf": "throw",
    "transfer_overflow_mode": "throw",
    "transform_null_in": "0",
    "use_query_cache": "0",
}
# These matter only to the tables that an import creates, so a reader may have any value.
_ASSUMED_BY_WRITES = {"data_type_default_nullable": "0"}
# Under FINAL, a skipping index may hide a row's newest version unless it is used exactly.
_SKIPS, _SKIPS_EXACTLY = "use_skip_indexes_if_final", "use_skip_indexes_if_final_exact_mode"
# These drop rows from every answer. A query reads them as 0, and sees only that they were changed.
_CUTS = ("limit", "offset")
_LIMITS = ("readonly", "max_execution_time", "max_memory_usage")
_OTHERS = ("final", _SKIPS, _SKIPS_EXACTLY, *_LIMITS, *_CUTS)
# Ends a subquery that must see every stored row. Elsewhere a view may count on `final = 1`.
WITHOUT_FINAL = "SETTINGS final = 0"

PROFILE_SQL = (
    "SELECT name, value, readonly, min, max, changed FROM system.settings "
    f"WHERE name IN ({', '.join(map(literal, [*ASSUMED, *_ASSUMED_BY_WRITES, *_OTHERS]))})"
)


@dataclass(frozen=True)
class _Setting:
    value: str
    fixed: bool
    least: float
    most: float
    changed: bool


@dataclass(frozen=True)
class Profile:
    _settings: Mapping[str, _Setting]

    @classmethod
    def of(cls, rows: Rows) -> "Profile":
        """From the rows of `PROFILE_SQL`."""
        return cls(
            {
                name: _Setting(value, bool(fixed), _number(least), _number(most), bool(changed))
                for name, value, fixed, least, most, changed in rows
            }
        )

    def corrections(self) -> dict[str, str]:
        """Overrides for the user's unsafe settings. Raises if the user may not change one."""
        # A cut may also have taken itself out of the list.
        if any(name not in self._settings or self._settings[name].changed for name in _CUTS):
            raise EngineError.of(
                Code.INVALID_SETTING,
                "The ClickHouse user's setting limit or offset would drop rows from answers. "
                "Remove it from the user's profile.",
            )
        assumed = dict(ASSUMED)
        if self._value(_SKIPS_EXACTLY) != "1":
            assumed[_SKIPS] = "0"
        wrong = {name: to for name, to in assumed.items() if self._value(name) not in (to, None)}
        if fixed := [name for name in wrong if self._settings[name].fixed]:
            raise EngineError(*(_unfit(name, wrong[name]) for name in fixed))
        return wrong | {
            name: to
            for name, to in _ASSUMED_BY_WRITES.items()
            if self._value(name) not in (to, None) and not self._settings[name].fixed
        }

    def check(self, sql: str) -> None:
        """Raises if `sql` needs a setting that is fixed: in a subquery, the server ignores it."""
        if self._value("final") == "1" and self._settings["final"].fixed and WITHOUT_FINAL in sql:
            raise EngineError(_unfit("final", "0"))

    def limits(self, seconds: float | None, memory: int | None) -> dict[str, str]:
        """Those of our limits that the user may set. None is looser than the user's own."""
        limits = {}
        if seconds and (allowed := self._tightened("max_execution_time", seconds)):
            limits["max_execution_time"] = f"{allowed:.3f}"
        if memory and (allowed := self._tightened("max_memory_usage", memory)):
            limits["max_memory_usage"] = str(int(allowed))
        if self._value("readonly") == "0" and not self._settings["readonly"].fixed:
            limits["readonly"] = "2"
        return limits

    def _tightened(self, name: str, wanted: float) -> float | None:
        setting = self._settings.get(name)
        if not setting or setting.fixed or 0 < _number(setting.value) <= wanted:
            return None
        return max(min(wanted, setting.most or wanted), setting.least)

    def _value(self, name: str) -> str | None:
        return self._settings[name].value if name in self._settings else None


def _unfit(name: str, value: str) -> Problem:
    return Problem(
        Code.INVALID_SETTING,
        f"The ClickHouse user's setting {name} would give wrong answers, and the user may not "
        f"change it. Set {name} = {literal(value)} in the user's profile.",
    )


def _number(text: str | None) -> float:
    try:
        return float(text or 0)
    except ValueError:
        return 0
