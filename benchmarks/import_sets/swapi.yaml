about: Star Wars films, people and ships, as Django fixtures
half: held out
credit: Paul Hallett
licence: BSD-3-Clause
repository: https://github.com/phalt/swapi
commit: db826e26650c7a050b4074ba651242ed2a0b2f1b
files: resources/fixtures/*.json
references_from: the Django models in resources/models.py
tables:
  films:
    sql: SELECT pk, unnest(fields) FROM read_json('films.json')
  people:
    sql: SELECT pk, unnest(fields) FROM read_json('people.json')
  planets:
    sql: SELECT pk, unnest(fields) FROM read_json('planets.json')
  species:
    sql: SELECT pk, unnest(fields) FROM read_json('species.json')
  starships:
    sql: SELECT pk, unnest(fields) FROM read_json('starships.json')
  transport:
    sql: SELECT pk, unnest(fields) FROM read_json('transport.json')
  vehicles:
    sql: SELECT pk, unnest(fields) FROM read_json('vehicles.json')
references:
  - people.fields.homeworld|homeworld -> planets.pk
  - species.fields.homeworld|homeworld -> planets.pk
  - species.fields.people[]|people[] -> people.pk
  - starships.fields.pilots[]|pilots[] -> people.pk
  - vehicles.fields.pilots[]|pilots[] -> people.pk
  - films.fields.characters[]|characters[] -> people.pk
  - films.fields.planets[]|planets[] -> planets.pk
  - films.fields.starships[]|starships[] -> starships.pk
  - films.fields.vehicles[]|vehicles[] -> vehicles.pk
  - films.fields.species[]|species[] -> species.pk
either_way:
  - starships.pk -> transport.pk
  - vehicles.pk -> transport.pk
  - films.fields.starships[]|starships[] -> transport.pk
  - films.fields.vehicles[]|vehicles[] -> transport.pk
questions:
  - ask: Which three planets are home to the most people?
    sql: SELECT planets.name, count(*) FROM people JOIN planets ON planets.pk = homeworld GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT
      3
    cypher: >-
      MATCH (p:Person), (h:Planet) WHERE p.homeworld = h.pk RETURN h.name, count(*) AS n ORDER BY n DESC, h.name
      LIMIT 3
  - ask: In which films does Yoda appear?
    sql: SELECT title FROM films JOIN people ON list_contains(characters, people.pk) WHERE name = 'Yoda'
    cypher: >-
      MATCH (f:Film)-->(:Person {name: 'Yoda'}) RETURN f.title
  - ask: How many people are taller than 180 cm?
    sql: SELECT count(*) FROM people WHERE try_cast(height AS INTEGER) > 180
    cypher: >-
      MATCH (p:Person) WHERE toInteger(p.height) > 180 RETURN count(*)
