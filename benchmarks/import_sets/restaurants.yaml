about: Restaurants and their cities
half: held out
credit: Defog, github.com/defog-ai/defog-data
licence: Apache-2.0
files: restaurants.sqlite, converted from its PostgreSQL dump
references_from: model-labelled, with the joins of the gold SQL as evidence
references:
  - restaurant.city_name -> geographic.city_name
  - location.city_name -> geographic.city_name
  - location.restaurant_id -> restaurant.id
questions:
  - ask: What is the mean rating in each region?
    sql: SELECT region, avg(rating) FROM restaurant JOIN geographic USING (city_name) GROUP BY 1
    cypher: >-
      MATCH (r:Restaurant)-[:HAS_CITY_NAME]->(g:Geographic) RETURN g.region, avg(r.rating)
  - ask: On which street is The Pasta House?
    sql: SELECT street_name FROM location JOIN restaurant ON id = restaurant_id WHERE name = 'The Pasta House'
    cypher: >-
      MATCH (:Restaurant {name: 'The Pasta House'})-[l:LOCATION]->() RETURN l.street_name
  - ask: How many restaurants are rated above 4?
    sql: SELECT count(*) FROM restaurant WHERE rating > 4
    cypher: >-
      MATCH (r:Restaurant) WHERE r.rating > 4 RETURN count(*)
