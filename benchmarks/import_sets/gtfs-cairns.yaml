about: The bus timetable of Cairns in 2014, as a zipped GTFS feed
half: held out
credit: TransLink, Queensland
licence: none stated for the feed; the repository is MIT
repository: https://github.com/mrcagney/gtfs_kit
commit: 1896135ce356c7900ff542ec8956117c98952144
files: data/cairns_gtfs.zip
references_from: model-labelled, following the GTFS format
tables:
  agency:
    file: agency.txt
    names:
      - '*agency'
  calendar:
    file: calendar.txt
    names:
      - '*calendar'
  calendar_dates:
    file: calendar_dates.txt
    names:
      - '*calendar_dates'
  routes:
    file: routes.txt
    names:
      - '*routes'
  shapes:
    file: shapes.txt
    names:
      - '*shapes'
  stop_times:
    file: stop_times.txt
    names:
      - '*stop_times'
  stops:
    file: stops.txt
    names:
      - '*stops'
  trips:
    file: trips.txt
    names:
      - '*trips'
references:
  - trips.route_id -> routes.route_id
  - trips.service_id -> calendar.service_id
  - calendar_dates.service_id -> calendar.service_id
  - stop_times.trip_id -> trips.trip_id
  - stop_times.stop_id -> stops.stop_id
either_way:
  - trips.shape_id -> shapes.shape_id
  - trips.shape_id -> *
  - shapes.shape_id -> *
  - stops.parent_station -> stops.stop_id
questions:
  - ask: Which three routes have the most trips?
    sql: SELECT route_long_name, count(*) FROM trips JOIN routes USING (route_id) GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT 3
    cypher: >-
      MATCH (:Trip)-[:HAS_ROUTE]->(r:Route) RETURN r.route_long_name, count(*) AS n ORDER BY n DESC,
      r.route_long_name LIMIT 3
  - ask: At which three stops do buses call most often?
    sql: SELECT stop_name, count(*) FROM stop_times JOIN stops USING (stop_id) GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT 3
    cypher: >-
      MATCH (s:Stop)-[:STOP_TIMES]-(:Trip) RETURN s.stop_name, count(*) AS n ORDER BY n DESC, s.stop_name LIMIT 3
  - ask: How many trips run on Sundays?
    sql: SELECT count(*) FROM trips JOIN calendar USING (service_id) WHERE sunday = 1
    cypher: >-
      MATCH (:Trip)-[:HAS_SERVICE]->(:Calendar {sunday: 1}) RETURN count(*)
