# Tasks on the demo graph for `gkg-mcp eval agent`. docs/evals.md gives the format.
#
# A task's truth is the one column that its SQL selects from the tables. A ranking says WITH TIES,
# so that a tie shows as an extra row and is never broken by chance.
name: agent
tasks:
  # Lookups
  - id: user-email
    shape: lookup
    question: What is the email address of the user priya?
    sql: SELECT email FROM users WHERE username = 'priya'
  - id: username-from-name
    shape: lookup
    question: What is the username of Tomás Kowalski?
    sql: SELECT username FROM users WHERE name = 'Tomás Kowalski'
  - id: project-stars
    shape: lookup
    question: How many stars does the project edge-proxy have?
    sql: SELECT star_count FROM projects WHERE name = 'edge-proxy'
  - id: merge-request-title
    shape: lookup
    question: What is the title of merge request number 42 in the project auth-service?
    sql: >-
      SELECT m.title FROM merge_requests m JOIN projects p ON p.id = m.project_id
      WHERE p.name = 'auth-service' AND m.iid = 42
  - id: milestone-due
    shape: lookup
    question: On which day is the milestone "2026 Q2" of the project auth-service due?
    sql: >-
      SELECT m.due_date FROM milestones m JOIN projects p ON p.id = m.project_id
      WHERE p.name = 'auth-service' AND m.title = '2026 Q2'

  # Filters
  - id: blocked-users
    shape: filter
    question: Which users are blocked? Give their usernames.
    expect: set
    sql: SELECT username FROM users WHERE state = 'blocked'
  - id: open-drafts
    shape: filter
    question: How many merge requests are both open and drafts?
    sql: SELECT count() FROM merge_requests WHERE state = 'opened' AND draft
  - id: serious-findings
    shape: filter
    question: How many critical or high vulnerabilities are neither resolved nor dismissed?
    sql: >-
      SELECT count() FROM vulnerabilities
      WHERE severity IN ('critical', 'high') AND state NOT IN ('resolved', 'dismissed')
  - id: merged-in-march
    shape: filter
    question: How many merge requests were merged in March 2026 (UTC)?
    sql: SELECT count() FROM merge_requests WHERE toYYYYMM(merged_at) = 202603
  - id: titles-about-cache
    shape: filter
    question: How many merge requests have "cache" anywhere in their title, in any letter case?
    sql: SELECT count() FROM merge_requests WHERE title ILIKE '%cache%'
  - id: large-either-way
    shape: filter
    question: How many merge requests add more than 500 lines or remove more than 200?
    sql: SELECT count() FROM merge_requests WHERE added_lines > 500 OR removed_lines > 200

  # One hop
  - id: approvers
    shape: one hop
    question: Who approved merge request number 77 of the project auth-service? Give their usernames.
    expect: set
    sql: >-
      SELECT u.username FROM merge_request_approvals a JOIN users u ON u.id = a.user_id
      JOIN merge_requests m ON m.id = a.merge_request_id JOIN projects p ON p.id = m.project_id
      WHERE p.name = 'auth-service' AND m.iid = 77
  - id: projects-of-group
    shape: one hop
    question: Which projects lie directly in the group commerce/payments? Give their names.
    expect: set
    sql: >-
      SELECT p.name FROM projects p JOIN groups g ON g.id = p.group_id
      WHERE g.full_path = 'commerce/payments'
  - id: commit-author
    shape: one hop
    question: Who wrote the commit 99ecd36e? Give the username.
    sql: >-
      SELECT u.username FROM commits c JOIN users u ON u.id = c.author_id
      WHERE startsWith(c.sha, '99ecd36e')
  - id: commit-parent
    shape: one hop
    question: What is the short id of the parent of commit 61a56374?
    sql: >-
      SELECT left(p.sha, 8) FROM commits c JOIN commit_parents e ON e.commit_id = c.id
      JOIN commits p ON p.id = e.parent_id WHERE startsWith(c.sha, '61a56374')
  - id: newest-by-alice
    shape: one hop
    question: What is the title of the merge request that alice created last?
    sql: >-
      SELECT m.title FROM merge_requests m JOIN users u ON u.id = m.author_id
      WHERE u.username = 'alice' ORDER BY m.created_at DESC LIMIT 1 WITH TIES
  - id: maintainers
    shape: one hop
    question: >-
      Which direct members of the project auth-service are maintainers or owners?
      Give their usernames.
    expect: set
    sql: >-
      SELECT u.username FROM project_members e JOIN users u ON u.id = e.user_id
      JOIN projects p ON p.id = e.project_id WHERE p.name = 'auth-service' AND e.access_level >= 40

  # More rows than a query gives by default
  - id: all-ruby-files
    shape: long list
    question: List the path of every Ruby file in the project auth-service.
    expect: set
    sql: >-
      SELECT f.path FROM files f JOIN projects p ON p.id = f.project_id
      WHERE p.name = 'auth-service' AND f.language = 'ruby'
  - id: all-internal-projects
    shape: long list
    question: List the name of every project whose visibility is internal.
    expect: set
    sql: SELECT name FROM projects WHERE visibility_level = 'internal'
  - id: all-merged-in-2026
    shape: long list
    question: >-
      List the numbers of all the merge requests of the project auth-service that were merged
      in 2026 (UTC).
    expect: set
    sql: >-
      SELECT m.iid FROM merge_requests m JOIN projects p ON p.id = m.project_id
      WHERE p.name = 'auth-service' AND toYear(m.merged_at) = 2026

  # Aggregates
  - id: notes-by-mateo
    shape: aggregate
    question: How many notes has mateo written, of any kind?
    sql: >-
      SELECT count() FROM notes n JOIN users u ON u.id = n.author_id WHERE u.username = 'mateo'
  - id: lines-merged
    shape: aggregate
    question: How many lines did the merged merge requests of the project auth-service add in all?
    sql: >-
      SELECT sum(m.added_lines) FROM merge_requests m JOIN projects p ON p.id = m.project_id
      WHERE p.name = 'auth-service' AND m.state = 'merged'
  - id: mean-lint-time
    shape: aggregate
    question: What is the mean duration in seconds of the successful lint jobs, to one decimal place?
    sql: SELECT round(avg(duration), 1) FROM jobs WHERE name = 'lint' AND status = 'success'
  - id: median-pipeline-time
    shape: aggregate
    question: What is the median duration in seconds of the failed pipelines?
    sql: SELECT quantileExactInclusive(0.5)(duration) FROM pipelines WHERE status = 'failed'
  - id: distinct-committers
    shape: aggregate
    question: How many different users have authored a commit in the project auth-service?
    sql: >-
      SELECT uniqExact(c.author_id) FROM commits c JOIN projects p ON p.id = c.project_id
      WHERE p.name = 'auth-service'
  - id: lines-discussed
    shape: aggregate
    question: >-
      Take the merge requests on which alice wrote at least one note, of any kind.
      How many lines do they add in all?
    sql: >-
      SELECT sum(added_lines) FROM merge_requests WHERE id IN (
        SELECT n.merge_request_id FROM notes n JOIN users u ON u.id = n.author_id
        WHERE u.username = 'alice')
  - id: lines-added-to-file
    shape: aggregate
    question: >-
      Over all commits, how many lines were added to the file app/models/session.rb of the project
      auth-service?
    sql: >-
      SELECT sum(e.added_lines) FROM commit_changes e JOIN files f ON f.id = e.file_id
      JOIN projects p ON p.id = f.project_id
      WHERE p.name = 'auth-service' AND f.path = 'app/models/session.rb'

  # Rankings
  - id: top-approver
    shape: ranking
    question: Who has approved the most merge requests? Give the username.
    sql: >-
      SELECT u.username FROM merge_request_approvals a JOIN users u ON u.id = a.user_id
      GROUP BY u.username ORDER BY count() DESC LIMIT 1 WITH TIES
  - id: most-failed-pipelines
    shape: ranking
    question: Which three projects have the most failed pipelines? Give their names, most first.
    expect: list
    sql: >-
      SELECT p.name FROM pipelines r JOIN projects p ON p.id = r.project_id
      WHERE r.status = 'failed' GROUP BY p.id, p.name ORDER BY count() DESC LIMIT 3 WITH TIES
  - id: job-that-fails-most
    shape: ranking
    question: Which job name has the most failures?
    sql: >-
      SELECT name FROM jobs WHERE status = 'failed'
      GROUP BY name ORDER BY count() DESC LIMIT 1 WITH TIES
  - id: busiest-month
    shape: ranking
    question: In which month (UTC) were the most work items created? Give its first day.
    sql: >-
      SELECT toStartOfMonth(created_at) AS month FROM work_items
      GROUP BY month ORDER BY count() DESC LIMIT 1 WITH TIES
  - id: second-label
    shape: ranking
    question: Across all projects, which label name is on the second most work items?
    sql: >-
      SELECT name FROM (
        SELECT l.name AS name, dense_rank() OVER (ORDER BY count() DESC) AS place
        FROM work_item_labels e JOIN labels l ON l.id = e.label_id GROUP BY l.name)
      WHERE place = 2
  - id: prolific-authors
    shape: ranking
    question: Who has authored at least 20 merge requests? Give their usernames.
    expect: set
    sql: >-
      SELECT u.username FROM merge_requests m JOIN users u ON u.id = m.author_id
      GROUP BY u.username HAVING count() >= 20

  # Several hops
  - id: reviews-priya-most
    shape: several hops
    question: Who is a reviewer of the most merge requests that priya authored? Give the username.
    sql: >-
      SELECT u.username FROM merge_request_reviewers r JOIN users u ON u.id = r.user_id
      JOIN merge_requests m ON m.id = r.merge_request_id JOIN users a ON a.id = m.author_id
      WHERE a.username = 'priya' GROUP BY u.username ORDER BY count() DESC LIMIT 1 WITH TIES
  - id: critical-fixers
    shape: several hops
    question: >-
      Who authored a merged merge request that fixes a critical vulnerability? Give their usernames.
    expect: set
    sql: >-
      SELECT DISTINCT u.username FROM merge_request_fixes f
      JOIN vulnerabilities v ON v.id = f.vulnerability_id
      JOIN merge_requests m ON m.id = f.merge_request_id JOIN users u ON u.id = m.author_id
      WHERE v.severity = 'critical' AND m.state = 'merged'
  - id: bugs-closed
    shape: several hops
    question: How many work items labelled bug does a merged merge request close?
    sql: >-
      SELECT uniqExact(c.work_item_id) FROM merge_request_closes c
      JOIN merge_requests m ON m.id = c.merge_request_id
      JOIN work_item_labels e ON e.work_item_id = c.work_item_id JOIN labels l ON l.id = e.label_id
      WHERE l.name = 'bug' AND m.state = 'merged'
  - id: failed-jobs-of-alice
    shape: several hops
    question: How many jobs failed in the pipelines of the merge requests that alice authored?
    sql: >-
      SELECT count() FROM jobs j JOIN pipelines r ON r.id = j.pipeline_id
      JOIN merge_requests m ON m.id = r.merge_request_id JOIN users u ON u.id = m.author_id
      WHERE u.username = 'alice' AND j.status = 'failed'
  - id: file-editors
    shape: several hops
    question: >-
      Who authored a commit that changed app/models/login.rb in the project auth-service?
      Give their usernames.
    expect: set
    sql: >-
      SELECT DISTINCT u.username FROM commit_changes e JOIN files f ON f.id = e.file_id
      JOIN projects p ON p.id = f.project_id JOIN commits c ON c.id = e.commit_id
      JOIN users u ON u.id = c.author_id
      WHERE p.name = 'auth-service' AND f.path = 'app/models/login.rb'
  - id: merged-own-work
    shape: several hops
    question: How many merge requests were merged by their own author?
    sql: SELECT count() FROM merge_requests WHERE merge_user_id = author_id

  # What is missing
  - id: projects-without-merge-requests
    shape: absence
    question: Which projects have no merge requests at all? Give their names.
    expect: set
    sql: SELECT name FROM projects WHERE id NOT IN (SELECT project_id FROM merge_requests)
  - id: merged-unapproved
    shape: absence
    question: How many merged merge requests have no approval?
    sql: >-
      SELECT count() FROM merge_requests
      WHERE state = 'merged' AND id NOT IN (SELECT merge_request_id FROM merge_request_approvals)
  - id: open-unassigned
    shape: absence
    question: How many open work items are assigned to nobody?
    sql: >-
      SELECT count() FROM work_items
      WHERE state = 'opened' AND id NOT IN (SELECT work_item_id FROM work_item_assignees)
  - id: self-reviews
    shape: absence
    question: How many merge requests have their own author as a reviewer?
    sql: >-
      SELECT count() FROM merge_request_reviewers r
      JOIN merge_requests m ON m.id = r.merge_request_id WHERE r.user_id = m.author_id

  # Hierarchies and paths
  - id: groups-below
    shape: path
    question: Which groups lie below the group commerce, at any depth? Give their full paths.
    expect: set
    sql: SELECT full_path FROM groups WHERE startsWith(full_path, 'commerce/')
  - id: findings-below
    shape: path
    question: >-
      How many high-severity vulnerabilities, in any state, are in the projects below the group
      platform, at any depth?
    sql: >-
      SELECT count() FROM vulnerabilities v JOIN projects p ON p.id = v.project_id
      WHERE v.severity = 'high' AND startsWith(p.full_path, 'platform/')
  - id: files-below
    shape: path
    question: How many files lie below the directory app of the project auth-service, at any depth?
    sql: >-
      SELECT count() FROM files f JOIN projects p ON p.id = f.project_id
      WHERE p.name = 'auth-service' AND startsWith(f.path, 'app/')
  - id: commits-apart
    shape: path
    question: >-
      Going from each commit to a parent, what is the least number of steps from commit 224f844a
      to commit 3633d884?
    sql: >-
      WITH RECURSIVE ancestors AS (
        SELECT id, 0 AS steps FROM commits WHERE startsWith(sha, '224f844a')
        UNION ALL
        SELECT e.parent_id, a.steps + 1 FROM ancestors a JOIN commit_parents e ON e.commit_id = a.id)
      SELECT min(steps) FROM ancestors
      WHERE id IN (SELECT id FROM commits WHERE startsWith(sha, '3633d884'))

  # Computing
  - id: merged-share
    shape: ratio
    question: What percentage of all merge requests are merged? Round to one decimal place.
    sql: SELECT round(100 * countIf(state = 'merged') / count(), 1) FROM merge_requests
  - id: worst-failure-rate
    shape: ratio
    question: >-
      Among projects with at least 50 pipelines, which has the highest share of failed pipelines?
      Give its full path.
    sql: >-
      SELECT p.full_path FROM pipelines x JOIN projects p ON p.id = x.project_id GROUP BY
      p.full_path HAVING count() >= 50 ORDER BY countIf(x.status = 'failed') / count() DESC LIMIT 1
      WITH TIES
  - id: added-per-removed
    shape: ratio
    question: >-
      Over the merge requests that priya authored, how many lines were added for each line removed?
      Round to two decimal places.
    sql: >-
      SELECT round(sum(m.added_lines) / sum(m.removed_lines), 2) FROM merge_requests m JOIN users u
      ON u.id = m.author_id WHERE u.username = 'priya'
  - id: closed-weight-lead
    shape: conditional sum
    question: >-
      In the project auth-service, what is the total weight of the closed work items minus that of
      the opened ones?
    sql: >-
      SELECT sumIf(w.weight, w.state = 'closed') - sumIf(w.weight, w.state = 'opened') FROM
      work_items w JOIN projects p ON p.id = w.project_id WHERE p.name = 'auth-service'
  - id: highest-risk-score
    shape: conditional sum
    question: >-
      Score a critical vulnerability 10, a high one 5 and any other 1. What is the highest total
      score of any project?
    sql: >-
      SELECT max(score) FROM (SELECT sum(multiIf(severity = 'critical', 10, severity = 'high', 5,
      1)) AS score FROM vulnerabilities GROUP BY project_id)
  - id: author-rank
    shape: rank
    question: >-
      Rank the users by how many merge requests they authored, with 1 for the most and equal ranks
      for ties. What is the rank of mateo?
    sql: >-
      SELECT place FROM (SELECT u.username AS username, rank() OVER (ORDER BY count() DESC) AS place
      FROM merge_requests m JOIN users u ON u.id = m.author_id GROUP BY u.username) WHERE username =
      'mateo'
  - id: longest-pipelines-total
    shape: rank
    question: Take the longest pipeline of each project. How many seconds did these take in all?
    sql: >-
      SELECT sum(longest) FROM (SELECT max(duration) AS longest FROM pipelines GROUP BY project_id)
  - id: weekend-commits
    shape: date part
    question: How many commits were authored on a Saturday or a Sunday, in UTC?
    sql: SELECT count() FROM commits WHERE toDayOfWeek(authored_date, 0, 'UTC') >= 6
  - id: busiest-hour
    shape: date part
    question: In which hour of the day, from 0 to 23 in UTC, were the most pipelines created?
    sql: >-
      SELECT toHour(created_at, 'UTC') AS hour FROM pipelines GROUP BY hour ORDER BY count() DESC
      LIMIT 1 WITH TIES
  - id: above-average-size
    shape: subquery
    question: How many merge requests added more lines than the average merge request?
    sql: >-
      SELECT count() FROM merge_requests WHERE added_lines > (SELECT avg(added_lines) FROM
      merge_requests)
  - id: reviews-over-authored
    shape: subquery
    question: How many users are a reviewer of more merge requests than they authored?
    sql: >-
      SELECT count() FROM (SELECT user_id FROM (SELECT user_id, 1 AS n FROM merge_request_reviewers
      UNION ALL SELECT author_id, -1 FROM merge_requests) GROUP BY user_id HAVING sum(n) > 0)
