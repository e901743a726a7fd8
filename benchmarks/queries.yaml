# The benchmark's questions. Every form of one must give the same rows.
#
#   parameters  a SELECT of the values to draw from; its columns name them
#   json        the query for query_graph, in JSON
#   plain       the SQL that an agent would write: joins along the keys, then a filter
#   best        the fastest SQL that we could write. It may rely on no key dangling
#   cypher      the Cypher that an agent would write, for query_graph and for LadybugDB
#   ladybug     for LadybugDB, where its dialect or its `copy` needs other Cypher, or that is faster
#
# SQL may be a list of statements. The columns that one `gives` are array parameters of the rest.
# `db` stands for the snapshot's database. A node is its key, then its default columns.

demo:
  copy:
    nodes:
      User: SELECT id, username, name, state FROM db.users
      Project: SELECT id, name, full_path, visibility_level FROM db.projects
      MergeRequest: SELECT id, iid, title, state, created_at FROM db.merge_requests
      Note: SELECT id, body, created_at FROM db.notes
      Pipeline: SELECT id, ref, status, created_at FROM db.pipelines
      Job: SELECT id, name, stage, status, duration, created_at FROM db.jobs
    edges:
      AUTHORED: [User, MergeRequest, "SELECT author_id, id FROM db.merge_requests"]
      REVIEWER: [User, MergeRequest, "SELECT DISTINCT user_id, merge_request_id FROM db.merge_request_reviewers"]
      IN_PROJECT: [MergeRequest, Project, "SELECT id, project_id FROM db.merge_requests"]
      JOB_IN_PROJECT: [Job, Project, "SELECT id, project_id FROM db.jobs"]
      HAS_NOTE: [MergeRequest, Note, "SELECT merge_request_id, id FROM db.notes WHERE merge_request_id IS NOT NULL"]
      TRIGGERED: [MergeRequest, Pipeline, "SELECT merge_request_id, id FROM db.pipelines WHERE merge_request_id IS NOT NULL"]
      HAS_JOB: [Pipeline, Job, "SELECT pipeline_id, id FROM db.jobs"]

  queries:
    by_key:
      question: a merge request by its key
      parameters: &any_request SELECT id AS request FROM db.merge_requests
      json:
        nodes: [{id: m, entity: MergeRequest, node_ids: [$request]}]
      plain: &by_key SELECT id, iid, title, state, created_at FROM db.merge_requests WHERE id = {request:Int64}
      best: *by_key
      cypher: "MATCH (m:MergeRequest {id: $request}) RETURN m.id, m.iid, m.title, m.state, m.created_at"

    by_name:
      question: a user by username
      parameters: SELECT username FROM db.users
      json:
        nodes: [{id: u, entity: User, filters: {username: $username}}]
      plain: SELECT id, username, name, state FROM db.users WHERE username = {username:String} ORDER BY id LIMIT 30
      best: SELECT id, username, name, state FROM db.users WHERE username = {username:String}
      cypher: "MATCH (u:User) WHERE u.username = $username RETURN u.id, u.username, u.name, u.state"

    one_hop:
      question: a user's merge requests
      parameters: &author SELECT author_id AS user FROM db.merge_requests GROUP BY user HAVING count() >= 15
      json:
        nodes: [{id: u, entity: User, node_ids: [$user]}, {id: m, entity: MergeRequest}]
        relationships: [{type: AUTHORED, from: u, to: m}]
      plain: |
        SELECT u.id, u.username, u.name, u.state, m.id, m.iid, m.title, m.state, m.created_at
        FROM db.users u JOIN db.merge_requests m ON m.author_id = u.id
        WHERE u.id = {user:Int64} ORDER BY m.id LIMIT 30
      best: |
        SELECT (SELECT id, username, name, state FROM db.users WHERE id = {user:Int64}),
               id, iid, title, state, created_at
        FROM db.merge_requests WHERE author_id = {user:Int64} ORDER BY author_id, id LIMIT 30
      cypher: |
        MATCH (u:User {id: $user})-[:AUTHORED]->(m:MergeRequest)
        RETURN u.id, u.username, u.name, u.state, m.id, m.iid, m.title, m.state, m.created_at
        ORDER BY m.id LIMIT 30

    two_hops:
      question: the notes on a user's merge requests
      parameters: *author
      json:
        nodes:
          - {id: u, entity: User, node_ids: [$user]}
          - {id: m, entity: MergeRequest}
          - {id: n, entity: Note}
        relationships: [{type: AUTHORED, from: u, to: m}, {type: HAS_NOTE, from: m, to: n}]
      plain: |
        SELECT u.id, u.username, u.name, u.state, m.id, m.iid, m.title, m.state, m.created_at,
               n.id, n.body, n.created_at
        FROM db.users u
        JOIN db.merge_requests m ON m.author_id = u.id
        JOIN db.notes n ON n.merge_request_id = m.id
        WHERE u.id = {user:Int64} ORDER BY m.id, n.id LIMIT 30
      best:
        - gives: [requests, shown]
          sql: &requests_of_user |
            SELECT id, [toString(iid), title, state, toString(created_at)]
            FROM db.merge_requests WHERE author_id = {user:Int64}
        - sql: |
            SELECT (SELECT id, username, name, state FROM db.users WHERE id = {user:Int64}),
                   merge_request_id,
                   {shown:Array(Array(String))}[indexOf({requests:Array(Int64)}, assumeNotNull(merge_request_id))],
                   id, body, created_at
            FROM db.notes WHERE merge_request_id IN {requests:Array(Int64)}
            ORDER BY merge_request_id, id LIMIT 30
      cypher: |
        MATCH (u:User {id: $user})-[:AUTHORED]->(m:MergeRequest)-[:HAS_NOTE]->(n:Note)
        RETURN u.id, u.username, u.name, u.state, m.id, m.iid, m.title, m.state, m.created_at,
               n.id, n.body, n.created_at
        ORDER BY m.id, n.id LIMIT 30

    three_hops:
      question: the jobs of the pipelines of a user's merge requests
      parameters: *author
      json:
        nodes:
          - {id: u, entity: User, node_ids: [$user]}
          - {id: m, entity: MergeRequest}
          - {id: p, entity: Pipeline}
          - {id: j, entity: Job}
        relationships:
          - {type: AUTHORED, from: u, to: m}
          - {type: TRIGGERED, from: m, to: p}
          - {type: HAS_JOB, from: p, to: j}
      plain: |
        SELECT u.id, u.username, u.name, u.state, m.id, m.iid, m.title, m.state, m.created_at,
               p.id, p.ref, p.status, p.created_at, j.id, j.name, j.stage, j.status, j.duration
        FROM db.users u
        JOIN db.merge_requests m ON m.author_id = u.id
        JOIN db.pipelines p ON p.merge_request_id = m.id
        JOIN db.jobs j ON j.pipeline_id = p.id
        WHERE u.id = {user:Int64} ORDER BY m.id, p.id, j.id LIMIT 30
      best:
        - {gives: [requests, shown], sql: *requests_of_user}
        - gives: [pipelines, before]
          sql: |
            SELECT id, arrayConcat(
                     [toString(assumeNotNull(merge_request_id))],
                     {shown:Array(Array(String))}[indexOf({requests:Array(Int64)}, assumeNotNull(merge_request_id))],
                     [toString(id), ref, status, toString(created_at)])
            FROM db.pipelines WHERE merge_request_id IN {requests:Array(Int64)}
            ORDER BY merge_request_id, id
        - sql: |
            WITH indexOf({pipelines:Array(Int64)}, pipeline_id) AS place
            SELECT (SELECT id, username, name, state FROM db.users WHERE id = {user:Int64}),
                   {before:Array(Array(String))}[place], id, name, stage, status, duration
            FROM db.jobs WHERE pipeline_id IN {pipelines:Array(Int64)} ORDER BY place, id LIMIT 30
      cypher: |
        MATCH (u:User {id: $user})-[:AUTHORED]->(m:MergeRequest)-[:TRIGGERED]->(p:Pipeline)-[:HAS_JOB]->(j:Job)
        RETURN u.id, u.username, u.name, u.state, m.id, m.iid, m.title, m.state, m.created_at,
               p.id, p.ref, p.status, p.created_at, j.id, j.name, j.stage, j.status, j.duration
        ORDER BY m.id, p.id, j.id LIMIT 30

    hub:
      question: the newest jobs of one of the busiest projects
      parameters: &busy_project SELECT project_id AS project FROM db.merge_requests GROUP BY project HAVING count() >= 80
      json:
        nodes: [{id: p, entity: Project, node_ids: [$project]}, {id: j, entity: Job}]
        relationships: [{type: IN_PROJECT, from: j, to: p}]
        order_by: -j.created_at
      plain: |
        SELECT p.id, p.name, p.full_path, p.visibility_level, j.id, j.name, j.stage, j.status, j.duration
        FROM db.projects p JOIN db.jobs j ON j.project_id = p.id
        WHERE p.id = {project:Int64} ORDER BY j.created_at DESC, j.id LIMIT 30
      best: |
        SELECT (SELECT id, name, full_path, visibility_level FROM db.projects WHERE id = {project:Int64}),
               id, name, stage, status, duration
        FROM db.jobs WHERE project_id = {project:Int64} ORDER BY created_at DESC, id LIMIT 30
      cypher: |
        MATCH (p:Project {id: $project})<-[:IN_PROJECT]-(j:Job)
        RETURN p.id, p.name, p.full_path, p.visibility_level, j.id, j.name, j.stage, j.status, j.duration
        ORDER BY j.created_at DESC, j.id LIMIT 30
      ladybug: |
        MATCH (p:Project {id: $project})<-[:JOB_IN_PROJECT]-(j:Job)
        RETURN p.id, p.name, p.full_path, p.visibility_level, j.id, j.name, j.stage, j.status, j.duration
        ORDER BY j.created_at DESC, j.id LIMIT 30

    # The centre, then a row for each edge: its type and the node at its other end.
    neighbors:
      question: a merge request's author, reviewers, project, notes and pipelines
      parameters: *any_request
      json:
        nodes: [{id: m, entity: MergeRequest, node_ids: [$request]}]
        neighbors: {rel_types: [AUTHORED, REVIEWER, IN_PROJECT, HAS_NOTE, TRIGGERED]}
      plain: |
        SELECT type, id, shown FROM (
          SELECT '' AS type, id, [toString(iid), title, state, toString(created_at)] AS shown
          FROM db.merge_requests WHERE id = {request:Int64}
          UNION ALL SELECT 'AUTHORED', u.id, [u.username, u.name, u.state]
          FROM db.merge_requests m JOIN db.users u ON u.id = m.author_id WHERE m.id = {request:Int64}
          UNION ALL SELECT 'REVIEWER', u.id, [u.username, u.name, u.state]
          FROM db.merge_request_reviewers r JOIN db.users u ON u.id = r.user_id
          WHERE r.merge_request_id = {request:Int64}
          UNION ALL SELECT 'IN_PROJECT', p.id, [p.name, p.full_path, p.visibility_level]
          FROM db.merge_requests m JOIN db.projects p ON p.id = m.project_id WHERE m.id = {request:Int64}
          UNION ALL SELECT 'HAS_NOTE', id, [body, toString(created_at)]
          FROM db.notes WHERE merge_request_id = {request:Int64}
          UNION ALL SELECT 'TRIGGERED', id, [ref, status, toString(created_at)]
          FROM db.pipelines WHERE merge_request_id = {request:Int64})
        ORDER BY row_number() OVER (PARTITION BY type ORDER BY id), type LIMIT 31
      best: |
        WITH (SELECT author_id, project_id, [toString(iid), title, state, toString(created_at)]
              FROM db.merge_requests WHERE id = {request:Int64}) AS m
        SELECT type, id, shown FROM (
          SELECT '' AS type, {request:Int64} AS id, m.3 AS shown
          UNION ALL SELECT 'AUTHORED', id, [username, name, state] FROM db.users WHERE id = m.1
          UNION ALL SELECT 'REVIEWER', id, [username, name, state] FROM db.users
          WHERE id IN (SELECT user_id FROM db.merge_request_reviewers WHERE merge_request_id = {request:Int64})
          UNION ALL SELECT 'IN_PROJECT', id, [name, full_path, visibility_level] FROM db.projects WHERE id = m.2
          UNION ALL SELECT 'HAS_NOTE', id, [body, toString(created_at)]
          FROM db.notes WHERE merge_request_id = {request:Int64}
          UNION ALL SELECT 'TRIGGERED', id, [ref, status, toString(created_at)]
          FROM db.pipelines WHERE merge_request_id = {request:Int64})
        ORDER BY row_number() OVER (PARTITION BY type ORDER BY id), type LIMIT 31
      cypher: |
        CALL {
          MATCH (m:MergeRequest {id: $request}) RETURN '' AS type, m AS n
          UNION ALL MATCH (:MergeRequest {id: $request})-[r:AUTHORED|REVIEWER|IN_PROJECT|HAS_NOTE|TRIGGERED]-(n)
          RETURN type(r) AS type, n }
        WITH type, n, row_number() OVER (PARTITION BY type ORDER BY n.id) AS turn
        RETURN type, n ORDER BY turn, type LIMIT 31
      # LadybugDB has no window functions, so the client deals these rows out by type.
      ladybug: |
        MATCH (m:MergeRequest {id: $request})
        RETURN '' AS type, m.id AS id, [string(m.iid), m.title, m.state, string(m.created_at)] AS shown
        UNION ALL MATCH (:MergeRequest {id: $request})<-[:AUTHORED]-(u:User)
        RETURN 'AUTHORED' AS type, u.id AS id, [u.username, u.name, u.state] AS shown
        UNION ALL MATCH (:MergeRequest {id: $request})<-[:REVIEWER]-(u:User)
        RETURN 'REVIEWER' AS type, u.id AS id, [u.username, u.name, u.state] AS shown
        UNION ALL MATCH (:MergeRequest {id: $request})-[:IN_PROJECT]->(p:Project)
        RETURN 'IN_PROJECT' AS type, p.id AS id, [p.name, p.full_path, p.visibility_level] AS shown
        UNION ALL MATCH (:MergeRequest {id: $request})-[:HAS_NOTE]->(n:Note)
        RETURN 'HAS_NOTE' AS type, n.id AS id, [n.body, string(n.created_at)] AS shown
        UNION ALL MATCH (:MergeRequest {id: $request})-[:TRIGGERED]->(p:Pipeline)
        RETURN 'TRIGGERED' AS type, p.id AS id, [p.ref, p.status, string(p.created_at)] AS shown

    # A row ends with the pair's depth.
    hops_1_to_3:
      question: the merge requests within three reviews of a user
      parameters: SELECT user_id AS user FROM db.merge_request_reviewers GROUP BY user HAVING count() >= 10
      json:
        nodes: [{id: u, entity: User, node_ids: [$user]}, {id: m, entity: MergeRequest}]
        relationships: [{type: REVIEWER, from: u, to: m, direction: both, hops: [1, 3]}]
      plain: |
        SELECT u.id, u.username, u.name, u.state, m.id, m.iid, m.title, m.state, m.created_at, w.depth
        FROM (
          SELECT user_id, request, min(hops) AS depth FROM (
            SELECT user_id, merge_request_id AS request, 1 AS hops
            FROM db.merge_request_reviewers WHERE user_id = {user:Int64}
            UNION ALL SELECT a.user_id, c.merge_request_id, 3
            FROM db.merge_request_reviewers a
            JOIN db.merge_request_reviewers b ON b.merge_request_id = a.merge_request_id
            JOIN db.merge_request_reviewers c ON c.user_id = b.user_id
            WHERE a.user_id = {user:Int64})
          GROUP BY user_id, request) w
        JOIN db.users u ON u.id = w.user_id
        JOIN db.merge_requests m ON m.id = w.request
        ORDER BY m.id LIMIT 30
      best:
        - gives: [requests, depths]
          sql: |
            SELECT merge_request_id, min(if(user_id = {user:Int64}, 1, 3)) FROM db.merge_request_reviewers
            WHERE user_id IN (
              SELECT user_id FROM db.merge_request_reviewers WHERE merge_request_id IN (
                SELECT merge_request_id FROM db.merge_request_reviewers WHERE user_id = {user:Int64}))
            GROUP BY merge_request_id ORDER BY merge_request_id LIMIT 30
        - sql: |
            SELECT (SELECT id, username, name, state FROM db.users WHERE id = {user:Int64}),
                   id, iid, title, state, created_at, {depths:Array(UInt8)}[indexOf({requests:Array(Int64)}, id)]
            FROM db.merge_requests WHERE id IN {requests:Array(Int64)} ORDER BY id
      cypher: |
        MATCH path = (u:User {id: $user})-[:REVIEWER*1..3]-(m:MergeRequest)
        RETURN u.id, u.username, u.name, u.state, m.id, m.iid, m.title, m.state, m.created_at,
               min(length(path)) AS depth
        ORDER BY m.id LIMIT 30
      ladybug: |
        MATCH (u:User {id: $user})-[r:REVIEWER* SHORTEST 1..3 (e, n | {}, {})]-(m:MergeRequest)
        RETURN u.id, u.username, u.name, u.state, m.id, m.iid, m.title, m.state, m.created_at, length(r)
        ORDER BY m.id LIMIT 30

    # A row for each node of the path.
    shortest_path:
      question: how reviews link two users who are four hops apart
      parameters: |
        WITH pairs AS (
          SELECT DISTINCT a.user_id AS one, b.user_id AS other
          FROM db.merge_request_reviewers a JOIN db.merge_request_reviewers b USING merge_request_id)
        SELECT a.one AS source, b.other AS target FROM pairs a JOIN pairs b ON a.other = b.one
        WHERE (source, target) NOT IN (SELECT * FROM pairs)
      json:
        nodes: [{id: a, entity: User, node_ids: [$source]}, {id: b, entity: User, node_ids: [$target]}]
        path: {type: shortest, from: a, to: b, rel_types: [REVIEWER], direction: both, max_depth: 4}
      plain:
        - gives: [path]
          sql: |
            SELECT arrayJoin(path) FROM (SELECT path FROM (
              SELECT [a.user_id, a.merge_request_id, b.user_id] AS path
              FROM db.merge_request_reviewers a
              JOIN db.merge_request_reviewers b ON b.merge_request_id = a.merge_request_id
              WHERE a.user_id = {source:Int64} AND b.user_id = {target:Int64}
              UNION ALL SELECT [a.user_id, a.merge_request_id, b.user_id, c.merge_request_id, d.user_id]
              FROM db.merge_request_reviewers a
              JOIN db.merge_request_reviewers b ON b.merge_request_id = a.merge_request_id
              JOIN db.merge_request_reviewers c ON c.user_id = b.user_id
              JOIN db.merge_request_reviewers d ON d.merge_request_id = c.merge_request_id
              WHERE a.user_id = {source:Int64} AND d.user_id = {target:Int64})
            ORDER BY length(path), path LIMIT 1)
        - sql: &along_the_path |
            WITH {path:Array(Int64)} AS path
            SELECT id, shown FROM (
              SELECT id, [username, name, state] AS shown, 2 * indexOf([path[1], path[3], path[5]], id) AS step
              FROM db.users WHERE id IN (path[1], path[3], path[5])
              UNION ALL SELECT id, [toString(iid), title, state, toString(created_at)], 2 * indexOf([path[2], path[4]], id) + 1
              FROM db.merge_requests WHERE id IN (path[2], path[4]))
            ORDER BY step
      best:
        - gives: [path]
          sql: |
            SELECT arrayJoin(path) FROM (
              SELECT if(user_id = {target:Int64}, [{source:Int64}, first, user_id],
                        [{source:Int64}, first, user_id, second, {target:Int64}]) AS path
              FROM (
                SELECT user_id, minIf(request, has(users, {source:Int64})) AS first,
                       minIf(request, has(users, {target:Int64})) AS second
                FROM (
                  SELECT merge_request_id AS request, groupArray(user_id) AS users
                  FROM db.merge_request_reviewers WHERE merge_request_id IN (
                    SELECT merge_request_id FROM db.merge_request_reviewers
                    WHERE user_id IN ({source:Int64}, {target:Int64}))
                  GROUP BY request)
                ARRAY JOIN users AS user_id GROUP BY user_id HAVING first > 0 AND second > 0)
              ORDER BY length(path), path LIMIT 1)
        - sql: *along_the_path
      cypher: |
        MATCH path = shortestPath((a:User {id: $source})-[:REVIEWER*..4]-(b:User {id: $target}))
        UNWIND nodes(path) AS n RETURN n
      ladybug: |
        MATCH p = (a:User {id: $source})-[:REVIEWER* ALL SHORTEST 1..4]-(b:User {id: $target})
        WITH nodes(p) AS path, properties(nodes(p), 'id') AS ids
        ORDER BY ids[2], ids[3], ids[-2] LIMIT 1
        UNWIND path AS n
        RETURN n.id, CASE WHEN n.username IS NULL THEN [string(n.iid), n.title, n.state, string(n.created_at)]
                          ELSE [n.username, n.name, n.state] END

    text_search:
      question: the newest merge requests with a word in the title
      parameters: |
        SELECT arrayJoin(['passkey', 'certificate', 'histogram', 'refund', 'coupon', 'shipment', 'invoice',
                          'rollout', 'backfill', 'wishlist', 'payout', 'dashboard', 'carrier', 'quota']) AS word
      json:
        nodes: [{id: m, entity: MergeRequest, filters: {title: {contains: $word}}}]
        order_by: -m.created_at
      plain: |
        SELECT id, iid, title, state, created_at FROM db.merge_requests
        WHERE title ILIKE concat('%', {word:String}, '%') ORDER BY created_at DESC, id LIMIT 30
      best: |
        SELECT id, iid, title, state, created_at FROM db.merge_requests
        WHERE lower(title) LIKE concat('%', {word:String}, '%') ORDER BY created_at DESC, id LIMIT 30
      cypher: |
        MATCH (m:MergeRequest) WHERE toLower(m.title) CONTAINS $word
        RETURN m.id, m.iid, m.title, m.state, m.created_at ORDER BY m.created_at DESC, m.id LIMIT 30

    unfiltered:
      question: the first users and their merge requests
      parameters: SELECT toInt64(number) AS rows FROM numbers(26, 9)
      json:
        nodes: [{id: u, entity: User}, {id: m, entity: MergeRequest}]
        relationships: [{type: AUTHORED, from: u, to: m}]
        limit: $rows
      plain: |
        SELECT u.id, u.username, u.name, u.state, m.id, m.iid, m.title, m.state, m.created_at
        FROM db.users u JOIN db.merge_requests m ON m.author_id = u.id
        ORDER BY u.id, m.id LIMIT {rows:UInt32}
      best:
        - gives: [users, requests]
          sql: SELECT author_id, id FROM db.merge_requests ORDER BY author_id, id LIMIT {rows:UInt32}
        - sql: |
            SELECT author_id,
                   (SELECT mapFromArrays(groupArray(id), groupArray([username, name, state]))
                    FROM db.users WHERE id IN {users:Array(Int64)})[author_id],
                   id, iid, title, state, created_at
            FROM db.merge_requests WHERE id IN {requests:Array(Int64)} ORDER BY author_id, id
      cypher: |
        MATCH (u:User)-[:AUTHORED]->(m:MergeRequest)
        RETURN u.id, u.username, u.name, u.state, m.id, m.iid, m.title, m.state, m.created_at
        ORDER BY u.id, m.id LIMIT $rows

    project_reviewers:
      question: who reviews most in one project
      parameters: *busy_project
      json:
        nodes:
          - {id: u, entity: User}
          - {id: m, entity: MergeRequest}
          - {id: p, entity: Project, node_ids: [$project]}
        relationships: [{type: REVIEWER, from: u, to: m}, {type: IN_PROJECT, from: m, to: p}]
        group_by: [u]
        aggregations: [{count: m, as: n}]
        limit: 10
      plain: |
        SELECT u.id, u.username, u.name, u.state, count() AS n
        FROM db.users u
        JOIN db.merge_request_reviewers r ON r.user_id = u.id
        JOIN db.merge_requests m ON m.id = r.merge_request_id
        WHERE m.project_id = {project:Int64} GROUP BY ALL ORDER BY n DESC, u.id LIMIT 10
      best:
        - gives: [top, counts]
          sql: |
            SELECT user_id, count() AS n FROM db.merge_request_reviewers
            WHERE merge_request_id IN (SELECT id FROM db.merge_requests WHERE project_id = {project:Int64})
            GROUP BY user_id ORDER BY n DESC, user_id LIMIT 10
        - sql: &top_users |
            SELECT id, username, name, state, {counts:Array(UInt64)}[indexOf({top:Array(Int64)}, id)] AS n
            FROM db.users WHERE id IN {top:Array(Int64)} ORDER BY n DESC, id
      cypher: |
        MATCH (p:Project {id: $project})<-[:IN_PROJECT]-(m:MergeRequest)<-[:REVIEWER]-(u:User)
        RETURN u.id, u.username, u.name, u.state, count(*) AS n ORDER BY n DESC, u.id LIMIT 10

    top_authors:
      question: who had the most merge requests merged since a day
      parameters: &early_day SELECT toString(toDate('2025-01-01') + number) AS since FROM numbers(90)
      json:
        nodes:
          - {id: u, entity: User}
          - {id: m, entity: MergeRequest, filters: {state: merged, created_at: {gte: $since}}}
        relationships: [{type: AUTHORED, from: u, to: m}]
        group_by: [u]
        aggregations: [{count: m, as: n}]
        limit: 10
      plain: |
        SELECT u.id, u.username, u.name, u.state, count() AS n
        FROM db.users u JOIN db.merge_requests m ON m.author_id = u.id
        WHERE m.state = 'merged' AND m.created_at >= {since:Date}
        GROUP BY ALL ORDER BY n DESC, u.id LIMIT 10
      best:
        - gives: [top, counts]
          sql: |
            SELECT author_id, countIf(state = 'merged' AND created_at >= toDateTime({since:Date})) AS n
            FROM db.merge_requests GROUP BY author_id HAVING n > 0 ORDER BY n DESC, author_id LIMIT 10
        - sql: *top_users
      cypher: |
        MATCH (u:User)-[:AUTHORED]->(m:MergeRequest)
        WHERE m.state = 'merged' AND m.created_at >= date($since)
        RETURN u.id, u.username, u.name, u.state, count(m) AS n ORDER BY n DESC, u.id LIMIT 10
      ladybug: |
        MATCH (u:User)-[:AUTHORED]->(m:MergeRequest)
        WHERE m.state = 'merged' AND m.created_at >= timestamp($since)
        WITH u, count(*) AS n ORDER BY n DESC, u.id LIMIT 10
        RETURN u.id, u.username, u.name, u.state, n

    jobs_by_project:
      question: the projects with the most jobs, with no filter
      parameters: &about_ten SELECT toInt64(number) AS rows FROM numbers(6, 9)
      json:
        nodes: [{id: p, entity: Project}, {id: j, entity: Job}]
        relationships: [{type: IN_PROJECT, from: j, to: p}]
        group_by: [p]
        aggregations: [{count: j, as: n}]
        limit: $rows
      plain: |
        SELECT p.id, p.name, p.full_path, p.visibility_level, count() AS n
        FROM db.projects p JOIN db.jobs j ON j.project_id = p.id
        GROUP BY ALL ORDER BY n DESC, p.id LIMIT {rows:UInt32}
      best:
        - gives: [top, counts]
          sql: SELECT project_id, count() AS n FROM db.jobs GROUP BY project_id ORDER BY n DESC, project_id LIMIT {rows:UInt32}
        - sql: |
            SELECT id, name, full_path, visibility_level, {counts:Array(UInt64)}[indexOf({top:Array(Int64)}, id)] AS n
            FROM db.projects WHERE id IN {top:Array(Int64)} ORDER BY n DESC, id
      cypher: |
        MATCH (p:Project)<-[:IN_PROJECT]-(j:Job)
        RETURN p.id, p.name, p.full_path, p.visibility_level, count(j) AS n
        ORDER BY n DESC, p.id LIMIT $rows
      ladybug: |
        MATCH (p:Project)<-[:JOB_IN_PROJECT]-(j:Job)
        WITH p, count(*) AS n ORDER BY n DESC, p.id LIMIT $rows
        RETURN p.id, p.name, p.full_path, p.visibility_level, n

    most_discussed:
      question: whose merge requests drew the most notes since a day
      parameters: *early_day
      json:
        nodes:
          - {id: u, entity: User}
          - {id: m, entity: MergeRequest}
          - {id: c, entity: Note, filters: {created_at: {gte: $since}}}
        relationships: [{type: AUTHORED, from: u, to: m}, {type: HAS_NOTE, from: m, to: c}]
        group_by: [u]
        aggregations: [{count: c, as: n}]
        limit: 10
      plain: |
        SELECT u.id, u.username, u.name, u.state, count() AS n
        FROM db.users u
        JOIN db.merge_requests m ON m.author_id = u.id
        JOIN db.notes c ON c.merge_request_id = m.id
        WHERE c.created_at >= {since:Date} GROUP BY ALL ORDER BY n DESC, u.id LIMIT 10
      best:
        - gives: [top, counts]
          sql: |
            SELECT m.author_id, count() AS n
            FROM db.notes c JOIN db.merge_requests m ON m.id = c.merge_request_id
            WHERE c.created_at >= toDateTime({since:Date})
            GROUP BY m.author_id ORDER BY n DESC, m.author_id LIMIT 10
        - sql: *top_users
      cypher: |
        MATCH (u:User)-[:AUTHORED]->(m:MergeRequest)-[:HAS_NOTE]->(c:Note)
        WHERE c.created_at >= date($since)
        RETURN u.id, u.username, u.name, u.state, count(c) AS n ORDER BY n DESC, u.id LIMIT 10
      ladybug: |
        MATCH (u:User)-[:AUTHORED]->(m:MergeRequest)-[:HAS_NOTE]->(c:Note)
        WHERE c.created_at >= timestamp($since)
        WITH u, count(*) AS n ORDER BY n DESC, u.id LIMIT 10
        RETURN u.id, u.username, u.name, u.state, n

