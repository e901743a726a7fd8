# Each `goon` is worked out by hand from tables.yaml. It leaves out the sections that are empty,
# and all of the header but what it says of paging.

a join does not inflate a sum:
  query:
    nodes: [{id: o, entity: Order}, {id: i, entity: Item}]
    relationships: [{type: HOLDS, from: o, to: i}]
    aggregations: [{sum: o.total, as: total}, {count: o, as: orders}, {count: "*", as: matches}]
  goon: |
    @rows
    total=20 orders=2 matches=3

a group with no matches stays and counts 0:
  query:
    nodes: [{id: u, entity: User, node_ids: [1, 3]}, {id: o, entity: Order}]
    relationships: [{type: PLACED, from: u, to: o, match: optional}]
    group_by: [u]
    aggregations: [{count: o, as: n}, {count: "*", as: all}, {count: u, as: own}, {sum: o.total, as: total}]
  goon: |
    @nodes
    User(2):
    1 name=Ann
    3 name=Bo
    @rows
    u=User:1 n=2 all=2 own=2 total=20
    u=User:3 n=0 all=0 own=0 total=null

aggregates of nothing are null:
  query:
    nodes: [{id: o, entity: Order, filters: {total: {gt: 100}}}]
    aggregations: [{count: o, as: n}, {min: o.total, as: least}, {min: o.placed_at, as: first}, {avg: o.total, as: mean}, {median: o.total, as: middle}]
  goon: |
    @rows
    n=0 least=null first=null mean=null middle=null

two users with one name are two groups:
  query:
    nodes: [{id: u, entity: User}, {id: o, entity: Order}]
    relationships: [{type: PLACED, from: u, to: o}]
    group_by: [u]
    aggregations: [{count: o, as: n}]
  goon: |
    @nodes
    User(2):
    1 name=Ann
    2 name=Ann
    @rows
    u=User:1 n=2
    u=User:2 n=1

a filter holds when its column is not shown:
  query:
    nodes: [{id: u, entity: User, filters: {city: Rome}}, {id: o, entity: Order}]
    relationships: [{type: PLACED, from: u, to: o}]
  goon: &rome |
    @nodes
    Order(1):
    3 total=5
    User(1):
    2 name=Ann
    @edges
    PLACED(1):
    User:2 --> Order:3

a filter holds with the direction reversed:
  query:
    nodes: [{id: o, entity: Order}, {id: u, entity: User, filters: {city: Rome}}]
    relationships: [{type: PLACED, from: o, to: u, direction: incoming}]
  goon: *rome

a filter holds when the direction is worked out:
  query:
    nodes: [{id: o, entity: Order}, {id: u, entity: User, filters: {city: Rome}}]
    relationships: [{type: PLACED, from: o, to: u}]
  goon: *rome

aliases may be words of SQL:
  query:
    nodes: [{id: select, entity: User, filters: {city: Rome}}, {id: end, entity: Order}]
    relationships: [{type: PLACED, from: select, to: end, id: t}]
  goon: *rome

aliases may be names of columns:
  query:
    nodes: [{id: id, entity: User}, {id: t, entity: Order, filters: {total: {lt: 10}}}]
    relationships: [{type: PLACED, from: id, to: t}]
    group_by: [{key: id.city, as: name}]
    aggregations: [{count: t, as: total}]
  goon: |
    @rows
    name=Rome total=1

a post does not have the edges of the user with its key:
  query: {query_type: neighbors, nodes: [{id: p, entity: Post, node_ids: [1]}]}
  goon: |
    @nodes
    Post(1):
    1 title=Hello
    User(1):
    1 name=Ann
    @edges
    WROTE(1):
    User:1 --> Post:1

a walk does not go on from a post as if it were a user:
  query:
    nodes: [{id: a, entity: User}, {id: b, entity: User}]
    relationships: [{type: [FOLLOWS, WROTE], from: a, to: b, hops: [2, 2]}]
    group_by: [a.id, b.id]
    aggregations: [{count: "*"}]
  goon: |
    @rows
    a_id=5 b_id=3 count=1

a self-loop counts once in both directions:
  query:
    nodes: [{id: a, entity: Stop, node_ids: [loop]}, {id: b, entity: Stop}]
    relationships: [{type: BUS, from: a, to: b, direction: both}]
    aggregations: [{count: "*"}]
  goon: |
    @rows
    count=1

only a loop has one alias at both ends:
  query:
    nodes: [{id: a, entity: Stop}]
    relationships: [{type: BUS, from: a, to: a}]
  goon: |
    @nodes
    Stop(1):
    loop
    @edges
    BUS(1):
    Stop:loop --> Stop:loop

hops in both directions can turn:
  query:
    nodes: [{id: x, entity: Stop, node_ids: [a]}, {id: y, entity: Stop, node_ids: [b]}]
    relationships: [{type: BUS, from: x, to: y, direction: both, hops: [1, 2]}]
  goon: |
    @nodes
    Stop(2):
    a
    b
    @edges
    BUS(1):
    Stop:a --> Stop:b depth=2

