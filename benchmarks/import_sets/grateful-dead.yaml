about: Songs of the Grateful Dead, who wrote and sang them, and which followed which, as GraphML in an .xml file
credit: Marko Rodriguez and Apache TinkerPop
licence: Apache-2.0
repository: https://github.com/apache/tinkerpop
commit: fd0e3b5be07ef0c86fe7a5b5dc03d9dafd942aef
files: data/grateful-dead.xml
references_from: the GraphML format

tables:
  nodes:
    names: ["*node*", "*song*", "*artist*"]
    sql: >-
      SELECT regexp_extract(x, 'id="(\d+)"', 1) AS id, regexp_extract(x, '"name">([^<]*)', 1) AS name,
      try_cast(regexp_extract(x, '"performances">(\d+)', 1) AS INTEGER) AS performances
      FROM (SELECT unnest(regexp_extract_all(content, '<node .*?</node>')) AS x FROM read_text('grateful-dead.xml'))
  edges:
    names: ["*edge*", "*followed*", "*sung*", "*written*"]
    sql: >-
      SELECT regexp_extract(x, 'source="(\d+)"', 1) AS source, regexp_extract(x, 'target="(\d+)"', 1) AS target,
      regexp_extract(x, '"labelE">([^<]*)', 1) AS kind, try_cast(regexp_extract(x, '"weight">(\d+)', 1) AS INTEGER) AS weight
      FROM (SELECT unnest(regexp_extract_all(content, '<edge .*?</edge>')) AS x FROM read_text('grateful-dead.xml'))

references:
  - edges.source -> nodes.id
  - edges.target -> nodes.id

questions:
  - ask: How many songs were performed more than 90 times?
    sql: SELECT count(*) FROM nodes WHERE performances > 90
    cypher: >-
      MATCH (s:Song) WHERE s.performances > 90 RETURN count(*)
  - ask: Which two artists sang the most songs?
    sql: >-
      SELECT name, count(DISTINCT source) FROM edges JOIN nodes ON id = target WHERE kind = 'sungBy'
      GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT 2
    cypher: >-
      MATCH (s:Song)-[:SUNG_BY]->(a:Artist) RETURN a.name, count(DISTINCT s) AS n ORDER BY n DESC, a.name LIMIT 2
  - ask: Which song most often followed Dark Star?
    sql: >-
      SELECT b.name, weight FROM edges JOIN nodes a ON a.id = source JOIN nodes b ON b.id = target
      WHERE kind = 'followedBy' AND a.name = 'DARK STAR' ORDER BY 2 DESC, 1 LIMIT 1
    cypher: >-
      MATCH (:Song {name: 'DARK STAR'})-[f:FOLLOWED_BY]->(s:Song) RETURN s.name, f.weight AS n ORDER BY n DESC,
      s.name LIMIT 1
