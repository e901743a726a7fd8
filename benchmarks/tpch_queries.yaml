# The 22 questions of TPC-H, with the specification's validation parameters. They are derived from
# the TPC-H benchmark, and results are not comparable with published TPC-H results.
#
#   cypher   one call, on the graph that `import files` makes from `tpchgen-cli parquet`
#   ladybug  pieces of that Cypher, and how LadybugDB spells them. queries.py has three more
#            replacements, which hold for every query
#   sql      the same rows in the same order, from the eight tables, in ClickHouse and in DuckDB
#
# An answer has at most 100 rows unless it has a LIMIT, so 9, 11, 16 and 20 ask for the most there
# can be. At scale 1 that cuts only 16. In 17, SQL and LadybugDB need a `coalesce` to give 0 for a
# sum of no rows, as Cypher does.

1:
  name: pricing summary report
  cypher: |
    MATCH (l:Lineitem)
    WHERE l.shipdate <= date('1998-12-01') - duration({days: 90})
    RETURN l.returnflag, l.linestatus, sum(l.quantity) AS sum_qty,
      sum(l.extendedprice) AS sum_base_price,
      sum(l.extendedprice * (1 - l.discount)) AS sum_disc_price,
      sum(l.extendedprice * (1 - l.discount) * (1 + l.tax)) AS sum_charge,
      avg(l.quantity) AS avg_qty, avg(l.extendedprice) AS avg_price, avg(l.discount) AS avg_disc,
      count(*) AS count_order
    ORDER BY l.returnflag, l.linestatus
  ladybug: {"duration({days: 90})": "interval('90 days')"}
  sql: |
    SELECT l_returnflag, l_linestatus, sum(l_quantity), sum(l_extendedprice),
      sum(l_extendedprice * (1 - l_discount)),
      sum(l_extendedprice * (1 - l_discount) * (1 + l_tax)),
      avg(l_quantity), avg(l_extendedprice), avg(l_discount), count(*)
    FROM lineitem
    WHERE l_shipdate <= DATE '1998-09-02'
    GROUP BY 1, 2 ORDER BY 1, 2

2:
  name: minimum cost supplier
  cypher: |
    MATCH (p:Part {size: 15})-[ps:PARTSUPP]->(:Supplier)-[:HAS_NATION]->(:Nation)
      -[:HAS_REGION]->(:Region {name: 'EUROPE'})
    WHERE p.type ENDS WITH 'BRASS'
    WITH p, min(ps.supplycost) AS lowest
    MATCH (p)-[ps:PARTSUPP]->(s:Supplier)-[:HAS_NATION]->(n:Nation)
      -[:HAS_REGION]->(:Region {name: 'EUROPE'})
    WHERE ps.supplycost = lowest
    RETURN s.acctbal, s.name, n.name, p.p_partkey, p.mfgr, s.address, s.phone, s.comment
    ORDER BY s.acctbal DESC, n.name, s.name, p.p_partkey LIMIT 100
  sql: |
    WITH offers AS (
      SELECT s_acctbal, s_name, n_name, p_partkey, p_mfgr, s_address, s_phone, s_comment,
        ps_supplycost, min(ps_supplycost) OVER (PARTITION BY p_partkey) AS lowest
      FROM partsupp
      JOIN part ON p_partkey = ps_partkey
      JOIN supplier ON s_suppkey = ps_suppkey
      JOIN nation ON n_nationkey = s_nationkey
      JOIN region ON r_regionkey = n_regionkey
      WHERE p_size = 15 AND p_type LIKE '%BRASS' AND r_name = 'EUROPE')
    SELECT s_acctbal, s_name, n_name, p_partkey, p_mfgr, s_address, s_phone, s_comment
    FROM offers WHERE ps_supplycost = lowest
    ORDER BY 1 DESC, 3, 2, 4 LIMIT 100

