about: Who wrote to whom in a research institute, as an edge list and a list of departments, with spaces and no header
credit: Hao Yin, Austin Benson, Jure Leskovec and David Gleich, for the Stanford Network Analysis Project
licence: none stated in this copy
repository: https://github.com/AashwinS05/Social-Network-Analysis
commit: 4277de0d659c95dc71447bc9701126ea928bc7b5
files: email-Eu-core.txt and email-Eu-core-department-labels.txt, a copy with Windows line ends
references_from: model-labelled

csv_options: header = false, delim = ' '
tables:
  emails: {file: email-Eu-core.txt}
  members: {file: email-Eu-core-department-labels.txt}

# The files name no column, so any of the usual names will do.
references:
  - emails.column_1|source|from -> members.column_1
  - emails.column_2|target|to -> members.column_1
either_way:
  - emails.column_1|source|from -> *
  - emails.column_2|target|to -> *
  - members.column_1|source|id -> *

questions:
  - ask: To how many people did member 160 write?
    sql: SELECT count(*) FROM emails WHERE column0 = 160
    cypher: >-
      MATCH (:Node {column_1: 160})-[:LINKS_TO]->() RETURN count(*)
  - ask: How many links stay within a department?
    sql: >-
      SELECT count(*) FROM emails e JOIN members a ON a.column0 = e.column0
      JOIN members b ON b.column0 = e.column1 WHERE a.column1 = b.column1
    cypher: >-
      MATCH (a:Node)-[:LINKS_TO]->(b:Node) WHERE a.column_2 = b.column_2 RETURN count(*)
  - ask: Which three departments are the largest?
    sql: SELECT column1, count(*) FROM members GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT 3
    cypher: >-
      MATCH (m:Node) RETURN m.column_2, count(*) AS n ORDER BY n DESC, m.column_2 LIMIT 3
