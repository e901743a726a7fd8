name: reading
description: >
  Responses from the demo graph. The first ones are small enough for a window of 512 tokens in
  every encoding but indented RAW. The rest, and the tables, have the sizes that agents meet.
seed: 1
questions: 600
responses:
  # Small
  - query:
      nodes: [{id: u, entity: User, columns: [username, state]}]
    draw: {u: 5}
    times: 6
    kinds: [lookup, filter, count]
  # These two look alike, so only the header tells the whole result from the part.
  - query: &jobs
      nodes: [{id: j, entity: Job, columns: [stage, status]}]
      limit: 4
    draw: {j: 4}
    times: 10
    kinds: [lookup, filter, complete]
  - query: *jobs
    draw: {j: 6}
    times: 12
    kinds: [count, complete]
  - query:
      nodes:
        - {id: u, entity: User, columns: [username]}
        - {id: mr, entity: MergeRequest, columns: [state]}
      relationships: [{type: AUTHORED, from: u, to: mr}]
    draw: {mr: 2}
    times: 8
    kinds: [lookup, filter, count, complete, edge, neighbors]
  - query:
      nodes:
        - {id: mr, entity: MergeRequest, columns: [state]}
        - {id: l, entity: Label, columns: [name]}
      relationships: [{type: HAS_LABEL, from: mr, to: l}]
      limit: 3
    draw: {mr: 2}
    times: 12
    kinds: [lookup, filter, count, complete, edge, neighbors, degree]
  - query:
      nodes:
        - {id: u, entity: User, columns: [state]}
        - {id: w, entity: WorkItem, columns: [state]}
      relationships: [{type: [AUTHORED, ASSIGNED], from: u, to: w}]
      limit: 4
    draw: {w: 2}
    times: 10
    kinds: [edge, neighbors, degree]
  - query:
      nodes:
        - {id: u, entity: User, columns: [state]}
        - {id: n, entity: Note, columns: [system]}
        - {id: w, entity: WorkItem, columns: [state]}
      relationships: [{type: AUTHORED, from: u, to: n}, {type: HAS_NOTE, from: w, to: n}]
    draw: {n: 2}
    times: 8
    kinds: [two_hops, degree]
  - query:
      nodes:
        - {id: u, entity: User, columns: [state]}
        - {id: j, entity: Job, columns: [stage]}
        - {id: p, entity: Pipeline, columns: [status]}
      relationships: [{type: TRIGGERED, from: u, to: p}, {type: HAS_JOB, from: p, to: j}]
    draw: {j: 2}
    times: 8
    kinds: [two_hops, edge, neighbors]
  - query:
      nodes:
        - {id: j, entity: Job, columns: [stage]}
        - {id: g, entity: Group, columns: [name]}
      path: {type: shortest, from: j, to: g, rel_types: [HAS_JOB, TRIGGERED, MEMBER_OF], direction: both}
      limit: 1
    draw: {j: 1, g: 1000}
    times: 12
    kinds: [path]
  - query:
      nodes:
        - {id: u, entity: User, columns: [username]}
        - {id: mr, entity: MergeRequest}
      relationships: [{type: AUTHORED, from: u, to: mr}]
      group_by: [u]
      aggregations: [{count: mr, as: authored}]
      order_by: u.username
    draw: {u: 4}
    times: 10
    kinds: [top_row]
  - query:
      nodes: [{id: j, entity: Job}]
      group_by: [j.stage]
      aggregations: [{sum: j.duration, as: seconds}]
      order_by: j_stage
    draw: {j: 12}
    times: 12
    kinds: [top_row]

  # Medium and large
  - query:
      nodes: [{id: u, entity: User}, {id: mr, entity: MergeRequest}]
      relationships: [{type: [AUTHORED, REVIEWER], from: u, to: mr}]
    draw: {mr: 20}
    times: 6
    kinds: [lookup, filter, count, complete, edge, neighbors, degree]
  - query:
      nodes: [{id: u, entity: User}, {id: w, entity: WorkItem}, {id: p, entity: Project}]
      relationships: [{type: AUTHORED, from: u, to: w}, {type: IN_PROJECT, from: w, to: p}]
      limit: 100
    draw: {w: 60}
    times: 4
    kinds: [lookup, filter, count, complete, edge, neighbors, degree, two_hops]
  - query:
      nodes: [{id: mr, entity: MergeRequest}]
      neighbors: {direction: both}
      limit: 40
    draw: {mr: 3}
    times: 5
    kinds: [lookup, filter, count, complete, degree, two_hops]
  - query:
      nodes: [{id: u, entity: User}, {id: j, entity: Job}]
      path: {type: shortest, from: u, to: j, rel_types: [AUTHORED, TRIGGERED, HAS_JOB]}
      limit: 12
    draw: {u: 1000, j: 12}
    times: 3
    kinds: [path]
  - query:
      nodes: [{id: u, entity: User}, {id: mr, entity: MergeRequest}]
      relationships: [{type: REVIEWER, from: u, to: mr}]
      group_by: [u]
      aggregations: [{count: mr, as: reviewed}, {sum: mr.added_lines, as: lines}]
      order_by: u.username
    draw: {u: 25}
    times: 6
    kinds: [top_row]

  # Tables
  - query: >-
      MATCH (m:MergeRequest) WHERE elementId(m) IN $MergeRequest
      RETURN m.id, m.title, m.state, m.draft, m.added_lines, m.removed_lines, m.merged_at
      ORDER BY m.id
    draw: {MergeRequest: 25}
    times: 4
    kinds: [table_cell, table_count, table_extreme]
  # Wide, with numbers side by side, so a reader must keep track of the columns.
  - query: >-
      MATCH (u:User)-[:AUTHORED]->(m:MergeRequest) WHERE elementId(m) IN $MergeRequest
      RETURN u.username, count(m) AS authored, sum(m.added_lines) AS added,
      sum(m.removed_lines) AS removed, min(m.added_lines) AS least_added,
      max(m.added_lines) AS most_added, min(m.removed_lines) AS least_removed,
      max(m.removed_lines) AS most_removed, round(avg(m.added_lines), 1) AS mean_added
      ORDER BY u.username
    draw: {MergeRequest: 60}
    times: 4
    kinds: [table_cell, table_count, table_extreme]
  # The demo has no empty text, so the query makes some.
  - query: >-
      MATCH (w:WorkItem) WHERE elementId(w) IN $WorkItem
      RETURN w.id, w.state, w.weight,
      CASE w.iid % 3 WHEN 0 THEN '' WHEN 1 THEN null ELSE w.issue_type END AS category,
      CASE w.id % 3 WHEN 0 THEN '' WHEN 1 THEN null ELSE w.title END AS summary, w.due_date
      ORDER BY w.id
    draw: {WorkItem: 15}
    times: 10
    kinds: [table_cell, table_count, table_null]
  - query: >-
      MATCH (m:MergeRequest)-[:HAS_LABEL]->(l:Label) WHERE elementId(m) IN $MergeRequest
      WITH m, l ORDER BY l.name
      RETURN m.id, m.state, collect(l.name) AS labels ORDER BY m.id
    draw: {MergeRequest: 20}
    times: 5
    kinds: [table_list]
  - query: >-
      MATCH (p:Pipeline)-[:HAS_JOB]->(j:Job) WHERE elementId(p) IN $Pipeline
      WITH p, j ORDER BY j.id
      RETURN p.id, p.status, collect(j.name) AS jobs, collect(j.duration) AS seconds ORDER BY p.id
    draw: {Pipeline: 10}
    times: 4
    kinds: [table_list]
  # GOON spreads nodes over columns, or refers to them where they repeat.
  - query: >-
      MATCH (u:User)-[:AUTHORED]->(m:MergeRequest)-[:IN_PROJECT]->(p:Project)
      WHERE elementId(m) IN $MergeRequest
      RETURN m.id, m.state, u AS author, p AS project ORDER BY m.id
    draw: {MergeRequest: 12}
    times: 4
    kinds: [table_node]
  - query: >-
      MATCH (p:Pipeline)-[:HAS_JOB]->(j:Job) WHERE elementId(p) IN $Pipeline
      RETURN j.id, j.name, p AS pipeline ORDER BY j.name, j.id
    draw: {Pipeline: 5}
    times: 4
    kinds: [table_node]
  # Both show 100 rows, the most that a query with no LIMIT gets.
  - query: &stages >-
      MATCH (j:Job) WHERE elementId(j) IN $Job RETURN j.id AS job, j.stage AS stage ORDER BY job
    draw: {Job: 100}
    times: 21
    kinds: [table_cut]
  - query: *stages
    draw: {Job: 130}
    times: 21
    kinds: [table_cut]
