"""Users. Each team has a block of ids, so any team can name another's people without a list."""

import unicodedata

from gkg_mcp.importers.demo.rng import Rng
from gkg_mcp.importers.demo.tables import Tables
from gkg_mcp.importers.demo.times import DAY, NOW, START, YEAR, working_moment
from gkg_mcp.importers.demo.vocabulary import slug, vocabulary

# A block holds the staff, then newcomers who have done nothing yet, then one bot.
_STAFF, _BLOCK = 22, 25


def staff_of(team: int) -> range:
    return range(team * _BLOCK + 1, team * _BLOCK + 1 + _STAFF)


def bot_of(team: int) -> int:
    return (team + 1) * _BLOCK


def add_users(tables: Tables, rng: Rng, team: int, bot_name: str) -> None:
    staff = staff_of(team)
    for user in staff:
        gone = user != staff.start and rng.chance(0.06)
        state = rng.pick(("blocked", "deactivated")) if gone else "active"
        _add(tables, user, *_names(user), state, _before_start(rng))
    for user in range(staff.stop, bot_of(team)):
        _add(tables, user, *_names(user), "active", working_moment(rng, NOW - 90 * DAY, NOW))
    _add(tables, bot_of(team), slug(bot_name), bot_name, "active", _before_start(rng), bot=True)


def _before_start(rng: Rng) -> int:
    return working_moment(rng, START - 4 * YEAR, START - DAY)


def _add(
    tables: Tables, user: int, username: str, name: str, state: str, at: int, bot: bool = False
) -> None:
    tables.add(
        "users",
        id=user,
        username=username,
        name=name,
        email=f"{username}@example.com",
        state=state,
        bot=bot,
        created_at=at,
    )


def _names(user: int) -> tuple[str, str]:
    """A username that no other id has, and a full name."""
    givens, families = vocabulary().given_names, vocabulary().family_names
    index = user - 1
    given, family = givens[index % len(givens)], families[index % len(families)]
    namesakes = index // (len(givens) * len(families))
    username = given if index < len(givens) else f"{given}.{family}{namesakes or ''}"
    plain = unicodedata.normalize("NFKD", username).encode("ascii", "ignore").decode()
    return plain.lower().replace("'", ""), f"{given} {family}"