parallel edges are one row:
  query:
    nodes: [{id: x, entity: Stop, node_ids: [p]}, {id: y, entity: Stop}]
    relationships: [{type: BUS, from: x, to: y}]
    cursor: {}
  goon: |
    total_rows:1
    @nodes
    Stop(2):
    p
    q
    @edges
    BUS(1):
    Stop:p --> Stop:q

parallel edges are told apart by their columns:
  query:
    nodes: [{id: x, entity: Stop, node_ids: [p]}, {id: y, entity: Stop}]
    relationships: [{type: BUS, from: x, to: y, columns: [at]}]
    cursor: {}
  goon: |
    total_rows:2
    @nodes
    Stop(2):
    p
    q
    @edges
    BUS(2):
    Stop:p --> Stop:q at=2024-05-01T08:00:00Z
    Stop:p --> Stop:q at=2024-05-01T09:00:00Z

the ends do not swap in a table that refers to itself:
  query:
    nodes: [{id: boss, entity: User, node_ids: [1]}, {id: u, entity: User}]
    relationships: [{type: REPORTS_TO, from: u, to: boss}]
  goon: |
    @nodes
    User(3):
    1 name=Ann
    2 name=Ann
    3 name=Bo
    @edges
    REPORTS_TO(2):
    User:2 --> User:1
    User:3 --> User:1

a manager does not report to her staff:
  query:
    nodes: [{id: boss, entity: User, node_ids: [1]}, {id: u, entity: User}]
    relationships: [{type: REPORTS_TO, from: boss, to: u}]
  goon: ""

a dangling key does not count:
  query:
    nodes: [{id: o, entity: Order}, {id: u, entity: User}]
    relationships: [{type: PLACED, from: u, to: o}]
    aggregations: [{count: o}, {count: u}]
  goon: |
    @rows
    count_o=3 count_u=2

an edge to a missing node is absent:
  query:
    nodes: [{id: o, entity: Order}, {id: u, entity: User}]
    relationships: [{type: PLACED, from: u, to: o, match: absent}]
  goon: |
    @nodes
    Order(1):
    4 total=7

exactly two hops reach a node that one hop reaches too:
  query:
    nodes: &from_c1 [{id: x, entity: Stop, node_ids: [c1]}, {id: y, entity: Stop}]
    relationships: [{type: BUS, from: x, to: y, hops: [2, 2]}]
  goon: |
    @nodes
    Stop(3):
    c1
    c3
    c4
    @edges
    BUS(2):
    Stop:c1 --> Stop:c3 depth=2
    Stop:c1 --> Stop:c4 depth=2

exactly three hops reach a node that two hops reach too:
  query:
    nodes: *from_c1
    relationships: [{type: BUS, from: x, to: y, hops: [3, 3]}]
  goon: |
    @nodes
    Stop(3):
    c1
    c4
    c5
    @edges
    BUS(2):
    Stop:c1 --> Stop:c4 depth=3
    Stop:c1 --> Stop:c5 depth=3

a range of hops is the union of its exact depths:
  query:
    nodes: *from_c1
    relationships: [{type: BUS, from: x, to: y, hops: [2, 3]}]
  goon: |
    @nodes
    Stop(4):
    c1
    c3
    c4
    c5
    @edges
    BUS(3):
    Stop:c1 --> Stop:c3 depth=2
    Stop:c1 --> Stop:c4 depth=2
    Stop:c1 --> Stop:c5 depth=3

a path is found through the last neighbor of two hubs:
  query:
    nodes: [{id: a, entity: Page, node_ids: [0]}, {id: b, entity: Page, node_ids: [30000]}]
    path: {type: shortest, from: a, to: b}
  goon: |
    @nodes
    Page(4):
    0
    12000
    24000
    30000
    @paths
    path=0: Page:0 --LINKS--> Page:12000 --LINKS--> Page:24000 --LINKS--> Page:30000

an underscore is only an underscore:
  query: {nodes: [{id: w, entity: Word, filters: {text: {contains: a_b}}}]}
  goon: |
    @nodes
    Word(1):
    1 text=a_b

a percent sign is only a percent sign:
  query: {nodes: [{id: w, entity: Word, filters: {text: {ends_with: "0%"}}}]}
  goon: |
    @nodes
    Word(1):
    3 text="100%"

a backslash is only a backslash:
  query: {nodes: [{id: w, entity: Word, filters: {text: {starts_with: 'a\b'}}}]}
  goon: |
    @nodes
    Word(1):
    5 text="a\\b"

letter case is ignored in any script, and accents are not:
  query: {nodes: [{id: w, entity: Word, filters: {text: {starts_with: éCO}}}]}
  goon: |
    @nodes
    Word(1):
    7 text="École"

