"""What to write in the place of a function that SQL, APOC or Neo4j has and we do not."""

from collections.abc import Iterable

from gkg_mcp.errors import nearest
from gkg_mcp.plan.problems import listing

_JOIN = "reduce(s = head(list), x IN tail(list) | s + ', ' + x)"
_PARTS = ("year", "quarter", "month", "week", "day", "hour", "minute", "second")

# Each form, and the names of the functions that it does the work of.
_FORMS = {
    "coalesce(a, b)": "ifnull isnull nvl",
    "CASE WHEN test THEN a ELSE b END": "if iif decode apoc.when apoc.case",
    "CASE WHEN a > b THEN a ELSE b END": "greatest",
    "CASE WHEN a < b THEN a ELSE b END": "least",
    "toInteger(x), toFloat(x), toString(x) or date(x)": "cast convert try_cast",
    "toInteger(x)": "int toint integer trunc truncate",
    "toFloat(x)": "float double todouble tonumber to_number todecimal",
    "toString(x)": "str string text",
    "a ^ b": "pow power",
    "a % b": "mod",
    "ceil(x)": "ceiling",
    "log(x)": "ln",
    "(exp(x) - exp(-x)) / 2": "sinh",
    "(exp(x) + exp(-x)) / 2": "cosh",
    "1 - 2 / (exp(2 * x) + 1)": "tanh",
    "log(x) / log(2)": "log2",
    "round(x, 2)": "apoc.math.round apoc.number.format",
    "stDev(x)": "std stddev stddev_samp",
    "stDevP(x)": "stddev_pop",
    "stDev(x) ^ 2": "variance var_samp",
    "avg(x)": "mean average",
    "median(x)": "apoc.agg.median",
    "percentileCont(x, 0.9)": "percentile percentile_cont quantile apoc.agg.percentiles",
    "count(CASE WHEN test THEN 1 END)": "countif count_if",
    "sum(CASE WHEN test THEN x END)": "sumif",
    "collect(x)": "array_agg grouparray list",
    "collect(x)[0], after WITH ... ORDER BY": "first any_value argmax argmin apoc.agg.first "
    "apoc.agg.last apoc.agg.maxitems apoc.agg.minitems",
    "a + ' ' + b": "concat concat_ws printf apoc.text.format",
    _JOIN: "join array_to_string apoc.text.join",
    f"collect(x) AS list, and then {_JOIN}": "group_concat string_agg listagg",
    "substring(text, start, length), which counts from 0": "substr mid",
    "size(x)": "len strlen cardinality array_length",
    "toLower(text)": "lcase lowercase tolowercase",
    "toUpper(text)": "ucase uppercase touppercase",
    "toUpper(left(text, 1)) + substring(text, 1)": "initcap apoc.text.capitalize",
    "right('000' + text, 3)": "lpad apoc.text.lpad",
    "left(text + '   ', 3)": "rpad apoc.text.rpad",
    "split(text, ',')[0]": "split_part substring_index apoc.text.split",
    "replace(text, old, new), which takes no pattern": "regexp_replace apoc.text.replace "
    "apoc.text.regreplace",
    "text =~ 'pattern'": "regexp regexp_like regexp_matches",
    "text CONTAINS part": "contains like ilike",
    "text CONTAINS part, or size(split(text, part)[0]) for its place": "instr strpos position "
    "locate charindex indexof apoc.text.indexof",
    "text STARTS WITH part": "startswith starts_with",
    "text ENDS WITH part": "endswith ends_with",
    "x IN list": "has array_contains apoc.coll.contains",
    "COLLECT { UNWIND list AS x RETURN x ORDER BY x }": "sort array_sort apoc.coll.sort "
    "apoc.coll.sortnodes apoc.coll.sortmaps apoc.coll.sortmulti coll.sort",
    "COLLECT { UNWIND list AS x RETURN DISTINCT x }": "apoc.coll.toset apoc.coll.union "
    "coll.distinct",
    "COLLECT { UNWIND list AS x RETURN max(x) }[0]": "apoc.coll.max coll.max",
    "COLLECT { UNWIND list AS x RETURN min(x) }[0]": "apoc.coll.min coll.min",
    "reduce(s = 0, x IN list | s + x)": "apoc.coll.sum apoc.coll.sumlongs",
    "reduce(s = 0.0, x IN list | s + x) / size(list)": "apoc.coll.avg",
    "reduce(s = [], x IN lists | s + x)": "flatten apoc.coll.flatten coll.flatten",
    "[x IN a WHERE x IN b]": "apoc.coll.intersection",
    "[x IN a WHERE NOT x IN b]": "apoc.coll.subtract apoc.coll.removeall",
    "[i IN range(0, size(list) - 1) WHERE list[i] = x][0]": "apoc.coll.indexof coll.indexof",
    "[x IN list WHERE test]": "filter",
    "[x IN list | x.name], or d.year for a part of a date": "extract",
    "UNWIND list AS x": "unnest explode",
    "COUNT { (n)--() }": "degree apoc.node.degree apoc.node.degree.in apoc.node.degree.out",
    "relationships(p)": "rels",
    "datetime()": "now getdate current_timestamp",
    "date()": "today curdate current_date",
    "date(text) or datetime(text), with ISO text": "to_date todate todatetime to_timestamp "
    "str_to_date strptime apoc.date.parse",
    "d.year, d.month or d.day, or left(toString(d), 7) for 2026-01": "strftime date_format "
    "format to_char date_part datepart apoc.date.format apoc.temporal.format",
    "date.truncate('month', d)": "date_trunc datetrunc tostartofmonth",
    "duration.inDays(a, b).days": "datediff date_diff timestampdiff julianday age",
    "d + duration({days: 1})": "dateadd date_add date_sub adddate apoc.date.add",
    "d.dayOfWeek, which is 1 on Monday": "dayofweek weekday",
    "d.ordinalDay": "dayofyear",
    **{f"d.{part}": f"{part} to{part}" for part in _PARTS},
}
_FORM_OF = {name: form for form, names in _FORMS.items() for name in names.split()}
_RANDOM = frozenset({"rand", "random", "randomuuid", "uuid", "apoc.create.uuid"})


def instead_of(name: str, known: Iterable[str]) -> str:
    """One or two sentences for the caller. `name` is in lower case."""
    if name in _FORM_OF:
        return f"Write {_FORM_OF[name]}."
    if name in ("valuetype", "typeof", "apoc.meta.cypher.type"):
        return "A property has one type, which get_schema shows. For a null, write x IS NULL."
    if name in _RANDOM:
        return "A query always gives the same answer. For a sample, write WHERE n.id % 100 = 0."
    if name.startswith(("apoc.", "gds.", "db.")):
        return "There are no plugins. Use list comprehensions, reduce() or COLLECT { ... }."
    if name.startswith("point") or name == "distance":
        return "There are no points. Compute with the coordinates, using haversin() or sqrt()."
    if close := nearest(name, known):
        return f"Did you mean {listing(close, ' or ')}?"
    return "Use openCypher's functions for text, numbers, lists and dates."
