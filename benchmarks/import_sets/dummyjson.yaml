about: The records behind a mock shop API, as nested JSON
half: held out
credit: Muhammad Ovi
licence: MIT
repository: https://github.com/Ovi/DummyJSON
commit: 55ca918227aed430409a1ae46271448cb102d7f3
files: database/*.json
references_from: model-labelled
tables:
  carts:
    sql: FROM read_json('carts.json')
  comments:
    sql: FROM read_json('comments.json')
  posts:
    sql: FROM read_json('posts.json')
  products:
    sql: FROM read_json('products.json')
  quotes:
    sql: FROM read_json('quotes.json')
  recipes:
    sql: FROM read_json('recipes.json')
  todos:
    sql: FROM read_json('todos.json')
  users:
    sql: FROM read_json('users.json')
references:
  - carts.userId -> users.id
  - carts.products[].id|products[].product_id -> products.id
  - comments.postId -> posts.id
  - comments.user.id -> users.id
  - posts.userId -> users.id
  - recipes.userId -> users.id
  - todos.userId -> users.id
either_way:
  - comments.user.username -> users.username
  - carts.products[].title -> products.title
  - carts.products[].thumbnail -> products.thumbnail
  - products.reviews[].reviewerEmail -> users.email
questions:
  - ask: Which three categories have the most units in carts?
    sql: SELECT category, sum(item.quantity) FROM (SELECT unnest(products) AS item FROM carts) JOIN products ON products.id
      = item.id GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT 3
    cypher: >-
      MATCH (:Cart)-[i:HAS_PRODUCT]->(p:Product) RETURN p.category, sum(i.quantity) AS n ORDER BY n DESC, p.category
      LIMIT 3
  - ask: How many posts by users over 35 have more than 1,000 views?
    sql: SELECT count(*) FROM posts JOIN users ON users.id = userId WHERE age > 35 AND views > 1000
    cypher: >-
      MATCH (p:Post)-[:HAS_USER]->(u:User) WHERE u.age > 35 AND p.views > 1000 RETURN count(*)
  - ask: Which three users wrote the most comments?
    sql: SELECT u.username, count(*) FROM comments c JOIN users u ON u.id = c.user.id GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT
      3
    cypher: >-
      MATCH (:Comment)-[:HAS_USER]->(u:User) RETURN u.username, count(*) AS n ORDER BY n DESC, u.username LIMIT 3