air-routes:
  # Shorthand, which is pasted into the SQL: the columns' names are long.
  views:
    airports: >-
      SELECT `~id` AS id, `code:string` AS code, `city:string` AS city, `country:string` AS country,
      `runways:int` AS runways FROM db.nodes WHERE `~label` = 'airport'
    routes: SELECT `~from` AS source, `~to` AS target FROM db.edges WHERE `~label` = 'route'
  copy:
    nodes:
      Airport: SELECT * FROM db.airports
    edges:
      ROUTE: [Airport, Airport, "SELECT * FROM db.routes"]

  queries:
    by_name:
      question: an airport by its code
      parameters: SELECT code FROM db.airports
      json:
        nodes: [{id: a, entity: Airport, filters: {code: $code}}]
      plain: &by_code SELECT * FROM db.airports WHERE code = {code:String}
      best: *by_code
      cypher: "MATCH (a:Airport) WHERE a.code = $code RETURN a.id, a.code, a.city, a.country, a.runways"

    one_hop:
      question: the routes from an airport
      parameters: &busy_airport SELECT source AS airport FROM db.routes GROUP BY airport HAVING count() >= 30
      json:
        nodes: [{id: a, entity: Airport, node_ids: [$airport]}, {id: b, entity: Airport}]
        relationships: [{type: ROUTE, from: a, to: b}]
      plain: |
        SELECT a.*, b.* FROM db.airports a
        JOIN db.routes r ON r.source = a.id JOIN db.airports b ON b.id = r.target
        WHERE a.id = {airport:Int64} ORDER BY b.id LIMIT 30
      best: |
        SELECT (SELECT * FROM db.airports WHERE id = {airport:Int64}), * FROM db.airports
        WHERE id IN (SELECT target FROM db.routes WHERE source = {airport:Int64}) ORDER BY id LIMIT 30
      cypher: |
        MATCH (a:Airport {id: $airport})-[:ROUTE]->(b:Airport)
        RETURN a.id, a.code, a.city, a.country, a.runways, b.id, b.code, b.city, b.country, b.runways
        ORDER BY b.id LIMIT 30

    hops_1_to_3:
      question: how many airports are within three flights
      parameters: *busy_airport
      json:
        nodes: [{id: a, entity: Airport, node_ids: [$airport]}, {id: b, entity: Airport}]
        relationships: [{type: ROUTE, from: a, to: b, hops: [1, 3]}]
        aggregations: [{count: b, as: n}]
      plain: |
        SELECT count(DISTINCT target) FROM (
          SELECT target FROM db.routes WHERE source = {airport:Int64}
          UNION ALL SELECT b.target FROM db.routes a JOIN db.routes b ON b.source = a.target
          WHERE a.source = {airport:Int64}
          UNION ALL SELECT c.target FROM db.routes a JOIN db.routes b ON b.source = a.target
          JOIN db.routes c ON c.source = b.target WHERE a.source = {airport:Int64})
      best: |
        SELECT uniqExact(target) FROM db.routes WHERE source = {airport:Int64} OR source IN (
          SELECT target FROM db.routes WHERE source = {airport:Int64} OR source IN (
            SELECT target FROM db.routes WHERE source = {airport:Int64}))
      cypher: |
        MATCH (a:Airport {id: $airport})-[:ROUTE*1..3]->(b:Airport) RETURN count(DISTINCT b) AS n
      ladybug: |
        MATCH (a:Airport {id: $airport})-[:ROUTE*0..2]->(b:Airport) WITH DISTINCT b
        MATCH (b)-[:ROUTE]->(c:Airport) RETURN count(DISTINCT c.id)

    most_routes:
      question: the airports with the most routes
      parameters: *about_ten
      json:
        nodes: [{id: a, entity: Airport}, {id: b, entity: Airport}]
        relationships: [{type: ROUTE, from: a, to: b}]
        group_by: [a]
        aggregations: [{count: b, as: n}]
        limit: $rows
      plain: |
        SELECT a.*, count() AS n FROM db.airports a JOIN db.routes r ON r.source = a.id
        GROUP BY ALL ORDER BY n DESC, a.id LIMIT {rows:UInt32}
      best:
        - gives: [top, counts]
          sql: SELECT source, count() AS n FROM db.routes GROUP BY source ORDER BY n DESC, source LIMIT {rows:UInt32}
        - sql: |
            SELECT *, {counts:Array(UInt64)}[indexOf({top:Array(Int64)}, id)] AS n
            FROM db.airports WHERE id IN {top:Array(Int64)} ORDER BY n DESC, id
      cypher: |
        MATCH (a:Airport)-[:ROUTE]->(b:Airport)
        RETURN a.id, a.code, a.city, a.country, a.runways, count(b) AS n
        ORDER BY n DESC, a.id LIMIT $rows
      ladybug: |
        MATCH (a:Airport)-[:ROUTE]->(b:Airport)
        WITH a, count(*) AS n ORDER BY n DESC, a.id LIMIT $rows
        RETURN a.id, a.code, a.city, a.country, a.runways, n

