about: States, cities and lakes
half: held out
credit: Defog, github.com/defog-ai/defog-data
licence: Apache-2.0
files: geography.sqlite, converted from its PostgreSQL dump
references_from: model-labelled, with the joins of the gold SQL as evidence
references:
  - border_info.state_name -> state.state_name
  - city.state_name -> state.state_name
  - lake.state_name -> state.state_name
either_way:
  - highlow.state_name -> state
  - state.state_name -> highlow
  - border_info.border -> state
  - border_info.border -> *
  - mountain.state_name -> state
  - state.capital -> city
questions:
  - ask: How many people live in the cities of each state?
    sql: SELECT state_name, sum(city.population) FROM city JOIN state USING (state_name) GROUP BY 1
    cypher: >-
      MATCH (c:City)-[:HAS_STATE_NAME]->(s:State) RETURN s.state_name, sum(c.population)
  - ask: Which states have a point above 999 metres?
    sql: SELECT state_name FROM highlow WHERE highest_elevation::INTEGER > 999
    cypher: >-
      MATCH (h:Highlow) WHERE h.highest_elevation > 999 RETURN h.state_name
  - ask: How many lakes has each state?
    sql: SELECT state_name, count(*) FROM lake JOIN state USING (state_name) GROUP BY 1
    cypher: >-
      MATCH (:Lake)-[:HAS_STATE_NAME]->(s:State) RETURN s.state_name, count(*)