a limit covers both directions of neighbors:
  query:
    nodes: [{id: s, entity: Stop, node_ids: [c2]}]
    neighbors: {direction: both}
    limit: 1
  goon: |
    truncated:true
    @nodes
    Stop(2):
    c2
    c3
    @edges
    BUS(1):
    Stop:c2 --> Stop:c3

the first page breaks a tie by key:
  query: {nodes: [{id: u, entity: User}], order_by: -u.city, cursor: {offset: 0, page_size: 2}}
  goon: |
    has_more:true
    total_rows:5
    @nodes
    User(2):
    2 name=Ann
    1 name=Ann

the second page goes on within the tie:
  query: {nodes: [{id: u, entity: User}], order_by: -u.city, cursor: {offset: 2, page_size: 2}}
  goon: |
    has_more:true
    total_rows:5
    @nodes
    User(2):
    3 name=Bo
    5 name=Di

the last page holds the null:
  query: {nodes: [{id: u, entity: User}], order_by: -u.city, cursor: {offset: 4, page_size: 2}}
  goon: |
    total_rows:5
    @nodes
    User(1):
    4 name=Cy

a big key is exact as a number:
  query: {query_type: neighbors, nodes: [{id: b, entity: Big, node_ids: [9007199254740993]}]}
  goon: &big |
    @nodes
    Big(2):
    9007199254740993
    18446744073709551615
    @edges
    NEXT(1):
    Big:9007199254740993 --> Big:18446744073709551615

a big key is exact as it was shown:
  query: {query_type: neighbors, nodes: [{id: b, entity: Big, node_ids: ["Big:18446744073709551615"]}]}
  goon: *big

a day is a day in UTC:
  query:
    nodes: [{id: o, entity: Order, filters: {placed_at: {lte: "2024-02-01"}}}]
    group_by: [{key: o.placed_at, truncate: day, as: day}]
    aggregations: [{count: o, as: n}, {max: o.placed_at, as: last}]
  goon: |
    @rows
    day=2024-02-01 n=2 last=2024-02-01T12:00:00Z
    day=2024-01-31 n=1 last=2024-01-31T23:30:00Z

text that looks like something else comes out as text:
  query: {nodes: [{id: c, entity: Code, columns: [zip, label]}]}
  goon: |
    @nodes
    Code(4):
    INF zip="0172"
    NA label="null" zip="0171"
    NAN label="42" zip="171"
    NUL zip="0173"

text that looks like something else goes in as text:
  query:
    nodes:
      - id: c
        entity: Code
        node_ids: [NA, NAN, INF, NUL]
        filters: {any_of: [{zip: "0171", label: "null"}, {label: ""}]}
    group_by: [c.id, c.label]
    aggregations: [{count: "*"}]
  goon: |
    @rows
    c_id=INF c_label="" count=1
    c_id=NA c_label="null" count=1

every part of a composite key is compared:
  query:
    nodes: [{id: s, entity: Seat}, {id: u, entity: User}]
    relationships: [{type: BOOKED, from: u, to: s, match: optional}]
    aggregations: [{count: s, as: seats}, {count: "*", as: booked}]
  goon: |
    @rows
    seats=3 booked=1

an aggregate of one value has all its digits:
  query:
    nodes: [{id: r, entity: Reading}]
    aggregations: [{median: r.ms, as: a}, {p95: r.ms, as: b}, {avg: r.ms, as: c}, {avg: r.amount, as: d}, {sum: r.amount, as: e}]
  goon: |
    @rows
    a=1700000000123.0 b=1700000000123.0 c=1700000000123.0 d=12345678901.23 e=12345678901.23

text that looks like a timestamp is shown as it must be asked for:
  query:
    nodes: [{id: r, entity: Reading, filters: {seen: ["2024-01-01 10:00:00", "2024-01-01T10:00:00"]}}]
  goon: |
    @nodes
    Reading(2):
    1 seen="2024-01-01 10:00:00"
    2 seen=2024-01-01T10:00:00

an infinity is a group, and NaN is null:
  query:
    nodes: [{id: r, entity: Reading}]
    group_by: [r.ratio]
    aggregations: [{count: r, as: n}, {max: r.ratio, as: most}, {collect: r.ratio, as: all}]
  goon: |
    @rows
    r_ratio=-Infinity n=1 most=-Infinity all="[\"-Infinity\"]"
    r_ratio=1.5 n=1 most=1.5 all="[1.5]"
    r_ratio=Infinity n=1 most=Infinity all="[\"Infinity\"]"
    r_ratio=null n=1 most=null all=null

a shown infinity finds its row:
  query:
    nodes: [{id: r, entity: Reading, columns: [ratio], filters: {ratio: [Infinity, -Infinity]}}]
  goon: |
    @nodes
    Reading(2):
    2 ratio=Infinity
    3 ratio=-Infinity
