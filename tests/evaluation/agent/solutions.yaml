# For each task of evals/agent.yaml: where the answer stands in the response, and a graph query.
# The place is an output column, `Entity.property` of the nodes shown, or `steps` of a path.
# A node is [alias, entity, filters, columns], and a relationship is [from, type, to, the rest].
user-email: {read: User.email, nodes: [[u, User, {username: priya}, [email]]]}
username-from-name: {read: User.username, nodes: [[u, User, {name: Tomás Kowalski}]]}
project-stars: {read: Project.star_count, nodes: [[p, Project, {name: edge-proxy}, [star_count]]]}
merge-request-title:
  read: MergeRequest.title
  nodes: [[m, MergeRequest, {iid: 42}], &auth [p, Project, {name: auth-service}]]
  relationships: [[m, IN_PROJECT, p]]
milestone-due:
  read: Milestone.due_date
  nodes: [[m, Milestone, {title: 2026 Q2}], *auth]
  relationships: [[m, IN_PROJECT, p]]
blocked-users: {read: User.username, nodes: [[u, User, {state: blocked}]]}
open-drafts: &count
  read: n
  nodes: [[x, MergeRequest, {state: opened, draft: true}]]
  aggregations: [{count: x, as: n}]
serious-findings:
  <<: *count
  nodes: [[x, Vulnerability, {severity: [critical, high], state: [detected, confirmed]}]]
merged-in-march:
  <<: *count
  nodes: [[x, MergeRequest, {merged_at: {gte: "2026-03-01", lt: "2026-04-01"}}]]
titles-about-cache: {<<: *count, nodes: [[x, MergeRequest, {title: {contains: cache}}]]}
large-either-way:
  <<: *count
  nodes: [[x, MergeRequest, {any_of: [{added_lines: {gt: 500}}, {removed_lines: {gt: 200}}]}]]
approvers:
  read: User.username
  nodes: [[u, User], [m, MergeRequest, {iid: 77}], *auth]
  relationships: [[u, APPROVED, m], [m, IN_PROJECT, p]]
projects-of-group:
  read: Project.name
  nodes: [[g, Group, {full_path: commerce/payments}], [p, Project]]
  relationships: [[g, CONTAINS, p]]
commit-author:
  read: User.username
  nodes: [[u, User], [c, Commit, {short_id: 99ecd36e}]]
  relationships: [[u, AUTHORED, c]]
commit-parent:
  read: p_short_id
  nodes: [[c, Commit, {short_id: 61a56374}], [p, Commit]]
  relationships: [[c, PARENT, p]]
  group_by: [p.short_id]
  aggregations: [{count: c}]
newest-by-alice:
  read: MergeRequest.title
  nodes: [&alice [a, User, {username: alice}], [m, MergeRequest]]
  relationships: [[a, AUTHORED, m]]
  order_by: -m.created_at
  limit: 1
maintainers:
  read: User.username
  nodes: [[u, User], *auth]
  relationships: [[u, MEMBER_OF, p, {filters: {access_level: [40, 50]}}]]
all-ruby-files:
  read: File.path
  nodes: [*auth, [f, File, {language: ruby}]]
  relationships: [[p, CONTAINS, f]]
  limit: 1000
all-internal-projects:
  {read: Project.name, nodes: [[p, Project, {visibility_level: internal}]], limit: 1000}
all-merged-in-2026:
  read: MergeRequest.iid
  nodes: [[m, MergeRequest, {merged_at: {gte: "2026-01-01", lt: "2027-01-01"}}], *auth]
  relationships: [[m, IN_PROJECT, p]]
  limit: 1000
notes-by-mateo:
  <<: *count
  nodes: [[u, User, {username: mateo}], [x, Note]]
  relationships: [[u, AUTHORED, x]]
lines-merged:
  read: n
  nodes: [[m, MergeRequest, {state: merged}], *auth]
  relationships: [[m, IN_PROJECT, p]]
  aggregations: [{sum: m.added_lines, as: n}]
