# Like ../cases.yaml, for tables that are read in place. Each `goon` is worked out from tables.sql.

an old version of a row does not match a filter:
  query: {nodes: [{id: t, entity: Ticket, columns: [state], filters: {state: open}}]}
  goon: |
    @nodes
    Ticket(2):
    2 state=open
    4 state=open

the newest version is the one shown, though it was written first:
  query: {nodes: [{id: t, entity: Ticket, node_ids: [1]}]}
  goon: |
    @nodes
    Ticket(1):
    1 state=closed owner=Ann

a null in the newest version is not filled from an older one:
  query: {nodes: [{id: t, entity: Ticket, filters: {owner: null}}]}
  goon: |
    @nodes
    Ticket(1):
    2 state=open

old versions and tombstones are in no aggregate:
  query:
    nodes: [{id: t, entity: Ticket}]
    aggregations: [{count: t, as: n}, {sum: t.size, as: size}, {min: t.size, as: least}]
  goon: |
    @rows
    n=3 size=10 least=2

no path takes a deleted edge or passes a deleted node:
  query:
    nodes: [{id: a, entity: Ticket, node_ids: [1]}, {id: b, entity: Ticket, node_ids: [4]}]
    path: {type: all_shortest, from: a, to: b}
  goon: |
    @nodes
    Ticket(3):
    1 state=closed owner=Ann
    2 state=open
    4 state=open owner=Di
    @paths
    path=0: Ticket:1 --BLOCKS--> Ticket:2 --BLOCKS--> Ticket:4

edges stored three times do not multiply over two hops:
  query:
    nodes: [{id: a, entity: Ticket}, {id: b, entity: Ticket}, {id: c, entity: Ticket}]
    relationships: [{type: BLOCKS, from: a, to: b, id: r}, {type: BLOCKS, from: b, to: c, id: s}]
    aggregations: [{count: "*", as: n}, {sum: r.days, as: first}, {sum: s.days, as: second}]
  goon: |
    @rows
    n=1 first=3 second=7

an old version of an edge does not match a filter:
  query:
    nodes: [{id: a, entity: Ticket}, {id: b, entity: Ticket}]
    relationships: [{type: BLOCKS, from: a, to: b, filters: {days: {lt: 3}}}]
    aggregations: [{count: "*"}]
  goon: |
    @rows
    count=0

a cancelled row is no node and no foreign key:
  query:
    nodes: [{id: k, entity: Task}, {id: t, entity: Ticket}]
    relationships: [{type: PART_OF, from: k, to: t, match: optional}]
    group_by: [k.id, t.id]
    aggregations: [{count: "*"}]
  goon: |
    @rows
    k_id=1 t_id=2 count=1

in a shared edge table a post does not have the edges of the user with its key:
  query: {query_type: neighbors, nodes: [{id: p, entity: Post, node_ids: [1, 2]}]}
  goon: |
    @nodes
    Post(2):
    1 title=Hello
    2 title=Bye
    User(2):
    1 name=Ann
    2 name=Bo
    @edges
    LIKES(1):
    User:2 --> Post:1
    WROTE(1):
    User:1 --> Post:1

in a shared edge table a walk does not go on from a post as if it were a user:
  query:
    nodes: [{id: a, entity: User}, {id: b, entity: User}]
    relationships: [{type: [WROTE, LIKES], from: a, to: b, hops: [1, 3]}]
    group_by: [a.id, b.id]
    aggregations: [{count: "*"}]
  goon: |
    @rows
    a_id=1 b_id=2 count=1

an id names every part of a composite key:
  query: {query_type: neighbors, nodes: [{id: a, entity: Account, node_ids: ["1|b"]}]}
  goon: |
    @nodes
    Account(2):
    1|a name=Ann
    1|b name=Bo
    @edges
    PAID(1):
    Account:1|a --> Account:1|b

the parts of two composite ids are not mixed:
  query: {nodes: [{id: a, entity: Account, node_ids: ["1|a", "2|b"]}]}
  goon: |
    @nodes
    Account(2):
    1|a name=Ann
    2|b name=Di

a walk does not go on from a node that shares one part of its key:
  query:
    nodes: [{id: a, entity: Account}, {id: b, entity: Account}]
    relationships: [{type: PAID, from: a, to: b, hops: [2, 3]}]
    aggregations: [{count: "*"}]
  goon: |
    @rows
    count=0

a wide integer compares with a decimal:
  query: {nodes: [{id: l, entity: Lot, filters: {id: {gt: {ref: l.price}}}}]}
  goon: |
    @nodes
    Lot(1):
    2 price=1.5

a wide integer and a decimal are one property of an edge:
  query:
    nodes: [{id: l, entity: Lot}]
    relationships: [{type: WORTH, from: l, to: l, id: w}]
    aggregations: [{sum: w.amount, as: total}]
  goon: |
    @rows
    total=18446744073709551618.5
