about: Characters of A Song of Ice and Fire, as node and edge files for Gephi
credit: Andrew Beveridge
licence: CC BY-NC-SA 4.0
repository: https://github.com/mathbeveridge/asoiaf
commit: 4003f7928ee65da712e9db44b3df860375d958e5
files: data/asoiaf-all-nodes.csv and data/asoiaf-all-edges.csv
references_from: Gephi's convention for node and edge files

tables:
  nodes: {file: asoiaf-all-nodes.csv}
  edges: {file: asoiaf-all-edges.csv}

references:
  - edges.Source -> nodes.Id
  - edges.Target -> nodes.Id

questions:
  - ask: With how many characters does Jon Snow interact?
    sql: SELECT count(*) FROM edges JOIN nodes ON nodes.Id IN (Source, Target) WHERE Label = 'Jon Snow'
    cypher: >-
      MATCH ({label: 'Jon Snow'})-[r]-() WHERE r.weight IS NOT NULL RETURN count(r)
  - ask: How many pairs interact more than 100 times?
    sql: SELECT count(*) FROM edges WHERE weight > 100
    cypher: >-
      MATCH ()-[r]->() WHERE r.weight > 100 RETURN count(r)
  - ask: Which three characters have the most interactions in all?
    sql: >-
      SELECT Label, sum(weight) FROM edges JOIN nodes ON nodes.Id IN (Source, Target)
      GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT 3
    cypher: >-
      MATCH (c)-[r]-() WHERE r.weight IS NOT NULL RETURN c.label, sum(r.weight) AS n ORDER BY n DESC, c.label LIMIT 3
