about: Formula 1 results since 1950
half: held out
credit: Chris Newell's Ergast database
licence: none stated in this copy
repository: https://github.com/EkremBayar/Formula-1-App
commit: db072821ea19c7139c01584a263df33eb1a7490e
files: data/*.csv, without lap_times, color, drivers_info and tyres
references_from: model-labelled
csv_options: nullstr = '\N'
references:
  - constructor_results.raceId -> races.raceId
  - constructor_results.constructorId -> constructors.constructorId
  - constructor_standings.raceId -> races.raceId
  - constructor_standings.constructorId -> constructors.constructorId
  - driver_standings.raceId -> races.raceId
  - driver_standings.driverId -> drivers.driverId
  - pit_stops.raceId -> races.raceId
  - pit_stops.driverId -> drivers.driverId
  - qualifying.raceId -> races.raceId
  - qualifying.driverId -> drivers.driverId
  - qualifying.constructorId -> constructors.constructorId
  - races.circuitId -> circuits.circuitId
  - results.raceId -> races.raceId
  - results.driverId -> drivers.driverId
  - results.constructorId -> constructors.constructorId
  - results.statusId -> status.statusId
  - races.year -> seasons.year
either_way:
  - pit_stops.raceId, driverId -> results.raceId, driverId
  - qualifying.raceId, driverId -> results.raceId, driverId
questions:
  - ask: Which three drivers won the most races?
    sql: SELECT driverRef, count(*) FROM results JOIN drivers USING (driverId) WHERE position = 1 GROUP BY 1 ORDER BY 2 DESC,
      1 LIMIT 3
    cypher: >-
      MATCH (:Result {position: 1})-[:HAS_DRIVER]->(d:Driver) RETURN d.driver_ref, count(*) AS n ORDER BY n DESC,
      d.driver_ref LIMIT 3
  - ask: How often did a Ferrari finish below ninth place?
    sql: SELECT count(*) FROM results JOIN constructors USING (constructorId) WHERE name = 'Ferrari' AND position > 9
    cypher: >-
      MATCH (r:Result)-[:HAS_CONSTRUCTOR]->(:Constructor {name: 'Ferrari'}) WHERE r.position > 9 RETURN count(*)
  - ask: Which three countries held the most races since 2000?
    sql: SELECT country, count(*) FROM races JOIN circuits USING (circuitId) WHERE date >= '2000-01-01' GROUP BY 1 ORDER BY
      2 DESC, 1 LIMIT 3
    cypher: >-
      MATCH (r:Race)-[:HAS_CIRCUIT]->(c:Circuit) WHERE r.date >= date('2000-01-01') RETURN c.country, count(*) AS n
      ORDER BY n DESC, c.country LIMIT 3
