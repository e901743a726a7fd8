# The queries of `gkg-mcp eval tokens` on the demo graph: what an agent would send to answer each
# question. Those with a `sql` form make up the whole task. The JSON queries keep the default
# columns unless the question needs others.
queries:
  # Tables. Both forms are model-written, to the standard that questions.yaml states.
  - id: open-count
    question: How many merge requests are open?
    query: >-
      MATCH (m:MergeRequest {state: 'opened'}) RETURN count(*)
    sql: >-
      SELECT count(*) FROM merge_requests WHERE state = 'opened'
  - id: email
    question: What is alice's email address?
    query: >-
      MATCH (u:User {username: 'alice'}) RETURN u.email
    sql: >-
      SELECT email FROM users WHERE username = 'alice'
  - id: stars
    question: Which five projects have the most stars?
    query: >-
      MATCH (p:Project) RETURN p.full_path, p.star_count ORDER BY p.star_count DESC LIMIT 5
    sql: >-
      SELECT full_path, star_count FROM projects ORDER BY 2 DESC LIMIT 5
  - id: severities
    question: How many findings are there of each severity?
    query: >-
      MATCH (v:Vulnerability) RETURN v.severity, count(*)
    sql: >-
      SELECT severity, count(*) FROM vulnerabilities GROUP BY 1
  - id: reviewers
    question: Which ten people review the most?
    query: >-
      MATCH (u)-[:REVIEWER]->() RETURN u.username, count(*) AS n ORDER BY n DESC LIMIT 10
    sql: >-
      SELECT username, count(*) n FROM users JOIN merge_request_reviewers ON user_id = id GROUP BY 1
      ORDER BY n DESC LIMIT 10
  - id: latest-work
    question: What are alice's five latest merge requests?
    query: >-
      MATCH (:User {username: 'alice'})-[:AUTHORED]->(m:MergeRequest) RETURN m.title, m.created_at
      ORDER BY m.created_at DESC LIMIT 5
    sql: >-
      SELECT title, m.created_at FROM merge_requests m JOIN users u ON u.id = author_id WHERE
      username = 'alice' ORDER BY 2 DESC LIMIT 5
  - id: members
    question: Who is a member of auth-service, and at what level?
    query: >-
      MATCH (u)-[m:MEMBER_OF]->(:Project {name: 'auth-service'}) RETURN u.username, m.access_level
    sql: >-
      SELECT username, access_level FROM project_members JOIN users u ON u.id = user_id JOIN
      projects p ON p.id = project_id WHERE p.name = 'auth-service'
  - id: no-reviewer
    question: How many open merge requests have no reviewer?
    query: >-
      MATCH (m:MergeRequest {state: 'opened'}) WHERE NOT (m)<-[:REVIEWER]-() RETURN count(*)
    sql: >-
      SELECT count(*) FROM merge_requests WHERE state = 'opened' AND id NOT IN (SELECT
      merge_request_id FROM merge_request_reviewers)
  - id: failure-rate
    question: In which ten projects does the largest share of pipelines fail?
    query: >-
      MATCH (l:Pipeline)-->(p:Project) RETURN p.name, round(avg(toInteger(l.status = 'failed')), 2)
      AS share ORDER BY share DESC, p.name LIMIT 10
    sql: >-
      SELECT name, round(avg(status = 'failed'), 2) share FROM pipelines JOIN projects p ON p.id =
      project_id GROUP BY 1 ORDER BY share DESC, name LIMIT 10
  - id: stage-times
    question: How long does a job take in each stage, on average?
    query: >-
      MATCH (j:Job) RETURN j.stage, round(avg(j.duration)) AS seconds
    sql: >-
      SELECT stage, round(avg(duration)) seconds FROM jobs GROUP BY 1
  - id: merges-by-year
    question: How many merge requests were merged each year, and how many lines did they add?
    query: >-
      MATCH (m:MergeRequest {state: 'merged'}) RETURN m.merged_at.year AS year, count(*),
      sum(m.added_lines)
    sql: >-
      SELECT year(merged_at) year, count(*), sum(added_lines) FROM merge_requests WHERE state =
      'merged' GROUP BY 1
  - id: newest-bugs
    question: What are the twenty newest open bugs, and in which projects?
    query: >-
      MATCH (:Label {name: 'bug'})<--(w:WorkItem {state: 'opened'})-->(p:Project) RETURN w.title,
      p.name ORDER BY w.created_at DESC LIMIT 20
    sql: >-
      SELECT title, p.name FROM work_items w JOIN work_item_labels ON work_item_id = w.id JOIN
      labels l ON l.id = label_id JOIN projects p ON p.id = w.project_id WHERE l.name = 'bug' AND
      state = 'opened' ORDER BY w.created_at DESC LIMIT 20
  - id: fixers
    question: Which five people wrote the most fixes of vulnerabilities?
    query: >-
      MATCH (u)-[:AUTHORED]->()-[:FIXES]->() RETURN u.username, count(*) AS n ORDER BY n DESC,
      u.username LIMIT 5
    sql: >-
      SELECT username, count(*) n FROM merge_request_fixes JOIN merge_requests m ON m.id =
      merge_request_id JOIN users u ON u.id = author_id GROUP BY 1 ORDER BY n DESC, 1 LIMIT 5
  - id: reviews-alice
    question: Who reviews alice's merge requests, and how often?
    query: >-
      MATCH (:User {username: 'alice'})-[:AUTHORED]->()<-[:REVIEWER]-(u) RETURN u.username, count(*)
    sql: >-
      SELECT u.username, count(*) FROM users a JOIN merge_requests m ON author_id = a.id JOIN
      merge_request_reviewers ON merge_request_id = m.id JOIN users u ON u.id = user_id WHERE
      a.username = 'alice' GROUP BY 1
  - id: busiest-files
    question: Which ten files of auth-service have had the most lines added?
    query: >-
      MATCH (:Project {name: 'auth-service'})<--(:Commit)-[c:CHANGED]->(f) RETURN f.path,
      sum(c.added_lines) AS n ORDER BY n DESC, f.path LIMIT 10
    sql: >-
      SELECT path, sum(added_lines) n FROM commit_changes JOIN files f ON f.id = file_id JOIN
      projects p ON p.id = project_id WHERE p.name = 'auth-service' GROUP BY 1 ORDER BY n DESC, path
      LIMIT 10
  - id: last-merges
    question: What were the last 25 merges, and who wrote them?
    query: >-
      MATCH (u)-[:AUTHORED]->(m:MergeRequest {state: 'merged'}) RETURN m.title, u.username,
      m.merged_at ORDER BY m.merged_at DESC LIMIT 25
    sql: >-
      SELECT title, username, merged_at FROM merge_requests m JOIN users u ON u.id = author_id WHERE
      m.state = 'merged' ORDER BY 3 DESC LIMIT 25
  - id: why-jobs-fail
    question: Why do jobs fail?
    query: >-
      MATCH (j:Job {status: 'failed'}) RETURN j.failure_reason, count(*)
    sql: >-
      SELECT failure_reason, count(*) FROM jobs WHERE status = 'failed' GROUP BY 1
  - id: languages
    question: How many files of auth-service are in each language?
    query: >-
      MATCH (:Project {name: 'auth-service'})-[:CONTAINS*]->(f:File) RETURN f.language, count(*)
    sql: >-
      SELECT language, count(*) FROM files JOIN projects p ON p.id = project_id WHERE p.name =
      'auth-service' GROUP BY 1
  - id: workload
    question: Which fifteen people have the most open issues?
    query: >-
      MATCH (u)-[:ASSIGNED]->(:WorkItem {state: 'opened'}) RETURN u.name, count(*) AS n ORDER BY n
      DESC, u.name LIMIT 15
    sql: >-
      SELECT name, count(*) n FROM work_item_assignees JOIN users u ON u.id = user_id JOIN
      work_items w ON w.id = work_item_id WHERE w.state = 'opened' GROUP BY 1 ORDER BY n DESC, name
      LIMIT 15
  - id: project-list
    question: List the first 100 projects by path, with their visibility and stars.
    query: >-
      MATCH (p:Project) RETURN p.full_path, p.visibility_level, p.star_count ORDER BY p.full_path
      LIMIT 100
    sql: >-
      SELECT full_path, visibility_level, star_count FROM projects ORDER BY 1 LIMIT 100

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