scattered:
  queries:
    two_hops:
      question: the nodes two hops from one node
      parameters: SELECT id AS start FROM db.nodes
      json:
        nodes: [{id: a, entity: Node, node_ids: [$start]}, {id: b, entity: Node}, {id: c, entity: Node}]
        relationships: [{type: LINK, from: a, to: b}, {type: LINK, from: b, to: c}]
        limit: 100
      plain: |
        SELECT a.id, a.name, b.id, b.name, c.id, c.name
        FROM db.nodes a
        JOIN db.links ab ON ab.source = a.id JOIN db.nodes b ON b.id = ab.target
        JOIN db.links bc ON bc.source = b.id JOIN db.nodes c ON c.id = bc.target
        WHERE a.id = {start:Int64} ORDER BY b.id, c.id LIMIT 100
      cypher: |
        MATCH (a:Node {id: $start})-[:LINK]->(b:Node)-[:LINK]->(c:Node)
        RETURN a.id, a.name, b.id, b.name, c.id, c.name ORDER BY b.id, c.id LIMIT 100

# Asked with and without security. Every caller may see merge request 8 and project 15,
# which user 7 reaches at both sizes of the graph.
scope:
  queries:
    by_key:
      question: one node by its key
      json:
        nodes: [{id: m, entity: MergeRequest, node_ids: [8]}]
      cypher: "MATCH (m:MergeRequest {id: 8}) RETURN m.id, m.title"

    text_search:
      question: a filter on text
      json:
        nodes: [{id: m, entity: MergeRequest, filters: {title: {contains: "777"}}}]
      cypher: MATCH (m:MergeRequest) WHERE m.title CONTAINS '777' RETURN m.id, m.title ORDER BY m.id LIMIT 30

    one_hop:
      question: a user's merge requests
      json:
        nodes: [{id: u, entity: User, node_ids: [7]}, {id: m, entity: MergeRequest}]
        relationships: [{type: AUTHORED, from: u, to: m}]
      cypher: |
        MATCH (u:User {id: 7})-[:AUTHORED]->(m:MergeRequest)
        RETURN u.id, u.name, m.id, m.title ORDER BY m.id LIMIT 30

    two_hops:
      question: the projects of a user's merge requests
      json:
        nodes: [{id: u, entity: User, node_ids: [7]}, {id: m, entity: MergeRequest}, {id: p, entity: Project}]
        relationships: [{type: AUTHORED, from: u, to: m}, {type: IN_PROJECT, from: m, to: p}]
      cypher: |
        MATCH (u:User {id: 7})-[:AUTHORED]->(m:MergeRequest)-[:IN_PROJECT]->(p:Project)
        RETURN u.id, u.name, m.id, m.title, p.id, p.name ORDER BY m.id LIMIT 30

    count_all:
      question: how many merge requests there are
      json:
        nodes: [{id: m, entity: MergeRequest}]
        aggregations: [{count: m, as: n}]
      cypher: MATCH (m:MergeRequest) RETURN count(m) AS n

    top_projects:
      question: the projects with the most merge requests
      json:
        nodes: [{id: m, entity: MergeRequest}, {id: p, entity: Project}]
        relationships: [{type: IN_PROJECT, from: m, to: p}]
        group_by: [p]
        aggregations: [{count: m, as: n}]
        limit: 10
      cypher: |
        MATCH (m:MergeRequest)-[:IN_PROJECT]->(p:Project)
        RETURN p.id, p.name, count(m) AS n ORDER BY n DESC, p.id LIMIT 10

    top_reviewers:
      question: who reviews most
      json:
        nodes: [{id: u, entity: User}, {id: m, entity: MergeRequest}]
        relationships: [{type: REVIEWER, from: u, to: m}]
        group_by: [u]
        aggregations: [{count: m, as: n}]
        limit: 10
      cypher: |
        MATCH (u:User)-[:REVIEWER]->(m:MergeRequest)
        RETURN u.id, u.name, count(m) AS n ORDER BY n DESC, u.id LIMIT 10

    neighbors:
      question: all that touches a project
      json:
        nodes: [{id: p, entity: Project, node_ids: [15]}]
        neighbors: {node: p}
      cypher: |
        CALL {
          MATCH (p:Project {id: 15}) RETURN '' AS type, p AS n
          UNION ALL MATCH (:Project {id: 15})-[r]-(n) RETURN type(r) AS type, n }
        RETURN type, n ORDER BY type, n.id LIMIT 31

    shortest_path:
      question: how a user and a project are linked
      json:
        nodes: [{id: u, entity: User, node_ids: [7]}, {id: p, entity: Project, node_ids: [15]}]
        path: {type: shortest, from: u, to: p, max_depth: 3}
      cypher: |
        MATCH path = shortestPath((:User {id: 7})-[*..3]->(:Project {id: 15}))
        UNWIND nodes(path) AS n RETURN n