3:
  name: shipping priority
  cypher: |
    MATCH (l:Lineitem)-[:HAS_ORDER]->(o:Order)-[:HAS_CUSTOMER]->(:Customer {mktsegment: 'BUILDING'})
    WHERE o.orderdate < date('1995-03-15') AND l.shipdate > date('1995-03-15')
    RETURN o.o_orderkey, sum(l.extendedprice * (1 - l.discount)) AS revenue, o.orderdate,
      o.shippriority
    ORDER BY revenue DESC, o.orderdate LIMIT 10
  sql: |
    SELECT o_orderkey, sum(l_extendedprice * (1 - l_discount)), o_orderdate, o_shippriority
    FROM lineitem
    JOIN orders ON o_orderkey = l_orderkey
    JOIN customer ON c_custkey = o_custkey
    WHERE c_mktsegment = 'BUILDING'
      AND o_orderdate < DATE '1995-03-15' AND l_shipdate > DATE '1995-03-15'
    GROUP BY 1, 3, 4 ORDER BY 2 DESC, 3, 1 LIMIT 10

4:
  name: order priority checking
  cypher: |
    MATCH (o:Order)
    WHERE date('1993-07-01') <= o.orderdate < date('1993-07-01') + duration({months: 3})
      AND EXISTS { MATCH (l:Lineitem)-[:HAS_ORDER]->(o) WHERE l.commitdate < l.receiptdate }
    RETURN o.orderpriority, count(*) AS order_count
    ORDER BY o.orderpriority
  ladybug: {"duration({months: 3})": "interval('3 months')"}
  sql: |
    SELECT o_orderpriority, count(*)
    FROM orders
    WHERE o_orderdate BETWEEN DATE '1993-07-01' AND DATE '1993-09-30'
      AND o_orderkey IN (SELECT l_orderkey FROM lineitem WHERE l_commitdate < l_receiptdate)
    GROUP BY 1 ORDER BY 1

5:
  name: local supplier volume
  cypher: |
    MATCH (l:Lineitem)-[:HAS_ORDER]->(o:Order)-[:HAS_CUSTOMER]->(:Customer)-[:HAS_NATION]->(n:Nation),
      (l)-[:HAS_SUPPLIER]->(:Supplier)-[:HAS_NATION]->(n)-[:HAS_REGION]->(:Region {name: 'ASIA'})
    WHERE o.orderdate.year = 1994
    RETURN n.name, sum(l.extendedprice * (1 - l.discount)) AS revenue
    ORDER BY revenue DESC
  sql: |
    SELECT n_name, sum(l_extendedprice * (1 - l_discount))
    FROM lineitem
    JOIN orders ON o_orderkey = l_orderkey
    JOIN customer ON c_custkey = o_custkey
    JOIN supplier ON s_suppkey = l_suppkey AND s_nationkey = c_nationkey
    JOIN nation ON n_nationkey = s_nationkey
    JOIN region ON r_regionkey = n_regionkey
    WHERE r_name = 'ASIA' AND o_orderdate BETWEEN DATE '1994-01-01' AND DATE '1994-12-31'
    GROUP BY 1 ORDER BY 2 DESC

6:
  name: forecasting revenue change
  cypher: |
    MATCH (l:Lineitem)
    WHERE l.shipdate.year = 1994 AND 0.05 <= l.discount <= 0.07 AND l.quantity < 24
    RETURN sum(l.extendedprice * l.discount) AS revenue
  sql: |
    SELECT sum(l_extendedprice * l_discount)
    FROM lineitem
    WHERE l_shipdate BETWEEN DATE '1994-01-01' AND DATE '1994-12-31'
      AND l_discount BETWEEN 0.05 AND 0.07 AND l_quantity < 24

