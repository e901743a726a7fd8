about: Authors and publications
half: held out
credit: Defog, github.com/defog-ai/defog-data
licence: Apache-2.0
files: academic.sqlite, converted from its PostgreSQL dump
references_from: model-labelled, with the joins of the gold SQL as evidence
references:
  - author.oid -> organization.oid
  - cite.cited -> publication.pid
  - cite.citing -> publication.pid
  - domain_publication.pid -> publication.pid
  - publication_keyword.pid -> publication.pid
  - writes.pid -> publication.pid
  - domain_author.aid -> author.aid
  - writes.aid -> author.aid
  - domain_author.did -> domain.did
  - domain_conference.did -> domain.did
  - domain_journal.did -> domain.did
  - domain_keyword.did -> domain.did
  - domain_publication.did -> domain.did
  - domain_conference.cid -> conference.cid
  - publication.cid -> conference.cid
  - domain_journal.jid -> journal.jid
  - publication.jid -> journal.jid
  - domain_keyword.kid -> keyword.kid
  - publication_keyword.kid -> keyword.kid
questions:
  - ask: How many publications has each author written?
    sql: SELECT name, count(*) FROM writes JOIN author USING (aid) GROUP BY 1
    cypher: >-
      MATCH (a:Author)-[:WRITES]->(:Publication) RETURN a.name, count(*)
  - ask: How often is each publication cited?
    sql: SELECT title, count(*) FROM cite JOIN publication ON pid = cited GROUP BY 1
    cypher: >-
      MATCH (:Publication)-[:CITE]->(p:Publication) RETURN p.title, count(*)
  - ask: How many authors has each organization?
    sql: SELECT o.name, count(*) FROM author JOIN organization o USING (oid) GROUP BY 1
    cypher: >-
      MATCH (:Author)-[:HAS_ORGANIZATION]->(o:Organization) RETURN o.name, count(*)
