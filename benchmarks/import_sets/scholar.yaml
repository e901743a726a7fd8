about: Papers and citations
half: held out
credit: Defog, github.com/defog-ai/defog-data
licence: Apache-2.0
files: scholar.sqlite, converted from its PostgreSQL dump
references_from: model-labelled, with the joins of the gold SQL as evidence
references:
  - cite.citingpaperid -> paper.paperid
  - cite.citedpaperid -> paper.paperid
  - paperdataset.paperid -> paper.paperid
  - paperfield.paperid -> paper.paperid
  - paperkeyphrase.paperid -> paper.paperid
  - writes.paperid -> paper.paperid
  - paper.venueid -> venue.venueid
  - paper.journalid -> journal.journalid
  - paperdataset.datasetid -> dataset.datasetid
  - paperfield.fieldid -> field.fieldid
  - paperkeyphrase.keyphraseid -> keyphrase.keyphraseid
  - writes.authorid -> author.authorid
questions:
  - ask: How many papers has each author written?
    sql: SELECT authorname, count(*) FROM writes JOIN author USING (authorid) GROUP BY 1
    cypher: >-
      MATCH (a:Author)-[:WRITES]->(:Paper) RETURN a.authorname, count(*)
  - ask: How often is each paper cited?
    sql: SELECT title, count(*) FROM cite JOIN paper ON paperid = citedpaperid GROUP BY 1
    cypher: >-
      MATCH (:Paper)-[:CITE]->(p:Paper) RETURN p.title, count(*)
  - ask: How many papers has each venue?
    sql: SELECT venuename, count(*) FROM paper JOIN venue USING (venueid) GROUP BY 1
    cypher: >-
      MATCH (:Paper)-[:HAS_VENUE]->(v:Venue) RETURN v.venuename, count(*)