mean-lint-time:
  read: n
  round: 1
  nodes: [[j, Job, {name: lint, status: success}]]
  aggregations: [{avg: j.duration, as: n}]
median-pipeline-time:
  read: n
  nodes: [[r, Pipeline, {status: failed}]]
  aggregations: [{median: r.duration, as: n}]
distinct-committers:
  <<: *count
  nodes: [[x, User], [c, Commit], *auth]
  relationships: [[x, AUTHORED, c], [c, IN_PROJECT, p]]
lines-discussed:
  read: n
  nodes: [*alice, [note, Note], [m, MergeRequest]]
  relationships: [[a, AUTHORED, note], [m, HAS_NOTE, note]]
  aggregations: [{sum: m.added_lines, as: n}]
lines-added-to-file:
  read: n
  nodes: [*auth, [f, File, {path: app/models/session.rb}], [c, Commit]]
  relationships: [[p, CONTAINS, f], [c, CHANGED, f, {id: e}]]
  aggregations: [{sum: e.added_lines, as: n}]
top-approver:
  read: u_username
  nodes: [[u, User], [m, MergeRequest]]
  relationships: [[u, APPROVED, m]]
  group_by: [u.username]
  aggregations: [{count: m}]
  limit: 1
most-failed-pipelines:
  read: p_name
  nodes: [[r, Pipeline, {status: failed}], [p, Project]]
  relationships: [[r, IN_PROJECT, p]]
  group_by: [p.name]
  aggregations: [{count: r}]
  limit: 3
job-that-fails-most:
  read: j_name
  nodes: [[j, Job, {status: failed}]]
  group_by: [j.name]
  aggregations: [{count: j}]
  limit: 1
busiest-month:
  read: month
  nodes: [[w, WorkItem]]
  group_by: [{key: w.created_at, truncate: month, as: month}]
  aggregations: [{count: w}]
  limit: 1
second-label:
  read: l_name
  nodes: [[w, WorkItem], [l, Label]]
  relationships: [[w, HAS_LABEL, l]]
  group_by: [l.name]
  aggregations: [{count: w}]
  cursor: {offset: 1, page_size: 1}
prolific-authors:
  read: u_username
  nodes: [[u, User], [m, MergeRequest]]
  relationships: [[u, AUTHORED, m]]
  group_by: [u.username]
  aggregations: [{count: m, as: n}]
  having: {n: {gte: 20}}
reviews-priya-most:
  read: u_username
  nodes: [[a, User, {username: priya}], [m, MergeRequest], [u, User]]
  relationships: [[a, AUTHORED, m], [u, REVIEWER, m]]
  group_by: [u.username]
  aggregations: [{count: m}]
  limit: 1
critical-fixers:
  read: User.username
  nodes: [[u, User], [m, MergeRequest, {state: merged}], [v, Vulnerability, {severity: critical}]]
  relationships: [[u, AUTHORED, m], [m, FIXES, v]]
bugs-closed:
  <<: *count
  nodes: [[m, MergeRequest, {state: merged}], [x, WorkItem], [l, Label, {name: bug}]]
  relationships: [[m, CLOSES, x], [x, HAS_LABEL, l]]
failed-jobs-of-alice:
  <<: *count
  nodes: [*alice, [m, MergeRequest], [r, Pipeline], [x, Job, {status: failed}]]
  relationships: [[a, AUTHORED, m], [m, TRIGGERED, r], [r, HAS_JOB, x]]
file-editors:
  read: User.username
  nodes: [*auth, [f, File, {path: app/models/login.rb}], [c, Commit], [u, User]]
  relationships: [[p, CONTAINS, f], [c, CHANGED, f], [u, AUTHORED, c]]
  limit: 1000
merged-own-work:
  <<: *count
  nodes: [[u, User], [x, MergeRequest]]
  relationships: [[u, AUTHORED, x], [u, MERGED, x]]
projects-without-merge-requests:
  read: Project.name
  nodes: [[p, Project], [m, MergeRequest]]
  relationships: [[m, IN_PROJECT, p, {match: absent}]]