7:
  name: volume shipping
  cypher: |
    MATCH (l:Lineitem)-[:HAS_SUPPLIER]->(:Supplier)-[:HAS_NATION]->(a:Nation),
      (l)-[:HAS_ORDER]->(:Order)-[:HAS_CUSTOMER]->(:Customer)-[:HAS_NATION]->(b:Nation)
    WHERE (a.name = 'FRANCE' AND b.name = 'GERMANY' OR a.name = 'GERMANY' AND b.name = 'FRANCE')
      AND date('1995-01-01') <= l.shipdate <= date('1996-12-31')
    RETURN a.name AS supp_nation, b.name AS cust_nation, l.shipdate.year AS year,
      sum(l.extendedprice * (1 - l.discount)) AS revenue
    ORDER BY supp_nation, cust_nation, year
  sql: |
    SELECT a.n_name, b.n_name, year(l_shipdate), sum(l_extendedprice * (1 - l_discount))
    FROM lineitem
    JOIN supplier ON s_suppkey = l_suppkey
    JOIN nation AS a ON a.n_nationkey = s_nationkey
    JOIN orders ON o_orderkey = l_orderkey
    JOIN customer ON c_custkey = o_custkey
    JOIN nation AS b ON b.n_nationkey = c_nationkey
    WHERE a.n_name IN ('FRANCE', 'GERMANY') AND b.n_name IN ('FRANCE', 'GERMANY')
      AND a.n_name <> b.n_name AND l_shipdate BETWEEN DATE '1995-01-01' AND DATE '1996-12-31'
    GROUP BY 1, 2, 3 ORDER BY 1, 2, 3

8:
  name: national market share
  cypher: |
    MATCH (l:Lineitem)-[:HAS_PART]->(:Part {type: 'ECONOMY ANODIZED STEEL'}),
      (l)-[:HAS_SUPPLIER]->(:Supplier)-[:HAS_NATION]->(n:Nation),
      (l)-[:HAS_ORDER]->(o:Order)-[:HAS_CUSTOMER]->(:Customer)-[:HAS_NATION]->(:Nation)
        -[:HAS_REGION]->(:Region {name: 'AMERICA'})
    WHERE date('1995-01-01') <= o.orderdate <= date('1996-12-31')
    WITH o.orderdate.year AS year, n.name AS nation, l.extendedprice * (1 - l.discount) AS volume
    RETURN year, sum(CASE nation WHEN 'BRAZIL' THEN volume ELSE 0 END) / sum(volume) AS mkt_share
    ORDER BY year
  sql: |
    SELECT year(o_orderdate),
      sum(CASE WHEN seller.n_name = 'BRAZIL' THEN l_extendedprice * (1 - l_discount) ELSE 0 END)
        / sum(l_extendedprice * (1 - l_discount))
    FROM lineitem
    JOIN part ON p_partkey = l_partkey
    JOIN supplier ON s_suppkey = l_suppkey
    JOIN nation AS seller ON seller.n_nationkey = s_nationkey
    JOIN orders ON o_orderkey = l_orderkey
    JOIN customer ON c_custkey = o_custkey
    JOIN nation AS buyer ON buyer.n_nationkey = c_nationkey
    JOIN region ON r_regionkey = buyer.n_regionkey
    WHERE p_type = 'ECONOMY ANODIZED STEEL' AND r_name = 'AMERICA'
      AND o_orderdate BETWEEN DATE '1995-01-01' AND DATE '1996-12-31'
    GROUP BY 1 ORDER BY 1

9:
  name: product type profit measure
  cypher: |
    MATCH (l:Lineitem)-[:HAS_PART]->(p:Part)-[ps:PARTSUPP]->(s:Supplier)-[:HAS_NATION]->(n:Nation),
      (s)<-[:HAS_SUPPLIER]-(l)-[:HAS_ORDER]->(o:Order)
    WHERE p.name CONTAINS 'green'
    RETURN n.name AS nation, o.orderdate.year AS year,
      sum(l.extendedprice * (1 - l.discount) - ps.supplycost * l.quantity) AS profit
    ORDER BY nation, year DESC LIMIT 10000
  # At scale 1, LadybugDB 0.22 reads 34 of these compressed floats as 0. An integer avoids that,
  # where turning compression off would slow its other queries.
  ladybug: {l.extendedprice: l.cents / 100.0}
  sql: |
    SELECT n_name, year(o_orderdate),
      sum(l_extendedprice * (1 - l_discount) - ps_supplycost * l_quantity)
    FROM lineitem
    JOIN part ON p_partkey = l_partkey
    JOIN partsupp ON ps_partkey = l_partkey AND ps_suppkey = l_suppkey
    JOIN supplier ON s_suppkey = l_suppkey
    JOIN nation ON n_nationkey = s_nationkey
    JOIN orders ON o_orderkey = l_orderkey
    WHERE p_name LIKE '%green%'
    GROUP BY 1, 2 ORDER BY 1, 2 DESC LIMIT 10000

