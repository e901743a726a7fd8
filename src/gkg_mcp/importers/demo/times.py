"""The two years in which the demo's work happens, in seconds since 1970."""

from datetime import UTC, date, datetime, timedelta

from gkg_mcp.importers.demo.rng import Rng

MINUTE, HOUR, DAY = 60, 3600, 86_400
YEAR = 365 * DAY

START = int(datetime(2024, 12, 16, tzinfo=UTC).timestamp())
NOW = int(datetime(2026, 12, 15, 17, tzinfo=UTC).timestamp())

_EPOCH = date(1970, 1, 1)


def day_of(moment: int) -> date:
    return _EPOCH + timedelta(days=moment // DAY)


def working_moment(rng: Rng, start: int, end: int) -> int:
    """A moment from `start` to `end`, most likely by day on a weekday."""
    day = rng.between(start, end) // DAY
    if day_of(day * DAY).weekday() >= 5 and rng.chance(0.9):
        day -= rng.between(2, 5)
    moment = day * DAY + 6 * HOUR + rng.between(0, 7 * HOUR) + rng.between(0, 7 * HOUR)
    return moment if start <= moment <= end else rng.between(start, end)


def working_moments(rng: Rng, start: int, end: int, count: int) -> list[int]:
    """Moments in order. They come closer together towards the end, as a company grows."""
    starts = (start if rng.chance(0.7) else rng.between(start, end) for _ in range(count))
    return sorted(working_moment(rng, earliest, end) for earliest in starts)
