"""The columns of TPC-H's tables, which its generator writes with no header."""

_TABLES = {
    "region": "r: regionkey name comment",
    "nation": "n: nationkey name regionkey comment",
    "part": "p: partkey name mfgr brand type size container retailprice comment",
    "supplier": "s: suppkey name address nationkey phone acctbal comment",
    "partsupp": "ps: partkey suppkey availqty supplycost comment",
    "customer": "c: custkey name address nationkey phone acctbal mktsegment comment",
    "orders": "o: orderkey custkey orderstatus totalprice orderdate orderpriority clerk "
    "shippriority comment",
    "lineitem": "l: orderkey partkey suppkey linenumber quantity extendedprice discount tax "
    "returnflag linestatus shipdate commitdate receiptdate shipinstruct shipmode comment",
}


def tpch_columns(file_name: str, first_row: tuple[str, ...]) -> list[str] | None:
    table, _, suffix = file_name.lower().partition(".")
    prefix, _, names = _TABLES.get(table, "").partition(":")
    # The Star Schema Benchmark has such files too, with a city where TPC-H has a nation's key.
    is_other = table in ("customer", "supplier") and not "".join(first_row[3:4]).isdecimal()
    is_other = is_other or (table == "part" and not "".join(first_row[5:6]).isdecimal())
    if not suffix.startswith("tbl") or len(names.split()) != len(first_row) or is_other:
        return None
    return [f"{prefix}_{name}" for name in names.split()]
