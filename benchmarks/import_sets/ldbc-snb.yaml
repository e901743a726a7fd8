about: A generated social network, with a file for each kind of node and edge
credit: Linked Data Benchmark Council
licence: Apache-2.0
repository: https://github.com/ldbc/ldbc_snb_interactive_v1_impls
commit: 68df6731fff00cb569cd66f795849e65778c5824
files: the folders static and dynamic of cypher/test-data/vanilla
references_from: the files' headers, which name the entity at each end

csv_options: delim = '|'
tables:
  comment: {file: dynamic/comment_0_0.csv}
  comment_hasCreator_person: {file: dynamic/comment_hasCreator_person_0_0.csv}
  comment_hasTag_tag: {file: dynamic/comment_hasTag_tag_0_0.csv}
  comment_isLocatedIn_place: {file: dynamic/comment_isLocatedIn_place_0_0.csv}
  comment_replyOf_comment: {file: dynamic/comment_replyOf_comment_0_0.csv}
  comment_replyOf_post: {file: dynamic/comment_replyOf_post_0_0.csv}
  forum: {file: dynamic/forum_0_0.csv}
  forum_containerOf_post: {file: dynamic/forum_containerOf_post_0_0.csv}
  forum_hasMember_person: {file: dynamic/forum_hasMember_person_0_0.csv}
  forum_hasModerator_person: {file: dynamic/forum_hasModerator_person_0_0.csv}
  forum_hasTag_tag: {file: dynamic/forum_hasTag_tag_0_0.csv}
  person: {file: dynamic/person_0_0.csv}
  person_hasInterest_tag: {file: dynamic/person_hasInterest_tag_0_0.csv}
  person_isLocatedIn_place: {file: dynamic/person_isLocatedIn_place_0_0.csv}
  person_knows_person: {file: dynamic/person_knows_person_0_0.csv}
  person_likes_comment: {file: dynamic/person_likes_comment_0_0.csv}
  person_likes_post: {file: dynamic/person_likes_post_0_0.csv}
  person_studyAt_organisation: {file: dynamic/person_studyAt_organisation_0_0.csv}
  person_workAt_organisation: {file: dynamic/person_workAt_organisation_0_0.csv}
  post: {file: dynamic/post_0_0.csv}
  post_hasCreator_person: {file: dynamic/post_hasCreator_person_0_0.csv}
  post_hasTag_tag: {file: dynamic/post_hasTag_tag_0_0.csv}
  post_isLocatedIn_place: {file: dynamic/post_isLocatedIn_place_0_0.csv}
  organisation: {file: static/organisation_0_0.csv}
  organisation_isLocatedIn_place: {file: static/organisation_isLocatedIn_place_0_0.csv}
  place: {file: static/place_0_0.csv}
  place_isPartOf_place: {file: static/place_isPartOf_place_0_0.csv}
  tag: {file: static/tag_0_0.csv}
  tag_hasType_tagclass: {file: static/tag_hasType_tagclass_0_0.csv}
  tagclass: {file: static/tagclass_0_0.csv}
  tagclass_isSubclassOf_tagclass: {file: static/tagclass_isSubclassOf_tagclass_0_0.csv}

references:
  - comment_hasCreator_person.Comment.id -> comment.id
  - comment_hasCreator_person.Person.id -> person.id
  - comment_hasTag_tag.Comment.id -> comment.id
  - comment_hasTag_tag.Tag.id -> tag.id
  - comment_isLocatedIn_place.Comment.id -> comment.id
  - comment_isLocatedIn_place.Place.id -> place.id
  - comment_replyOf_comment.Comment.id -> comment.id
  - comment_replyOf_comment.Comment.id_2 -> comment.id
  - comment_replyOf_post.Comment.id -> comment.id
  - comment_replyOf_post.Post.id -> post.id
  - forum_containerOf_post.Forum.id -> forum.id
  - forum_containerOf_post.Post.id -> post.id
  - forum_hasMember_person.Forum.id -> forum.id
  - forum_hasMember_person.Person.id -> person.id
  - forum_hasModerator_person.Forum.id -> forum.id
  - forum_hasModerator_person.Person.id -> person.id
  - forum_hasTag_tag.Forum.id -> forum.id
  - forum_hasTag_tag.Tag.id -> tag.id
  - person_hasInterest_tag.Person.id -> person.id
  - person_hasInterest_tag.Tag.id -> tag.id
  - person_isLocatedIn_place.Person.id -> person.id
  - person_isLocatedIn_place.Place.id -> place.id
  - person_knows_person.Person.id -> person.id
  - person_knows_person.Person.id_2 -> person.id
  - person_likes_comment.Person.id -> person.id
  - person_likes_comment.Comment.id -> comment.id
  - person_likes_post.Person.id -> person.id
  - person_likes_post.Post.id -> post.id
  - person_studyAt_organisation.Person.id -> person.id
  - person_studyAt_organisation.Organisation.id -> organisation.id
  - person_workAt_organisation.Person.id -> person.id
  - person_workAt_organisation.Organisation.id -> organisation.id
  - post_hasCreator_person.Post.id -> post.id
  - post_hasCreator_person.Person.id -> person.id
  - post_hasTag_tag.Post.id -> post.id
  - post_hasTag_tag.Tag.id -> tag.id
  - post_isLocatedIn_place.Post.id -> post.id
  - post_isLocatedIn_place.Place.id -> place.id
  - organisation_isLocatedIn_place.Organisation.id -> organisation.id
  - organisation_isLocatedIn_place.Place.id -> place.id
  - place_isPartOf_place.Place.id -> place.id
  - place_isPartOf_place.Place.id_2 -> place.id
  - tag_hasType_tagclass.Tag.id -> tag.id
  - tag_hasType_tagclass.TagClass.id -> tagclass.id
  - tagclass_isSubclassOf_tagclass.TagClass.id -> tagclass.id
  - tagclass_isSubclassOf_tagclass.TagClass.id_2 -> tagclass.id

questions:
  - ask: Which three tags interest the most people?
    sql: >-
      SELECT name, count(*) FROM person_hasInterest_tag JOIN tag ON id = "Tag.id"
      GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT 3
    cypher: >-
      MATCH (:Person)-[:HAS_INTEREST]->(t:Tag) RETURN t.name, count(*) AS n ORDER BY n DESC, t.name LIMIT 3
  - ask: How many likes did posts by women get?
    sql: >-
      SELECT count(*) FROM person_likes_post JOIN post_hasCreator_person c USING ("Post.id")
      JOIN person ON id = c."Person.id" WHERE gender = 'female'
    cypher: >-
      MATCH (:Person)-[:LIKES]->(:Post)-[:HAS_CREATOR]->(:Person {gender: 'female'}) RETURN count(*)
  - ask: How many people live in a city of India?
    sql: >-
      SELECT count(*) FROM person_isLocatedIn_place JOIN place_isPartOf_place USING ("Place.id")
      JOIN place ON id = "Place.id_1" WHERE name = 'India'
    cypher: >-
      MATCH (:Person)-[:IS_LOCATED_IN]->(:Place)-[:IS_PART_OF]->(:Place {name: 'India'}) RETURN count(*)
