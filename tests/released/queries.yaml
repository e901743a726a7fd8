# Asked of both graphs. Each must find something.
every column:
  nodes: [{id: p, entity: Person, columns: "*"}]
filters:
  nodes:
    - id: p
      entity: Person
      filters: {born: {gte: "1985-01-01"}, any_of: [{name: {contains: o}}, {score: null}]}
traversal:
  query_type: traversal
  nodes: [{id: p, entity: Person}, {id: c, entity: City, filters: {name: [Oslo, São Paulo]}}]
  relationships: [{type: "*", from: p, to: c}]
  order_by: -p.born
second page:
  nodes: [{id: p, entity: Person}]
  cursor: {offset: 2, page_size: 2}
edge properties:
  nodes: [{id: a, entity: Person}, {id: b, entity: Person}]
  relationships: [{type: KNOWS, from: a, to: b, columns: [since], filters: {since: {gt: 2015}}}]
hops:
  nodes: [{id: a, entity: Person, node_ids: [11]}, {id: b, entity: Person}]
  relationships: [{type: KNOWS, from: a, to: b, hops: [1, 3]}]
absent:
  nodes: [{id: p, entity: Person}, {id: c, entity: City}]
  relationships: [{type: "*", from: p, to: c, match: absent}]
aggregation by node:
  query_type: aggregation
  nodes: [{id: c, entity: City}, {id: p, entity: Person}]
  relationships: [{type: "*", from: p, to: c, match: optional}]
  group_by: [c]
  aggregations: [{count: p}]
aggregation by value:
  nodes: [{id: p, entity: Person}]
  group_by: [p.active]
  aggregations: [{sum: p.score}, {avg: p.score}, {median: p.score}, {max: p.seen}, {collect: p.name}]
shortest paths:
  query_type: path_finding
  nodes: [{id: a, entity: Person, node_ids: [11]}, {id: b, entity: Person, node_ids: [14]}]
  path: {type: all_shortest, from: a, to: b}
neighbors:
  query_type: neighbors
  nodes: [{id: p, entity: Person, node_ids: [12]}]
  neighbors: {direction: both}
gfql chain:
  type: Chain
  chain:
    - {type: Node, filter_dict: {type: Person}, query: "score > 2", name: start}
    - {type: Edge, direction: forward, hops: 2, edge_match: {type: KNOWS}}
    - {type: Node, filter_dict: {name: {type: Contains, pat: e}}}
gfql let and call:
  type: Let
  bindings:
    all:
      type: Chain
      chain: [{type: Edge, direction: undirected}, {type: Call, function: get_degrees}]
    busy:
      type: ChainRef
      ref: all
      chain: [{type: Node, filter_dict: {degree: {type: GE, val: 3}}}]