10:
  name: returned item reporting
  cypher: |
    MATCH (l:Lineitem {returnflag: 'R'})-[:HAS_ORDER]->(o:Order)-[:HAS_CUSTOMER]->(c:Customer)
      -[:HAS_NATION]->(n:Nation)
    WHERE date('1993-10-01') <= o.orderdate < date('1994-01-01')
    RETURN c.c_custkey, c.name, sum(l.extendedprice * (1 - l.discount)) AS revenue, c.acctbal,
      n.name, c.address, c.phone, c.comment
    ORDER BY revenue DESC LIMIT 20
  sql: |
    SELECT c_custkey, c_name, sum(l_extendedprice * (1 - l_discount)), c_acctbal, n_name,
      c_address, c_phone, c_comment
    FROM lineitem
    JOIN orders ON o_orderkey = l_orderkey
    JOIN customer ON c_custkey = o_custkey
    JOIN nation ON n_nationkey = c_nationkey
    WHERE l_returnflag = 'R' AND o_orderdate BETWEEN DATE '1993-10-01' AND DATE '1993-12-31'
    GROUP BY 1, 2, 4, 5, 6, 7, 8 ORDER BY 3 DESC, 1 LIMIT 20

11:
  name: important stock identification
  cypher: |
    MATCH (:Part)-[ps:PARTSUPP]->(:Supplier)-[:HAS_NATION]->(n:Nation {name: 'GERMANY'})
    WITH n, sum(ps.supplycost * ps.availqty) AS total
    MATCH (p:Part)-[ps:PARTSUPP]->(:Supplier)-[:HAS_NATION]->(n)
    WITH p, total, sum(ps.supplycost * ps.availqty) AS value
    WHERE value > total * 0.0001
    RETURN p.p_partkey, value
    ORDER BY value DESC LIMIT 10000
  sql: |
    WITH stock AS (
      SELECT ps_partkey, sum(ps_supplycost * ps_availqty) AS worth
      FROM partsupp
      JOIN supplier ON s_suppkey = ps_suppkey
      JOIN nation ON n_nationkey = s_nationkey
      WHERE n_name = 'GERMANY' GROUP BY 1)
    SELECT ps_partkey, worth FROM stock
    WHERE worth * 10000 > (SELECT sum(worth) FROM stock)
    ORDER BY 2 DESC, 1 LIMIT 10000

12:
  name: shipping modes and order priority
  cypher: |
    MATCH (l:Lineitem)-[:HAS_ORDER]->(o:Order)
    WHERE l.shipmode IN ['MAIL', 'SHIP'] AND l.shipdate < l.commitdate < l.receiptdate
      AND l.receiptdate.year = 1994
    WITH l.shipmode AS shipmode, o.orderpriority IN ['1-URGENT', '2-HIGH'] AS high
    RETURN shipmode, sum(CASE WHEN high THEN 1 ELSE 0 END) AS high_line_count,
      sum(CASE WHEN high THEN 0 ELSE 1 END) AS low_line_count
    ORDER BY shipmode
  sql: |
    SELECT l_shipmode, count(CASE WHEN o_orderpriority IN ('1-URGENT', '2-HIGH') THEN 1 END),
      count(CASE WHEN o_orderpriority NOT IN ('1-URGENT', '2-HIGH') THEN 1 END)
    FROM lineitem JOIN orders ON o_orderkey = l_orderkey
    WHERE l_shipmode IN ('MAIL', 'SHIP') AND l_shipdate < l_commitdate
      AND l_commitdate < l_receiptdate
      AND l_receiptdate BETWEEN DATE '1994-01-01' AND DATE '1994-12-31'
    GROUP BY 1 ORDER BY 1

