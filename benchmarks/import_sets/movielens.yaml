about: Ratings and tags of films, with no table of users
half: held out
credit: F. Maxwell Harper and Joseph Konstan, GroupLens
licence: the MovieLens terms in its README.txt
repository: https://github.com/basurakid/filmFRIEND
commit: af4d6b0d13d462998dfceb9b75eae586803f6ee2
files: ml-latest-small/*
references_from: model-labelled
references:
  - ratings.movieId -> movies.movieId
  - tags.movieId -> movies.movieId
either_way:
  - links.movieId -> movies.movieId
  - movies.movieId -> links.movieId
  - ratings.userId -> *
  - tags.userId -> *
  - tags.userId, movieId -> ratings.userId, movieId
questions:
  - ask: Which three films were rated most often?
    sql: SELECT title, count(*) FROM ratings JOIN movies USING (movieId) GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT 3
    cypher: >-
      MATCH (:Rating)-[:HAS_MOVIE]->(m:Movie) RETURN m.title, count(*) AS n ORDER BY n DESC, m.title LIMIT 3
  - ask: What is the mean rating of Toy Story?
    sql: SELECT avg(rating) FROM ratings JOIN movies USING (movieId) WHERE title = 'Toy Story (1995)'
    cypher: >-
      MATCH (r:Rating)-[:HAS_MOVIE]->(:Movie {title: 'Toy Story (1995)'}) RETURN avg(r.rating)
  - ask: How many tags were given to comedies?
    sql: SELECT count(*) FROM tags JOIN movies USING (movieId) WHERE genres LIKE '%Comedy%'
    cypher: >-
      MATCH (:Tag)-[:HAS_MOVIE]->(m:Movie) WHERE m.genres CONTAINS 'Comedy' RETURN count(*)
