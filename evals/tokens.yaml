# The queries of `gkg-mcp eval tokens` on the demo graph: what an agent would send to answer each
# question. They keep the default columns unless the question needs others.
queries:
  # One kind of node
  - id: user-by-name
    question: Who is alice?
    query:
      nodes: [{id: u, entity: User, filters: {username: alice}}]
  - id: project-details
    question: Tell me everything about auth-service.
    query:
      nodes: [{id: p, entity: Project, node_ids: [101], columns: "*"}]
  - id: newest-merge-request
    question: What does the newest merge request say?
    query:
      nodes: [{id: mr, entity: MergeRequest, columns: "*"}]
      order_by: -mr.created_at
      limit: 1
  - id: no-such-project
    question: Is there a project about blockchains?
    query:
      nodes: [{id: p, entity: Project, filters: {name: {contains: blockchain}}}]
  - id: most-starred
    question: Which five projects have the most stars?
    query:
      nodes: [{id: p, entity: Project, columns: [full_path, star_count]}]
      order_by: -p.star_count
      limit: 5
  - id: serious-findings
    question: Which critical or high findings are still open?
    query:
      nodes:
        - {id: v, entity: Vulnerability, filters: {severity: [critical, high], state: [detected, confirmed]}}
  - id: read-open-issues
    question: Summarize the twenty newest open issues.
    query:
      nodes: [{id: w, entity: WorkItem, filters: {state: opened}, columns: [iid, title, description, created_at]}]
      order_by: -w.created_at
      limit: 20
  - id: all-projects
    question: List every project.
    query:
      nodes: [{id: p, entity: Project}]
      limit: 200
  - id: unreviewed
    question: Which open merge requests have no reviewer?
    query:
      nodes: [{id: mr, entity: MergeRequest, filters: {state: opened}}, {id: u, entity: User}]
      relationships: [{type: REVIEWER, from: u, to: mr, match: absent}]

  # Traversals
  - id: last-merge
    question: Who merged last?
    query:
      nodes: [{id: u, entity: User}, {id: mr, entity: MergeRequest}]
      relationships: [{type: MERGED, from: u, to: mr}]
      order_by: -mr.merged_at
      limit: 1
  - id: my-latest-work
    question: What are alice's five latest merge requests?
    query:
      nodes: [{id: u, entity: User, filters: {username: alice}}, {id: mr, entity: MergeRequest}]
      relationships: [{type: AUTHORED, from: u, to: mr}]
      order_by: -mr.created_at
      limit: 5
  - id: project-members
    question: Who is a member of auth-service, and at what level?
    query:
      nodes: [{id: u, entity: User}, {id: p, entity: Project, node_ids: [101]}]
      relationships: [{type: MEMBER_OF, from: u, to: p, columns: [access_level]}]
  - id: projects-under-group
    question: Which projects are under the platform group, at any depth?
    query:
      nodes: [{id: g, entity: Group, node_ids: [20]}, {id: p, entity: Project}]
      relationships: [{type: CONTAINS, from: g, to: p, hops: [1, 4]}]
  - id: fixes
    question: Which merge requests fixed a vulnerability, and who wrote them?
    query:
      nodes: [{id: u, entity: User}, {id: mr, entity: MergeRequest, filters: {state: merged}}, {id: v, entity: Vulnerability}]
      relationships: [{type: AUTHORED, from: u, to: mr}, {type: FIXES, from: mr, to: v}]
      limit: 20
  - id: release-notes
    question: Draft release notes from the last 25 merges in auth-service.
    query:
      nodes:
        - {id: mr, entity: MergeRequest, filters: {state: merged}, columns: [iid, title, description, merged_at]}
        - {id: p, entity: Project, node_ids: [101]}
      relationships: [{type: IN_PROJECT, from: mr, to: p}]
      order_by: -mr.merged_at
      limit: 25
  - id: recent-merges
    question: Who wrote the last 200 merged merge requests?
    query:
      nodes: [{id: u, entity: User}, {id: mr, entity: MergeRequest, filters: {state: merged}}]
      relationships: [{type: AUTHORED, from: u, to: mr}]
      order_by: -mr.merged_at
      limit: 200
  - id: review-queue
    question: Who is to review each open merge request?
    query:
      nodes: [{id: u, entity: User}, {id: mr, entity: MergeRequest, filters: {state: opened}}]
      relationships: [{type: REVIEWER, from: u, to: mr}]
      limit: 100
  - id: open-bugs
    question: Which bugs are open, and in which projects?
    query:
      nodes:
        - {id: w, entity: WorkItem, filters: {state: opened}}
        - {id: l, entity: Label, filters: {name: bug}}
        - {id: p, entity: Project}
      relationships: [{type: HAS_LABEL, from: w, to: l}, {type: IN_PROJECT, from: w, to: p}]
      limit: 100
  - id: assigned-issues
    question: Who has which open issue?
    query:
      nodes: [{id: u, entity: User}, {id: w, entity: WorkItem, filters: {state: opened}}]
      relationships: [{type: ASSIGNED, from: u, to: w}]
      cursor: {offset: 0, page_size: 50}
  - id: failed-jobs
    question: Which jobs failed lately, in which pipelines, and why?
    query:
      nodes:
        - {id: pl, entity: Pipeline}
        - {id: j, entity: Job, filters: {status: failed}, columns: [name, stage, status, failure_reason]}
      relationships: [{type: HAS_JOB, from: pl, to: j}]
      order_by: -pl.created_at
      limit: 100
  - id: changed-files
    question: What did the latest commits in auth-service change?
    query:
      nodes: [{id: c, entity: Commit}, {id: f, entity: File}, {id: p, entity: Project, node_ids: [101]}]
      relationships:
        - {type: CHANGED, from: c, to: f, columns: [added_lines, removed_lines]}
        - {type: IN_PROJECT, from: c, to: p}
      order_by: -c.authored_date
      limit: 100
  - id: review-comments
    question: What are people saying on open merge requests?
    query:
      nodes:
        - {id: mr, entity: MergeRequest, filters: {state: opened}}
        - {id: n, entity: Note, filters: {system: false}}
        - {id: u, entity: User}
      relationships: [{type: HAS_NOTE, from: mr, to: n}, {type: AUTHORED, from: u, to: n}]
      order_by: -n.created_at
      limit: 50
  - id: access-audit
    question: Who belongs to which group?
    query:
      nodes: [{id: u, entity: User}, {id: g, entity: Group}]
      relationships: [{type: MEMBER_OF, from: u, to: g, columns: [access_level]}]
      limit: 200
  - id: closed-by
    question: Which merge requests closed which issues this year?
    query:
      nodes:
        - {id: mr, entity: MergeRequest, filters: {merged_at: {gte: 2026-01-01}}}
        - {id: w, entity: WorkItem}
      relationships: [{type: CLOSES, from: mr, to: w}]
      limit: 100

  # Aggregations
  - id: count-open
    question: How many merge requests are open?
    query:
      nodes: [{id: mr, entity: MergeRequest, filters: {state: opened}}]
      aggregations: [{count: mr}]
  - id: pipeline-times
    question: How long does a pipeline take?
    query:
      nodes: [{id: pl, entity: Pipeline, filters: {status: success}}]
      aggregations: [{median: pl.duration}, {p95: pl.duration}, {max: pl.duration}]
  - id: findings-by-severity
    question: How many findings are there of each severity?
    query:
      nodes: [{id: v, entity: Vulnerability}]
      group_by: [v.severity]
      aggregations: [{count: v}]
  - id: top-reviewers
    question: Who reviews the most?
    query:
      nodes: [{id: u, entity: User}, {id: mr, entity: MergeRequest}]
      relationships: [{type: REVIEWER, from: u, to: mr}]
      group_by: [u]
      aggregations: [{count: mr, as: reviews}]
      limit: 10
  - id: merges-by-month
    question: How much was merged each month?
    query:
      nodes: [{id: mr, entity: MergeRequest, filters: {state: merged}}]
      group_by: [{key: mr.merged_at, truncate: month, as: month}]
      aggregations: [{count: mr, as: merged}, {sum: mr.added_lines, as: added}]
      order_by: month
  - id: pipelines-by-project
    question: How do each project's pipelines end?
    query:
      nodes: [{id: pl, entity: Pipeline}, {id: p, entity: Project}]
      relationships: [{type: IN_PROJECT, from: pl, to: p}]
      group_by: [p, pl.status]
      aggregations: [{count: pl, as: runs}]
      limit: 100

  # Paths
  - id: group-to-file
    question: How does file 500 belong to the platform group?
    query:
      nodes: [{id: g, entity: Group, node_ids: [20]}, {id: f, entity: File, node_ids: [500]}]
      path: {type: shortest, from: g, to: f, max_depth: 6, rel_types: [CONTAINS]}
  - id: worked-together
    question: Where has alice worked with user 2?
    query:
      nodes: [{id: a, entity: User, node_ids: [1]}, {id: b, entity: User, node_ids: [2]}]
      path: {type: all_shortest, from: a, to: b, max_depth: 2, direction: both}
  - id: ties-to-project
    question: How is each of five people tied to auth-service?
    query:
      nodes: [{id: u, entity: User, node_ids: [1, 2, 3, 4, 5]}, {id: p, entity: Project, node_ids: [101]}]
      path: {type: shortest, from: u, to: p, max_depth: 3}

  # Neighbors
  - id: around-a-file
    question: What touches file 500?
    query:
      nodes: [{id: f, entity: File, node_ids: [500]}]
      neighbors: {direction: both}
  - id: inside-a-group
    question: What is directly in the platform group?
    query:
      nodes: [{id: g, entity: Group, node_ids: [20]}]
      neighbors: {direction: outgoing}
  - id: around-a-user
    question: What has alice been doing?
    query:
      nodes: [{id: u, entity: User, filters: {username: alice}}]
      neighbors: {direction: both}
      limit: 100