13:
  name: customer distribution
  cypher: |
    MATCH (c:Customer)
    OPTIONAL MATCH (o:Order)-[:HAS_CUSTOMER]->(c) WHERE NOT o.comment =~ '.*special.*requests.*'
    WITH c, count(o) AS c_count
    RETURN c_count, count(*) AS custdist
    ORDER BY custdist DESC, c_count DESC
  sql: |
    WITH placed AS (
      SELECT o_custkey, count(*) AS n FROM orders
      WHERE o_comment NOT LIKE '%special%requests%' GROUP BY 1)
    SELECT coalesce(n, 0), count(*)
    FROM customer LEFT JOIN placed ON o_custkey = c_custkey
    GROUP BY 1 ORDER BY 2 DESC, 1 DESC

14:
  name: promotion effect
  cypher: |
    MATCH (l:Lineitem)-[:HAS_PART]->(p:Part)
    WHERE date('1995-09-01') <= l.shipdate < date('1995-10-01')
    WITH p, l.extendedprice * (1 - l.discount) AS revenue
    RETURN 100.0 * sum(CASE WHEN p.type STARTS WITH 'PROMO' THEN revenue ELSE 0 END) / sum(revenue)
      AS promo_revenue
  sql: |
    SELECT 100 * sum(CASE WHEN p_type LIKE 'PROMO%' THEN l_extendedprice * (1 - l_discount) END)
      / sum(l_extendedprice * (1 - l_discount))
    FROM lineitem JOIN part ON p_partkey = l_partkey
    WHERE l_shipdate BETWEEN DATE '1995-09-01' AND DATE '1995-09-30'

15:
  name: top supplier
  cypher: |
    MATCH (l:Lineitem)-[:HAS_SUPPLIER]->(s:Supplier)
    WHERE date('1996-01-01') <= l.shipdate < date('1996-04-01')
    WITH s, sum(l.extendedprice * (1 - l.discount)) AS revenue
    WITH revenue, collect(s) AS suppliers ORDER BY revenue DESC LIMIT 1
    UNWIND suppliers AS s
    RETURN s.s_suppkey, s.name, s.address, s.phone, revenue
    ORDER BY s.s_suppkey
  sql: |
    WITH sales AS (
      SELECT l_suppkey, sum(l_extendedprice * (1 - l_discount)) AS revenue FROM lineitem
      WHERE l_shipdate BETWEEN DATE '1996-01-01' AND DATE '1996-03-31' GROUP BY 1)
    SELECT s_suppkey, s_name, s_address, s_phone, revenue
    FROM supplier JOIN sales ON l_suppkey = s_suppkey
    WHERE revenue = (SELECT max(revenue) FROM sales)
    ORDER BY 1

16:
  name: parts and supplier relationship
  cypher: |
    MATCH (p:Part)-[:PARTSUPP]->(s:Supplier)
    WHERE p.brand <> 'Brand#45' AND NOT p.type STARTS WITH 'MEDIUM POLISHED'
      AND p.size IN [49, 14, 23, 45, 19, 3, 36, 9] AND NOT s.comment =~ '.*Customer.*Complaints.*'
    RETURN p.brand, p.type, p.size, count(DISTINCT s) AS supplier_cnt
    ORDER BY supplier_cnt DESC, p.brand, p.type, p.size LIMIT 10000
  sql: |
    SELECT p_brand, p_type, p_size, count(DISTINCT s_suppkey)
    FROM partsupp
    JOIN part ON p_partkey = ps_partkey
    JOIN supplier ON s_suppkey = ps_suppkey
    WHERE p_brand <> 'Brand#45' AND p_type NOT LIKE 'MEDIUM POLISHED%'
      AND p_size IN (49, 14, 23, 45, 19, 3, 36, 9) AND s_comment NOT LIKE '%Customer%Complaints%'
    GROUP BY 1, 2, 3 ORDER BY 4 DESC, 1, 2, 3 LIMIT 10000

