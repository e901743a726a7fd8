"""Arithmetic and functions on columns of awkward values, against what Python computes.

Each column holds the limits of its type and seeded random values. No row may fail its query.
"""

import decimal
import math
import operator
import os
import random
import re
import struct
from decimal import Decimal
from fractions import Fraction
from functools import reduce

import pytest
import yaml

from gkg_mcp.catalog.graph_file.reading import read_graph_file
from gkg_mcp.catalog.load import load_catalog
from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.pipeline.stages import Output, Pipeline
from tests.oracle.database import EMBEDDED, database_of, on_server

SEED = int(os.environ.get("ORACLE_SEED", "1"))
DICE = random.Random(SEED)
ROWS = 100
EXACT = decimal.Context(prec=1000)
LIMIT = 10**76


def drawn(special, other=None):
    """Every special value at least once, in a random order."""
    more = (other() if other and DICE.random() < 0.5 else DICE.choice(special) for _ in range(ROWS))
    return DICE.sample([*special, *more][:ROWS], ROWS)


def integers(low, high):
    special = [n for n in (low, low + 1, -7, -1, 0, 1, 2, 7, high - 1, high) if low <= n <= high]
    return drawn(special, lambda: DICE.randint(low, high) >> DICE.randrange(high.bit_length()))


def decimals(digits, scale):
    steps = [n if n % 3 else n // 10 * 5 for n in integers(1 - 10**digits, 10**digits - 1)]
    steps[:2] = 1 - 10**digits, 10**digits - 1
    return [EXACT.scaleb(Decimal(n), -scale) for n in steps]


def floats():
    special = [0.0, 0.1, 0.5, 1.0, 2.5, 2.675, 1.005, 0.49999999999999994, 0.001, 1e7, 1e21, 1e38]
    special += [9999999.5, 2.0**63, 5e-324, 1.7976931348623157e308, math.inf]
    return drawn(
        [*special, *(-x for x in special if x)],
        lambda: round(DICE.uniform(-1, 1), DICE.randint(1, 17)) * 10.0 ** DICE.randint(-6, 18),
    )


def with_nulls(values):
    return [None if DICE.random() < 0.1 else value for value in values]


TEXTS = [
    "",
    " ",
    "a",
    "aaa",
    ",a,,b,",
    "\t Héé,é\n",
    "\u2003日本,語\u2003",
    "a😀b",
    "a\0b",
    "\\0.*",
]
TEXTS += [b"a\xffb", b"\xc3", b"a,\xe2\x82"]
NUMERALS = ["0", "-0", "+7", "007", " 42 ", "-4.9", ".5", "5.", "1e3", "12.5E-1", "1.14", "-1e999"]
NUMERALS += ["1e-999", "0e999", "9" * 38, "9" * 39, "0." + "3" * 99, "9223372036854775808"]
NOT_NUMERALS = ["", ".", "-", "e5", "1e", "1,5", "1 2", "1.2.3", "0x1F", "nan", "12a", b"1\xff"]
COLUMNS = {
    **{
        f"i{n}": (f"Int{n}", integers(-(2 ** (n - 1)), 2 ** (n - 1) - 1)) for n in (8, 64, 128, 256)
    },
    **{f"u{n}": (f"UInt{n}", integers(0, 2**n - 1)) for n in (8, 64, 256)},
    "i32": ("Nullable(Int32)", with_nulls(integers(-(2**31), 2**31 - 1))),
    "n": ("Nullable(Int8)", drawn([None, *range(-4, 7)])),
    "m": ("Int64", drawn([-(2**63), 2**63 - 1, *range(-4, 7)])),
    "d9": ("Decimal(9, 2)", decimals(9, 2)),
    "d18": ("Nullable(Decimal(18, 4))", with_nulls(decimals(18, 4))),
    "d38": ("Decimal(38, 20)", decimals(38, 20)),
    "d76": ("Decimal(76, 10)", decimals(76, 10)),
    "x": ("Float64", floats()),
    "y": ("Nullable(Float64)", with_nulls(floats())),
    "s": ("String", drawn(TEXTS)),
    "t": ("LowCardinality(Nullable(String))", drawn([*TEXTS, None])),
    "part": ("LowCardinality(Nullable(String))", drawn(["", ",", "a", "aa", "é", "\\0", None])),
    "numeral": ("Nullable(String)", drawn([*NUMERALS, *NOT_NUMERALS, None])),
    "items": ("Array(Int64)", [integers(-(2**63), 2**63 - 1)[: at % 6] for at in range(ROWS)]),
}
EXACT_COLUMNS = [name for name, (kind, _) in COLUMNS.items() if re.match(r"(?!A).*(Int|Dec)", kind)]


def stored(clickhouse, values):
    """SQL for a column, which leaves ClickHouse no float to read from text."""

    def as_bytes(value):
        if isinstance(value, float):
            return struct.pack("<d", value)
        text = f"{value:f}" if isinstance(value, Decimal) else str(value)
        return value if isinstance(value, bytes) else text.encode()

    cells = ("NULL" if one is None else f"'{as_bytes(one).hex()}'" for one in values)
    cell = f"unhex([{', '.join(cells)}][number + 1])"
    typed = f"reinterpretAsFloat64({cell})" if "Float" in clickhouse else cell
    return f"CAST({typed}, '{clickhouse}')"


@pytest.fixture(scope="module")
def check(request, tmp_path_factory):
    """Checks expressions, each against a function of the columns that it names, in their order."""
    remote = os.environ.get("ORACLE_ON") == "server"
    transport = on_server(request.getfixturevalue("clickhouse")) if remote else EMBEDDED
    path = tmp_path_factory.mktemp("functions") / "graph.yaml"
    node = {"label": "T", "table": "t", "node_id": "id"}
    node["property_mappings"] = {name: name for name in COLUMNS}
    # ClickHouse refuses to store such numbers, but a mapping can make them.
    node["property_mappings"] |= {name: f"toLowCardinality({name})" for name in "nm"}
    path.write_text(yaml.safe_dump({"graph_schema": {"nodes": [node]}}))
    with database_of({}, transport) as database:
        names = ", ".join(f"{name} {kind}" for name, (kind, _) in COLUMNS.items())
        cells = ", ".join(stored(*column) for column in COLUMNS.values())
        run = transport.writer.command
        run(f"CREATE TABLE {database}.t (id UInt8, {names}) ENGINE = Memory")
        run(f"INSERT INTO {database}.t SELECT number, {cells} FROM numbers({ROWS})")
        catalog = load_catalog(read_graph_file(path), transport.reader, database=database)
        pipeline = Pipeline(catalog, transport.reader)

        def checked(expected, same=identical):
            items = ", ".join(f"{text} AS c{at}" for at, text in enumerate(expected))
            query = f"MATCH (r:T) RETURN {items} ORDER BY r.id"
            rows = pipeline.answer(query, Output(), Deadline(120)).response.rows
            wrong = {}
            for at, (text, function) in enumerate(expected.items()):
                columns = [map(read, COLUMNS[name][1]) for name in re.findall(r"\br\.(\w+)", text)]
                for row, *given in zip(rows, *columns, strict=True):
                    wanted = None if None in given else function(*given)
                    if not same(row[f"c{at}"], wanted):
                        wrong.setdefault(text, f"{given} gave {row[f'c{at}']!r}, not {wanted!r}")
            assert not wrong, "\n".join(f"{text}: {fault}" for text, fault in wrong.items())

        yield checked


def read(value):
    return value.decode(errors="replace") if isinstance(value, bytes) else value


def identical(found, wanted):
    return found == wanted and isinstance(found, float) == isinstance(wanted, float)


def close(found, wanted):
    if None in (found, wanted):
        return found is wanted
    return math.isclose(found, wanted, rel_tol=1e-15, abs_tol=1e-323)


def places(number):
    return -number.as_tuple().exponent if isinstance(number, Decimal) else 0


def quotient(a, b):
    return math.trunc(Fraction(a) / Fraction(b))


def exactly(symbol):
    """The result, and whether it or an operand is so near 76 digits that null is right too."""

    def computed(a, b):
        scales = places(a), places(b)
        scale = sum(scales) if symbol == "*" else max(scales)
        a, b = Fraction(a), Fraction(b)
        if symbol in "/%" and not b:
            return None
        if symbol in "/%":
            result = quotient(a, b) if symbol == "/" else a - b * quotient(a, b)
        else:
            result = {"+": operator.add, "-": operator.sub, "*": operator.mul}[symbol](a, b)
        steps = zip(
            (a, b, result), (*(scales if symbol == "*" else [scale] * 2), scale), strict=True
        )
        return result, any(abs(value) * 10**at >= 0.98 * LIMIT for value, at in steps)

    return computed


def exact_or_too_large(found, wanted):
    result, too_large = wanted or (None, True)
    return too_large if found is None else not isinstance(found, float) and found == result


def as_java(function):
    """Where Python raises, Java has an infinity or NaN. NaN is null, as is a division by zero."""

    def computed(*numbers):
        try:
            result = function(*map(float, numbers))
        except OverflowError:
            return math.inf
        except (ValueError, ZeroDivisionError):
            return None
        return None if math.isnan(result) else result

    return computed


@pytest.mark.parametrize("symbol", "+-*/%")
def test_exact_arithmetic_never_wraps(check, symbol):
    names = [name for name in EXACT_COLUMNS if symbol != "/" or not name.startswith("d")]
    pairs = [(a, b) for a in names for b in names]
    if "ORACLE_SEED" not in os.environ:
        pairs = [("i64", "n"), ("i256", "i8"), *random.Random(symbol).sample(pairs, 14)]
    for at in range(0, len(pairs), 20):
        expected = {f"r.{a} {symbol} r.{b}": exactly(symbol) for a, b in pairs[at : at + 20]}
        check(expected, exact_or_too_large)


def test_a_result_can_be_an_operand(check):
    check(
        {
            "r.i64 * r.u64 - r.i128 + 1": lambda a, b, c: a * b - c + 1,
            "-r.i64 / -1 % 10": lambda a: a - 10 * quotient(a, 10),
            "r.d9 * r.d18 + r.i32": lambda a, b, c: EXACT.fma(a, b, c),
            "abs(r.i64) - abs(r.u64)": lambda a, b: abs(a) - b,
            "round(r.d9, 1) * 2 + toInteger(r.d18)": lambda a, b: rounded(a, 1) * 2 + int(b),
        }
    )


def test_arithmetic_on_floats_is_that_of_ieee_754(check):
    def remainder(a, b):
        return math.nan if abs(a) > abs(b) * 1e59 else math.fmod(a, b)

    def power(a, b):
        try:
            return math.inf if a == 0 and b < 0 else math.pow(a, b)
        except OverflowError:
            return math.pow(math.copysign(1, a), b) * math.inf

    functions = [operator.add, operator.sub, operator.mul, operator.truediv, remainder]
    check(
        {
            f"r.x {symbol} r.{other}": as_java(function)
            for symbol, function in zip("+-*/%", functions, strict=True)
            for other in ("y", "n")
        }
        | {"(r.x - r.x) IS NULL": lambda x, _: math.isinf(x)}
    )
    check(
        {"abs(r.x) ^ r.y": as_java(lambda x, y: power(abs(x), y)), "r.n ^ r.m": as_java(power)},
        close,
    )


def rounded(number, precision, mode="HALF_UP"):
    if isinstance(number, float) and math.isinf(number):
        return number
    step = Decimal(1).scaleb(-precision)
    result = Decimal(str(number)).quantize(step, getattr(decimal, f"ROUND_{mode}"), EXACT)
    return result if isinstance(number, Decimal) else float(result)


@pytest.mark.parametrize("name", ["x", "d18", "d38"])
def test_rounding_goes_by_the_digits_that_are_shown(check, name):
    def whole(x):
        return rounded(x, 0, "HALF_UP" if x > 0 else "HALF_DOWN")

    modes = ["UP", "DOWN", "CEILING", "FLOOR", "HALF_UP", "HALF_DOWN", "HALF_EVEN"]
    check(
        {
            f"round(r.{name})": whole,
            f"round(r.{name}, 0)": whole,
            f"round(r.{name}, 2)": lambda x: rounded(x, 2),
            f"round(r.{name}, 1)": lambda x: rounded(x, 1),
            f"round(r.{name}, 8)": lambda x: rounded(x, 8),
            f"round(r.{name}, -1)": lambda x: rounded(x, -1),
            f"ceil(r.{name})": lambda x: rounded(x, 0, "CEILING"),
            f"floor(r.{name})": lambda x: rounded(x, 0, "FLOOR"),
            **{
                f"round(r.{name}, r.n, '{mode}')": lambda x, n, mode=mode: rounded(x, n, mode)
                for mode in modes
            },
        }
    )


def test_signs_and_casts_hold_at_every_width(check):
    def within(value):
        return value if -LIMIT < value < LIMIT else None

    def size(x):
        return x.copy_abs() if isinstance(x, Decimal) else within(abs(x))

    check({f"abs(r.{name})": size for name in EXACT_COLUMNS} | {"abs(r.y)": abs})
    check({f"sign(r.{name})": lambda x: (x > 0) - (x < 0) for name in [*EXACT_COLUMNS, "y"]})
    check({f"toInteger(r.{name})": int for name in EXACT_COLUMNS})
    check({f"toFloat(r.{name})": float for name in EXACT_COLUMNS}, close)
    check({"toInteger(r.y)": lambda x: int(x) if abs(x) < 1e38 else None, "toFloat(r.d9)": float})


def test_the_mathematical_functions_are_right_to_the_last_digit_or_so(check):
    def logarithm(function):
        return lambda x: function(x) if x else -math.inf

    names = ["sqrt", "exp", "sin", "cos", "tan", "asin", "acos", "atan", "radians", "degrees"]
    functions = {name: getattr(math, name) for name in names}
    functions |= {"log": logarithm(math.log), "log10": logarithm(math.log10)}
    check(
        {f"{name}(r.{x})": as_java(one) for name, one in functions.items() for x in "xn"}
        | {"atan2(r.x, r.y)": math.atan2},
        close,
    )


def test_text_is_cast_to_the_number_that_it_spells_or_to_null(check):
    def whole(text):
        fits = text in NUMERALS and Decimal(text).copy_abs() < 10**38
        return int(Decimal(text)) if fits else None

    check(
        {
            "toInteger(r.numeral)": whole,
            "toFloat(r.numeral)": lambda text: float(text) if text in NUMERALS else None,
            "toBoolean(r.t)": lambda _: None,
            "toFloat(toString(r.y))": float,
        }
    )


def test_a_float_is_written_as_java_writes_it(check):
    def written(x):
        if math.isinf(x):
            return "Infinity" if x > 0 else "-Infinity"
        if x == 0 or 0.001 <= abs(x) < 1e7:
            return repr(x)
        digits, exponent = f"{Decimal(repr(x)).normalize():e}".split("e")
        return f"{digits if '.' in digits else digits + '.0'}E{int(exponent)}"

    check({"toString(r.x)": written, "'' + r.y": written})


@pytest.mark.parametrize("name", "st")
def test_text_goes_by_characters(check, name):
    def split(text, part):
        return text.split(part) if part else list(text) or [""]

    expected = {
        "size(@)": len,
        "isEmpty(@)": operator.not_,
        "toUpper(@)": str.upper,
        "toLower(@)": str.lower,
        "reverse(@)": lambda s: s[::-1],
        "trim(@)": str.strip,
        "ltrim(@)": str.lstrip,
        "rtrim(@)": str.rstrip,
        "btrim(@, r.part)": str.strip,
        "ltrim(@, 'a,')": lambda s: s.lstrip("a,"),
        "rtrim(@, r.part)": str.rstrip,
        "left(@, r.m)": lambda s, n: s[:n] if n >= 0 else None,
        "right(@, r.n)": lambda s, n: s[max(len(s) - n, 0) :] if n >= 0 else None,
        "right(@, 2)": lambda s: s[-2:],
        "left(@, 0)": lambda _: "",
        "substring(@, r.u256)": lambda s, n: s[n:],
        "substring(@, r.n, r.m)": lambda s, a, n: s[a:][:n] if min(a, n) >= 0 else None,
        "substring('héllo', r.n, 2)": lambda a: "héllo"[a:][:2] if a >= 0 else None,
        "replace(@, r.part, r.t)": str.replace,
        "replace(@, 'a', r.part)": lambda s, new: s.replace("a", new),
        "replace(@, '', '-')": lambda s: s.replace("", "-"),
        "replace('a,é', r.part, '-')": lambda old: "a,é".replace(old, "-"),
        "split(@, ',')": lambda s: s.split(","),
        "split(@, '')": lambda s: split(s, ""),
        "split(@, r.part)": split,
        "split('a,é', r.part)": lambda part: split("a,é", part),
        "split(@, [',', 'é'])": lambda s: re.split("[,é]", s),
    }
    check({text.replace("@", f"r.{name}"): function for text, function in expected.items()})


def test_lists_are_indexed_sliced_and_reduced_as_in_python(check):
    def item(items, at):
        return items[at] if -len(items) <= at < len(items) else None

    def inclusive(first, last, step):
        return list(range(first, last + (1 if step > 0 else -1), step)) if step else None

    def product(items):
        return reduce(operator.mul, items[:3], 1)

    check(
        {
            **{f"r.items[r.{at}]": item for at in ("n", "m", "u64", "i256")},
            "r.items[r.n..r.m]": lambda items, a, b: items[a:b],
            "r.items[r.i256..]": lambda items, a: items[a:],
            "r.items[..r.u256]": lambda items, b: items[:b],
            "head(r.items)": lambda items: item(items, 0),
            "last(r.items)": lambda items: item(items, -1),
            "tail(r.items)": lambda items: items[1:],
            "reverse(r.items)": lambda items: items[::-1],
            "toStringList(r.items)": lambda items: list(map(str, items)),
            "range(r.i8, r.u8, r.m)": inclusive,
            "range(r.n, -2, r.n)": lambda a, step: inclusive(a, -2, step),
            "range(r.i64 - 1, r.i64 + 1)": lambda a, _: [a - 1, a, a + 1],
            "range(0, r.u64 + 1000000)": lambda _: None,
            "reduce(a = r.n, b IN r.items | a + b)": lambda a, items: a + sum(items),
            "reduce(a = 1, b IN r.items[..3] | a * b)": product,
            "reduce(a = r.d9, b IN r.items | a - b)": lambda a, items: a - sum(items),
            "reduce(a = r.part, b IN r.items | a + b)": lambda a, b: a + "".join(map(str, b)),
            "reduce(a = [], b IN r.items | [b] + a)": lambda items: items[::-1],
        }
    )