merged-unapproved:
  <<: *count
  nodes: [[x, MergeRequest, {state: merged}], [u, User]]
  relationships: [[u, APPROVED, x, {match: absent}]]
open-unassigned:
  <<: *count
  nodes: [[x, WorkItem, {state: opened}], [u, User]]
  relationships: [[u, ASSIGNED, x, {match: absent}]]
self-reviews:
  <<: *count
  nodes: [[u, User], [x, MergeRequest]]
  relationships: [[u, AUTHORED, x], [u, REVIEWER, x]]
groups-below:
  read: g_full_path
  nodes: [[top, Group, {full_path: commerce}], [g, Group]]
  relationships: [[top, CONTAINS, g, {hops: [1, 5]}]]
  group_by: [g.full_path]
  aggregations: [{count: top}]
findings-below:
  <<: *count
  nodes: [[g, Group, {full_path: platform}], [p, Project], [x, Vulnerability, {severity: high}]]
  relationships: [[g, CONTAINS, p, {hops: [1, 5]}], [x, IN_PROJECT, p]]
files-below:
  <<: *count
  nodes: [*auth, [d, Directory, {path: app}], [x, File]]
  relationships: [[p, CONTAINS, d], [d, CONTAINS, x, {hops: [1, 5]}]]
commits-apart:
  read: steps
  nodes: [[a, Commit, {short_id: 224f844a}], [b, Commit, {short_id: 3633d884}]]
  path: {type: shortest, from: a, to: b, rel_types: [PARENT], max_depth: 10}
merged-share:
  cypher: >-
    MATCH (m:MergeRequest) RETURN round(100.0 * sum(CASE WHEN m.state = 'merged' THEN 1 ELSE 0 END)
    / count(m), 1)
worst-failure-rate:
  cypher: >-
    MATCH (x:Pipeline)-[:IN_PROJECT]->(p) WITH p, count(x) AS n, avg(CASE WHEN x.status = 'failed'
    THEN 1 ELSE 0 END) AS rate WHERE n >= 50 RETURN p.full_path ORDER BY rate DESC LIMIT 1
added-per-removed:
  cypher: >-
    MATCH (:User {username: 'priya'})-[:AUTHORED]->(m:MergeRequest) RETURN round(1.0 *
    sum(m.added_lines) / sum(m.removed_lines), 2)
closed-weight-lead:
  cypher: >-
    MATCH (w:WorkItem)-[:IN_PROJECT]->(:Project {name: 'auth-service'}) RETURN sum(CASE w.state WHEN
    'closed' THEN w.weight ELSE -w.weight END)
highest-risk-score:
  cypher: >-
    MATCH (v:Vulnerability)-[:IN_PROJECT]->(p) WITH p, sum(CASE v.severity WHEN 'critical' THEN 10
    WHEN 'high' THEN 5 ELSE 1 END) AS score RETURN max(score)
author-rank:
  cypher: >-
    MATCH (u:User)-[:AUTHORED]->(m:MergeRequest) WITH u, count(m) AS n WITH u, rank() OVER (ORDER BY
    n DESC) AS place WHERE u.username = 'mateo' RETURN place
longest-pipelines-total:
  cypher: >-
    MATCH (x:Pipeline)-[:IN_PROJECT]->(p) WITH p, max(x.duration) AS longest RETURN sum(longest)
weekend-commits:
  cypher: MATCH (c:Commit) WHERE c.authored_date.dayOfWeek >= 6 RETURN count(c)
busiest-hour:
  cypher: >-
    MATCH (x:Pipeline) WITH x.created_at.hour AS hour, count(x) AS n RETURN hour ORDER BY n DESC
    LIMIT 1
above-average-size:
  cypher: >-
    MATCH (m:MergeRequest) WITH avg(m.added_lines) AS mean MATCH (m:MergeRequest) WHERE
    m.added_lines > mean RETURN count(m)
reviews-over-authored:
  cypher: >-
    MATCH (u:User) WHERE COUNT { (u)-[:REVIEWER]->() } > COUNT { (u)-[:AUTHORED]->(:MergeRequest) }
    RETURN count(u)