17:
  name: small-quantity-order revenue
  cypher: |
    MATCH (l:Lineitem)-[:HAS_PART]->(p:Part {brand: 'Brand#23', container: 'MED BOX'})
    WITH p, 0.2 * avg(l.quantity) AS small
    MATCH (l:Lineitem)-[:HAS_PART]->(p) WHERE l.quantity < small
    RETURN sum(l.extendedprice) / 7.0 AS avg_yearly
  ladybug: {"sum(l.extendedprice)": "coalesce(sum(l.extendedprice), 0)"}
  sql: |
    WITH lines AS (
      SELECT l_extendedprice, l_quantity, avg(l_quantity) OVER (PARTITION BY p_partkey) AS usual
      FROM lineitem JOIN part ON p_partkey = l_partkey
      WHERE p_brand = 'Brand#23' AND p_container = 'MED BOX')
    SELECT coalesce(sum(l_extendedprice), 0) / 7 FROM lines WHERE l_quantity < 0.2 * usual

18:
  name: large volume customer
  cypher: |
    MATCH (l:Lineitem)-[:HAS_ORDER]->(o:Order)
    WITH o, sum(l.quantity) AS quantity WHERE quantity > 300
    MATCH (o)-[:HAS_CUSTOMER]->(c:Customer)
    RETURN c.name, c.c_custkey, o.o_orderkey, o.orderdate, o.totalprice, quantity
    ORDER BY o.totalprice DESC, o.orderdate LIMIT 100
  sql: |
    WITH large AS (
      SELECT l_orderkey, sum(l_quantity) AS quantity FROM lineitem
      GROUP BY 1 HAVING sum(l_quantity) > 300)
    SELECT c_name, c_custkey, o_orderkey, o_orderdate, o_totalprice, quantity
    FROM orders
    JOIN large ON l_orderkey = o_orderkey
    JOIN customer ON c_custkey = o_custkey
    ORDER BY 5 DESC, 4, 1 LIMIT 100

19:
  name: discounted revenue
  cypher: |
    MATCH (l:Lineitem {shipinstruct: 'DELIVER IN PERSON'})-[:HAS_PART]->(p:Part)
    WHERE l.shipmode IN ['AIR', 'AIR REG'] AND (
      p.brand = 'Brand#12' AND p.container IN ['SM CASE', 'SM BOX', 'SM PACK', 'SM PKG']
        AND 1 <= l.quantity <= 11 AND 1 <= p.size <= 5
      OR p.brand = 'Brand#23' AND p.container IN ['MED BAG', 'MED BOX', 'MED PKG', 'MED PACK']
        AND 10 <= l.quantity <= 20 AND 1 <= p.size <= 10
      OR p.brand = 'Brand#34' AND p.container IN ['LG CASE', 'LG BOX', 'LG PACK', 'LG PKG']
        AND 20 <= l.quantity <= 30 AND 1 <= p.size <= 15)
    RETURN sum(l.extendedprice * (1 - l.discount)) AS revenue
  sql: |
    SELECT sum(l_extendedprice * (1 - l_discount))
    FROM lineitem JOIN part ON p_partkey = l_partkey
    WHERE l_shipinstruct = 'DELIVER IN PERSON' AND l_shipmode IN ('AIR', 'AIR REG') AND (
      p_brand = 'Brand#12' AND p_container IN ('SM CASE', 'SM BOX', 'SM PACK', 'SM PKG')
        AND l_quantity BETWEEN 1 AND 11 AND p_size BETWEEN 1 AND 5
      OR p_brand = 'Brand#23' AND p_container IN ('MED BAG', 'MED BOX', 'MED PKG', 'MED PACK')
        AND l_quantity BETWEEN 10 AND 20 AND p_size BETWEEN 1 AND 10
      OR p_brand = 'Brand#34' AND p_container IN ('LG CASE', 'LG BOX', 'LG PACK', 'LG PKG')
        AND l_quantity BETWEEN 20 AND 30 AND p_size BETWEEN 1 AND 15)

