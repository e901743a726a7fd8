about: The records behind a mock REST API, as one JSON object of six lists
credit: typicode
licence: MIT
repository: https://github.com/typicode/jsonplaceholder
commit: 7ae4432ac3f60e7226a899c25e04826207d07098
files: data.json
references_from: model-labelled

tables:
  users: {names: ["*users"], sql: "SELECT unnest(users, max_depth := 2) FROM read_json('data.json')"}
  posts: {names: ["*posts"], sql: "SELECT unnest(posts, max_depth := 2) FROM read_json('data.json')"}
  comments: {names: ["*comments"], sql: "SELECT unnest(comments, max_depth := 2) FROM read_json('data.json')"}
  albums: {names: ["*albums"], sql: "SELECT unnest(albums, max_depth := 2) FROM read_json('data.json')"}
  photos: {names: ["*photos"], sql: "SELECT unnest(photos, max_depth := 2) FROM read_json('data.json')"}
  todos: {names: ["*todos"], sql: "SELECT unnest(todos, max_depth := 2) FROM read_json('data.json')"}

references:
  - posts.userId -> users.id
  - comments.postId -> posts.id
  - albums.userId -> users.id
  - photos.albumId -> albums.id
  - todos.userId -> users.id

questions:
  - ask: Which three users have the most open todos?
    sql: >-
      SELECT u.name, count(*) FROM todos t JOIN users u ON u.id = t.userId WHERE NOT completed
      GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT 3
    cypher: >-
      MATCH (:Todo {completed: false})-[:HAS_USER]->(u:User) RETURN u.name, count(*) AS n ORDER BY n DESC, u.name
      LIMIT 3
  - ask: How many photos does Bret have?
    sql: >-
      SELECT count(*) FROM photos p JOIN albums a ON a.id = p.albumId JOIN users u ON u.id = a.userId
      WHERE username = 'Bret'
    cypher: >-
      MATCH (:Photo)-[:HAS_ALBUM]->(:Album)-[:HAS_USER]->(:User {username: 'Bret'}) RETURN count(*)
  - ask: How many comments on Antonette's posts come from a .biz address?
    sql: >-
      SELECT count(*) FROM comments c JOIN posts p ON p.id = c.postId JOIN users u ON u.id = p.userId
      WHERE username = 'Antonette' AND c.email LIKE '%.biz'
    cypher: >-
      MATCH (c:Comment)-[:HAS_POST]->(:Post)-[:HAS_USER]->(:User {username: 'Antonette'}) WHERE c.email ENDS WITH
      '.biz' RETURN count(*)
