about: Businesses and reviews
half: held out
credit: Defog, github.com/defog-ai/defog-data
licence: Apache-2.0
files: yelp.sqlite, converted from its PostgreSQL dump
references_from: model-labelled, with the joins of the gold SQL as evidence
references:
  - category.business_id -> business.business_id
  - checkin.business_id -> business.business_id
  - neighbourhood.business_id -> business.business_id
  - review.business_id -> business.business_id
  - tip.business_id -> business.business_id
  - review.user_id -> users.user_id
  - tip.user_id -> users.user_id
questions:
  - ask: What is the mean rating of each business?
    sql: SELECT name, avg(rating) FROM review JOIN business USING (business_id) GROUP BY 1
    cypher: >-
      MATCH (r:Review)-[:HAS_BUSINESS]->(b:Business) RETURN b.name, avg(r.rating)
  - ask: How many reviews has each user written?
    sql: SELECT name, count(*) FROM review JOIN users USING (user_id) GROUP BY 1
    cypher: >-
      MATCH (:Review)-[:HAS_USER]->(u:User) RETURN u.name, count(*)
  - ask: How many check-ins has each category?
    sql: SELECT category_name, sum(count) FROM checkin JOIN category USING (business_id) GROUP BY 1
    cypher: >-
      MATCH (k:Checkin)-[:HAS_BUSINESS]->(:Business)<-[:HAS_BUSINESS]-(c:Category) RETURN c.category_name,
      sum(k.count)