20:
  name: potential part promotion
  cypher: |
    MATCH (l:Lineitem)-[:HAS_PART]->(p:Part)-[ps:PARTSUPP]->(s:Supplier)<-[:HAS_SUPPLIER]-(l),
      (s)-[:HAS_NATION]->(:Nation {name: 'CANADA'})
    WHERE p.name STARTS WITH 'forest' AND l.shipdate.year = 1994
    WITH s, ps, sum(l.quantity) AS shipped WHERE ps.availqty > 0.5 * shipped
    RETURN DISTINCT s.name, s.address
    ORDER BY s.name LIMIT 10000
  sql: |
    WITH shipped AS (
      SELECT l_partkey, l_suppkey, sum(l_quantity) AS quantity FROM lineitem
      WHERE l_shipdate BETWEEN DATE '1994-01-01' AND DATE '1994-12-31' GROUP BY 1, 2)
    SELECT s_name, s_address
    FROM supplier JOIN nation ON n_nationkey = s_nationkey
    WHERE n_name = 'CANADA' AND s_suppkey IN (
      SELECT ps_suppkey FROM partsupp
      JOIN part ON p_partkey = ps_partkey
      JOIN shipped ON l_partkey = ps_partkey AND l_suppkey = ps_suppkey
      WHERE p_name LIKE 'forest%' AND 2 * ps_availqty > quantity)
    ORDER BY 1 LIMIT 10000

21:
  name: suppliers who kept orders waiting
  cypher: |
    MATCH (o:Order {orderstatus: 'F'})<-[:HAS_ORDER]-(l:Lineitem)-[:HAS_SUPPLIER]->(s:Supplier)
      -[:HAS_NATION]->(:Nation {name: 'SAUDI ARABIA'})
    WHERE l.receiptdate > l.commitdate
      AND EXISTS {
        MATCH (o)<-[:HAS_ORDER]-(:Lineitem)-[:HAS_SUPPLIER]->(other:Supplier) WHERE other <> s }
      AND NOT EXISTS {
        MATCH (o)<-[:HAS_ORDER]-(late:Lineitem)-[:HAS_SUPPLIER]->(other:Supplier)
        WHERE other <> s AND late.receiptdate > late.commitdate }
    RETURN s.name, count(*) AS numwait
    ORDER BY numwait DESC, s.name LIMIT 100
  sql: |
    WITH one_to_blame AS (
      SELECT l_orderkey AS orderkey FROM lineitem GROUP BY 1
      HAVING count(DISTINCT l_suppkey) > 1
        AND count(DISTINCT CASE WHEN l_receiptdate > l_commitdate THEN l_suppkey END) = 1)
    SELECT s_name, count(*)
    FROM lineitem
    JOIN one_to_blame ON orderkey = l_orderkey
    JOIN orders ON o_orderkey = l_orderkey
    JOIN supplier ON s_suppkey = l_suppkey
    JOIN nation ON n_nationkey = s_nationkey
    WHERE o_orderstatus = 'F' AND l_receiptdate > l_commitdate AND n_name = 'SAUDI ARABIA'
    GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT 100

22:
  name: global sales opportunity
  cypher: |
    WITH ['13', '31', '23', '29', '30', '18', '17'] AS codes
    MATCH (c:Customer) WHERE left(c.phone, 2) IN codes AND c.acctbal > 0
    WITH codes, avg(c.acctbal) AS average
    MATCH (c:Customer)
    WHERE left(c.phone, 2) IN codes AND c.acctbal > average AND NOT (:Order)-[:HAS_CUSTOMER]->(c)
    RETURN left(c.phone, 2) AS cntrycode, count(*) AS numcust, sum(c.acctbal) AS totacctbal
    ORDER BY cntrycode
  sql: |
    WITH abroad AS (
      SELECT c_custkey, c_acctbal, substring(c_phone, 1, 2) AS code FROM customer
      WHERE substring(c_phone, 1, 2) IN ('13', '31', '23', '29', '30', '18', '17'))
    SELECT code, count(*), sum(c_acctbal)
    FROM abroad
    WHERE c_acctbal > (SELECT avg(c_acctbal) FROM abroad WHERE c_acctbal > 0)
      AND c_custkey NOT IN (SELECT o_custkey FROM orders)
    GROUP BY 1 ORDER BY 1
