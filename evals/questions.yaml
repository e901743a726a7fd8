# A Cypher and a SQL form of each of the 186 questions in ../shared/data/questions, which are from
# Defog's sql-eval (github.com/defog-ai/sql-eval, Apache-2.0). Both are model-written, with the gold
# SQL in sight: they show what each language can say, not how often a model gets it right.
#
# A question is named by its database and its line in questions.jsonl. Its Cypher runs on the graph
# that `import files` makes from that database, and its SQL on the SQLite file.
#
# `eval tokens` compares the forms, so both are held to one standard: the gold's columns in the
# gold's order, an order only where the question asks for one, a name only for a column that is
# sorted on or computed, and whatever the language lets a writer leave out is left out.
#
#   cypher     the Cypher form
#   sql        the SQL form
#   ordered    the question asks for an order. A gold query with a LIMIT always counts as ordered
#   gold_flaw  why the gold SQL does not answer the question
#   gold       what does, and takes its place

academic:
  1:
    cypher: >-
      MATCH (a:Author)<-[:HAS_AUTHOR]-(d:Domain) WHERE d.name IN ['Machine Learning', 'Data
      Science'] WITH a, count(DISTINCT d) AS n WHERE n = 2 RETURN a.name
    sql: >-
      SELECT a.name FROM author a JOIN domain_author USING (aid) JOIN domain d USING (did) WHERE
      d.name IN ('Machine Learning', 'Data Science') GROUP BY aid HAVING count(DISTINCT did) = 2
  2:
    cypher: >-
      MATCH (a:Author)-[:WRITES]->(p) RETURN a.name, sum(p.citation_num)
    sql: >-
      SELECT name, sum(citation_num) FROM author JOIN writes USING (aid) JOIN publication USING
      (pid) GROUP BY 1
  3:
    cypher: >-
      MATCH (p:Publication) RETURN p.year, count(*)
    sql: >-
      SELECT year, count(*) FROM publication GROUP BY 1
  4:
    cypher: >-
      MATCH (d:Domain)-[:HAS_PUBLICATION]->(p) RETURN d.name, avg(p.reference_num)
    sql: >-
      SELECT name, avg(reference_num) FROM domain JOIN domain_publication USING (did) JOIN
      publication USING (pid) GROUP BY 1
  5:
    cypher: >-
      MATCH (p:Publication) RETURN p.year, avg(p.citation_num)
    sql: >-
      SELECT year, avg(citation_num) FROM publication GROUP BY 1
  6:
    cypher: >-
      MATCH (p:Publication) RETURN p.title ORDER BY p.citation_num DESC LIMIT 1
    sql: >-
      SELECT title FROM publication ORDER BY citation_num DESC LIMIT 1
  7:
    cypher: >-
      MATCH (d:Domain)-[:HAS_AUTHOR]->() RETURN d.name, count(*) AS n ORDER BY n DESC LIMIT 5
    sql: >-
      SELECT name, count(*) n FROM domain JOIN domain_author USING (did) GROUP BY 1 ORDER BY n DESC
      LIMIT 5
  8:
    cypher: >-
      MATCH (p:Publication) RETURN p.title ORDER BY p.reference_num DESC LIMIT 3
    sql: >-
      SELECT title FROM publication ORDER BY reference_num DESC LIMIT 3
  9:
    cypher: >-
      MATCH (p:Publication) RETURN p.title, p.citation_num ORDER BY p.citation_num DESC LIMIT 3
    sql: >-
      SELECT title, citation_num FROM publication ORDER BY 2 DESC LIMIT 3
  10:
    cypher: >-
      MATCH (p:Publication) RETURN p.title ORDER BY p.title
    sql: >-
      SELECT title FROM publication ORDER BY title
    ordered: true
  11:
    cypher: >-
      RETURN 1.0 * COUNT { (:Publication) } / COUNT { (:Author) } AS ratio
    sql: >-
      SELECT 1.0 * count(*) / (SELECT count(*) FROM author) ratio FROM publication
  12:
    cypher: >-
      MATCH (p:Publication) RETURN 1.0 * count(p.cid) / count(p.jid) AS ratio
    sql: >-
      SELECT 1.0 * count(cid) / count(jid) ratio FROM publication
  13:
    cypher: >-
      MATCH (d:Domain)-->(p:Publication) OPTIONAL MATCH (d)-->(k:Keyword) RETURN d.did, 1.0 *
      count(DISTINCT p) / count(DISTINCT k) AS ratio
    sql: >-
      SELECT did, 1.0 * count(DISTINCT pid) / count(DISTINCT kid) ratio FROM domain_publication LEFT
      JOIN domain_keyword USING (did) GROUP BY 1
  14:
    cypher: >-
      MATCH (p:Publication) WITH p.year AS year, count(*) AS pubs, count(DISTINCT p.jid) AS journals
      RETURN year, pubs, journals, 1.0 * pubs / journals AS ratio
    sql: >-
      SELECT year, count(*) pubs, count(DISTINCT jid) journals, 1.0 * count(*) / count(DISTINCT jid)
      ratio FROM publication GROUP BY 1
  15:
    cypher: >-
      MATCH (o:Organization) OPTIONAL MATCH (a:Author)-->(o) RETURN o.continent, 1.0 * count(a) /
      count(DISTINCT o) AS ratio
    sql: >-
      SELECT continent, 1.0 * count(aid) / count(DISTINCT oid) ratio FROM organization LEFT JOIN
      author USING (oid) GROUP BY 1
  16:
    cypher: >-
      MATCH (a:Author)-[:WRITES]->({year: 2021}) RETURN a.name, count(*) AS n ORDER BY n DESC LIMIT
      1
    sql: >-
      SELECT name, count(*) n FROM author JOIN writes USING (aid) JOIN publication USING (pid) WHERE
      year = 2021 GROUP BY 1 ORDER BY n DESC LIMIT 1
  17:
    cypher: >-
      MATCH (:Publication)-->(c:Conference) RETURN c.name, count(*)
    sql: >-
      SELECT name, count(*) FROM publication JOIN conference USING (cid) GROUP BY 1
  18:
    cypher: >-
      MATCH (:Publication)-->(j:Journal) RETURN j.name, count(*) AS n ORDER BY n DESC
    sql: >-
      SELECT name, count(*) n FROM publication JOIN journal USING (jid) GROUP BY 1 ORDER BY n DESC
    ordered: true
  19:
    cypher: >-
      MATCH (:Publication)-->(c:Conference) RETURN c.name, count(*) AS n ORDER BY n DESC
    sql: >-
      SELECT name, count(*) n FROM publication JOIN conference USING (cid) GROUP BY 1 ORDER BY n
      DESC
    ordered: true
  20:
    cypher: >-
      MATCH (:Publication)-->(j:Journal) WHERE j.name STARTS WITH 'J' RETURN count(*)
    sql: >-
      SELECT count(*) FROM publication JOIN journal USING (jid) WHERE name LIKE 'J%'
  21:
    cypher: >-
      MATCH (o:Organization)<--(:Author)-[:WRITES]->()<--(:Domain {name: 'Machine Learning'}) RETURN
      DISTINCT o.name
    sql: >-
      SELECT DISTINCT o.name FROM organization o JOIN author USING (oid) JOIN writes USING (aid)
      JOIN domain_publication USING (pid) JOIN domain d USING (did) WHERE d.name = 'Machine
      Learning'
  22:
    cypher: >-
      MATCH (m:Author)<--(d:Domain) WHERE m.name CONTAINS 'Martin' MATCH (d)-->(a:Author) RETURN
      DISTINCT a.name
    sql: >-
      SELECT DISTINCT name FROM author JOIN domain_author USING (aid) WHERE did IN (SELECT did FROM
      author JOIN domain_author USING (aid) WHERE name LIKE '%Martin%')
  23:
    cypher: >-
      MATCH (a:Author) WHERE a.oid IS NULL RETURN a.name
    sql: >-
      SELECT name FROM author WHERE oid IS NULL
  24:
    cypher: >-
      MATCH (d:Domain {name: 'Sociology'})-->(:Author)-[:WRITES]->(p {year:
      2020})-->(:Conference)<--(d) RETURN DISTINCT p.title
    sql: >-
      SELECT DISTINCT title FROM domain JOIN domain_author USING (did) JOIN writes USING (aid) JOIN
      publication USING (pid) JOIN domain_conference USING (did, cid) WHERE name = 'Sociology' AND
      year = 2020
  25:
    cypher: >-
      MATCH (a:Author)-[:WRITES]->()<--(:Domain {name: 'Computer Science'}) RETURN DISTINCT a.name
    sql: >-
      SELECT DISTINCT a.name FROM author a JOIN writes USING (aid) JOIN domain_publication USING
      (pid) JOIN domain d USING (did) WHERE d.name = 'Computer Science'

advising:
  26:
    cypher: >-
      MATCH (s:Student) RETURN left(toString(s.admit_term), 7) AS month, count(*) AS n ORDER BY n
      DESC LIMIT 1
    sql: >-
      SELECT substr(admit_term, 1, 7) month, count(*) n FROM student GROUP BY 1 ORDER BY n DESC
      LIMIT 1
  27:
    cypher: >-
      MATCH (s:Student) RETURN avg(duration.inDays(s.admit_term,
      s.predicted_graduation_semester).days) AS days
    sql: >-
      SELECT avg(julianday(predicted_graduation_semester) - julianday(admit_term)) days FROM student
  28:
    cypher: >-
      MATCH (o:CourseOffering)-->(:Instructor) WHERE o.semester IN [1, 2] AND o.end_time <
      '13:00:00' AND o.thursday IS NOT NULL RETURN DISTINCT o.course_id
    sql: >-
      SELECT DISTINCT course_id FROM course_offering JOIN offering_instructor USING (offering_id)
      WHERE semester IN (1, 2) AND end_time < '13:00:00' AND thursday IS NOT NULL
  29:
    cypher: >-
      MATCH (t:CourseTagsCount) RETURN t.course_id, t.hilarious
    sql: >-
      SELECT course_id, hilarious FROM course_tags_count
  30:
    cypher: >-
      MATCH (c:Course)<--(:CourseOffering)-->(i:Instructor) RETURN i.name, avg(c.clarity_score)
    sql: >-
      SELECT i.name, avg(clarity_score) FROM course JOIN course_offering USING (course_id) JOIN
      offering_instructor USING (offering_id) JOIN instructor i USING (instructor_id) GROUP BY 1
  31:
    cypher: >-
      MATCH (o:CourseOffering) RETURN o.has_final_exam, count(*)
    sql: >-
      SELECT has_final_exam, count(*) FROM course_offering GROUP BY 1
  32:
    cypher: >-
      MATCH (c:Course) RETURN c.department, count(*)
    sql: >-
      SELECT department, count(*) FROM course GROUP BY 1
  33:
    cypher: >-
      MATCH (o:CourseOffering) RETURN o.semester, count(DISTINCT o.course_id)
    sql: >-
      SELECT semester, count(DISTINCT course_id) FROM course_offering GROUP BY 1
  34:
    cypher: >-
      MATCH (c:Course) RETURN c.name, c.num_enrolled ORDER BY c.num_enrolled DESC LIMIT 1
    sql: >-
      SELECT name, num_enrolled FROM course ORDER BY 2 DESC LIMIT 1
  35:
    cypher: >-
      MATCH (t:CourseTagsCount) RETURN t.course_id, t.participation ORDER BY t.participation DESC
    sql: >-
      SELECT course_id, participation FROM course_tags_count ORDER BY 2 DESC
    ordered: true
  36:
    cypher: >-
      MATCH (c:Course) RETURN c.course_id, c.num_enrolled ORDER BY c.num_enrolled DESC
    sql: >-
      SELECT course_id, num_enrolled FROM course ORDER BY 2 DESC
    ordered: true
  37:
    cypher: >-
      MATCH (s:Student) RETURN s.student_id, s.total_credit ORDER BY s.total_credit DESC
    sql: >-
      SELECT student_id, total_credit FROM student ORDER BY 2 DESC
    ordered: true
  38:
    cypher: >-
      MATCH (:CourseOffering)-->(i:Instructor) RETURN i.name, count(*) AS n ORDER BY n DESC LIMIT 1
    sql: >-
      SELECT name, count(*) n FROM offering_instructor JOIN instructor USING (instructor_id) GROUP
      BY 1 ORDER BY n DESC LIMIT 1
  39:
    cypher: >-
      MATCH (c:Course) RETURN 1.0 * sum(CASE WHEN c.has_exams THEN c.num_enrolled END) / sum(CASE
      WHEN NOT c.has_exams THEN c.num_enrolled END) AS ratio
    sql: >-
      SELECT 1.0 * sum(has_exams * num_enrolled) / sum((NOT has_exams) * num_enrolled) ratio FROM
      course
  40:
    cypher: >-
      MATCH (t:CourseTagsCount) RETURN t.course_id, 1.0 * t.clear_grading / t.good_feedback AS ratio
    sql: >-
      SELECT course_id, 1.0 * clear_grading / good_feedback ratio FROM course_tags_count
  41:
    cypher: >-
      MATCH (o:CourseOffering)-->(c:Course) RETURN o.semester, 1.0 * sum(toInteger(c.has_projects))
      / sum(toInteger(c.has_exams)) AS ratio
    sql: >-
      SELECT semester, 1.0 * sum(has_projects) / sum(has_exams) ratio FROM course_offering JOIN
      course USING (course_id) GROUP BY 1
  42:
    cypher: >-
      MATCH (c:Course) RETURN c.course_id, 1.0 * c.helpfulness_score / c.clarity_score AS ratio
    sql: >-
      SELECT course_id, 1.0 * helpfulness_score / clarity_score ratio FROM course
  43:
    cypher: >-
      MATCH (c:Course) RETURN c.course_id, 1.0 * c.num_enrolled / c.num_reviews AS ratio
    sql: >-
      SELECT course_id, 1.0 * num_enrolled / num_reviews ratio FROM course
  44:
    cypher: >-
      MATCH (c:Course)<--(:StudentRecord)-->(:Student)-->(:Program {name: 'Computer Science'})
      RETURN DISTINCT c.name
    sql: >-
      SELECT DISTINCT c.name FROM course c JOIN student_record USING (course_id) JOIN student USING
      (student_id) JOIN program p USING (program_id) WHERE p.name = 'Computer Science'
  45:
    cypher: >-
      MATCH (o:CourseOffering)-->(c:Course) WHERE o.has_final_project AND o.has_final_exam RETURN
      DISTINCT c.name
    sql: >-
      SELECT DISTINCT name FROM course_offering JOIN course USING (course_id) WHERE
      has_final_project AND has_final_exam
  46:
    cypher: >-
      MATCH (r:StudentRecord)-->(:Course)<--(o:CourseOffering) WHERE o.has_final_project OR
      o.has_final_exam RETURN count(DISTINCT r.student_id)
    sql: >-
      SELECT count(DISTINCT student_id) FROM student_record JOIN course_offering USING (course_id)
      WHERE has_final_project OR has_final_exam
  47:
    cypher: >-
      MATCH (s:Student)-->(p:Program) RETURN p.name, sum(s.total_credit)
    sql: >-
      SELECT name, sum(total_credit) FROM student JOIN program USING (program_id) GROUP BY 1
  48:
    cypher: >-
      MATCH (s:Student)-->(p:Program) WHERE s.declare_major IS NOT NULL RETURN p.name, count(*)
    sql: >-
      SELECT name, count(*) FROM student JOIN program USING (program_id) WHERE declare_major IS NOT
      NULL GROUP BY 1
  49:
    cypher: >-
      MATCH (s:Student) WHERE s.minor IS NOT NULL RETURN s.firstname, s.lastname ORDER BY s.lastname
    sql: >-
      SELECT firstname, lastname FROM student WHERE minor IS NOT NULL ORDER BY lastname
    ordered: true
  50:
    cypher: >-
      MATCH (s:Student)-->(p:Program) WHERE toLower(p.name) = 'mathematics' RETURN avg(s.total_gpa)
    sql: >-
      SELECT avg(total_gpa) FROM student JOIN program USING (program_id) WHERE name LIKE
      'mathematics'
  51:
    cypher: >-
      MATCH (c:Course) WHERE c.department CONTAINS 'Computer Science' RETURN c.name
    sql: >-
      SELECT name FROM course WHERE department LIKE '%Computer Science%'
  52:
    cypher: >-
      MATCH (c:Course {department: 'Computer Science'}) RETURN c.name, c.easiness_score
    sql: >-
      SELECT name, easiness_score FROM course WHERE department = 'Computer Science'
  53:
    cypher: >-
      MATCH (r:StudentRecord {how: 'in-person'}) WHERE r.grade IN ['A', 'C'] RETURN DISTINCT
      r.student_id
    sql: >-
      SELECT DISTINCT student_id FROM student_record WHERE how = 'in-person' AND grade IN ('A', 'C')

atis:
  54:
    cypher: >-
      MATCH (f:Flight) RETURN f.flight_number, (f.arrival_time - f.departure_time) / 60 AS minutes
      ORDER BY minutes LIMIT 1
    sql: >-
      SELECT flight_number, (arrival_time - departure_time) / 60 minutes FROM flight ORDER BY
      minutes LIMIT 1
  55:
    cypher: >-
      MATCH (f:Flight) RETURN avg(f.arrival_time - f.departure_time) / 60 - 34 AS minutes
    sql: >-
      SELECT avg(arrival_time - departure_time) / 60 - 34 minutes FROM flight
  56:
    cypher: >-
      MATCH (f:Flight), (m:Month) WHERE m.month_number = datetime({epochSeconds:
      f.departure_time}).month RETURN m.month_name, count(*)
    sql: >-
      SELECT month_name, count(*) FROM flight JOIN month ON month_number = strftime('%m',
      departure_time, 'unixepoch') GROUP BY 1
  57:
    cypher: >-
      MATCH (f:Flight) RETURN min(substring(toString(datetime({epochSeconds: f.departure_time})),
      11, 5)) AS earliest
    sql: >-
      SELECT min(strftime('%H:%M', departure_time, 'unixepoch')) earliest FROM flight
  58:
    cypher: >-
      MATCH (f:Fare) RETURN f.fare_airline, sum(f.round_trip_cost)
    sql: >-
      SELECT fare_airline, sum(round_trip_cost) FROM fare GROUP BY 1
  59:
    cypher: >-
      MATCH (f:Fare {from_airport: 'LAX', to_airport: 'ORD'}) RETURN f.fare_airline,
      avg(f.round_trip_cost) AS cost ORDER BY cost DESC
    sql: >-
      SELECT fare_airline, avg(round_trip_cost) cost FROM fare WHERE from_airport = 'LAX' AND
      to_airport = 'ORD' GROUP BY 1 ORDER BY cost DESC
    ordered: true
  60:
    cypher: >-
      MATCH (f:Fare) RETURN f.from_airport, f.to_airport, avg(f.one_direction_cost)
    sql: >-
      SELECT from_airport, to_airport, avg(one_direction_cost) FROM fare GROUP BY 1, 2
  61:
    cypher: >-
      MATCH (f:FoodService) RETURN f.compartment, count(*) AS n ORDER BY n DESC
    sql: >-
      SELECT compartment, count(*) n FROM food_service GROUP BY 1 ORDER BY n DESC
    ordered: true
  62:
    cypher: >-
      MATCH (a:Airport) RETURN a.airport_code, COUNT { (:Flight {connections:
      0})-[:FROM_AIRPORT]->(a) } AS n
    sql: >-
      SELECT airport_code, count(flight_id) n FROM airport LEFT JOIN flight ON from_airport =
      airport_code AND connections = 0 GROUP BY 1
  63:
    cypher: >-
      MATCH (f:Flight {to_airport: 'ORD'}) RETURN f.flight_id, f.arrival_time - f.departure_time AS
      duration ORDER BY duration
    sql: >-
      SELECT flight_id, arrival_time - departure_time duration FROM flight WHERE to_airport = 'ORD'
      ORDER BY duration
    ordered: true
  64:
    cypher: >-
      MATCH (a:Airport) RETURN a.airport_name, a.minimum_connect_time ORDER BY
      a.minimum_connect_time
    sql: >-
      SELECT airport_name, minimum_connect_time FROM airport ORDER BY 2
    ordered: true
  65:
    cypher: >-
      MATCH (a:Aircraft) RETURN a.aircraft_code ORDER BY a.pay_load DESC LIMIT 1
    sql: >-
      SELECT aircraft_code FROM aircraft ORDER BY pay_load DESC LIMIT 1
  66:
    cypher: >-
      MATCH (:Flight)-->(a:Airline) RETURN a.airline_name, count(*) AS n ORDER BY n DESC LIMIT 2
    sql: >-
      SELECT airline_name, count(*) n FROM flight JOIN airline USING (airline_code) GROUP BY 1 ORDER
      BY n DESC LIMIT 2
  67:
    cypher: >-
      MATCH (a:Aircraft) WHERE a.cruising_speed > 200 RETURN a.aircraft_code ORDER BY
      a.aircraft_code
    sql: >-
      SELECT aircraft_code FROM aircraft WHERE cruising_speed > 200 ORDER BY 1
    ordered: true
  68:
    cypher: >-
      MATCH (a:Aircraft) RETURN 1.0 * a.range_miles / a.pay_load AS ratio
    sql: >-
      SELECT 1.0 * range_miles / pay_load ratio FROM aircraft
  69:
    cypher: >-
      MATCH (f:Fare) RETURN f.fare_id, 1.0 * f.one_direction_cost / f.round_trip_cost AS ratio
    sql: >-
      SELECT fare_id, 1.0 * one_direction_cost / round_trip_cost ratio FROM fare
  70:
    cypher: >-
      MATCH (a:Aircraft) RETURN a.aircraft_code, 1.0 * a.capacity / a.range_miles AS ratio
    sql: >-
      SELECT aircraft_code, 1.0 * capacity / range_miles ratio FROM aircraft
  71:
    cypher: >-
      MATCH (f:Flight) RETURN f.airline_code, avg(toInteger(f.stops > 0)) AS share
    sql: >-
      SELECT airline_code, avg(stops > 0) share FROM flight GROUP BY 1
  72:
    cypher: >-
      MATCH (a:Aircraft) RETURN a.manufacturer, avg(1.0 * a.cruising_speed / a.pay_load) AS ratio
    sql: >-
      SELECT manufacturer, avg(1.0 * cruising_speed / pay_load) ratio FROM aircraft GROUP BY 1
  73:
    cypher: >-
      MATCH (f:Flight)-->(m:FoodService {compartment: 'First Class'}) RETURN f.flight_id,
      m.meal_description
    sql: >-
      SELECT flight_id, meal_description FROM flight JOIN food_service USING (meal_code) WHERE
      compartment = 'First Class'
  74:
    cypher: >-
      MATCH (p:Airport)<--(:FlightStop)-->(:Flight)-->(a:Airline) WHERE p.airport_location CONTAINS
      'Dallas' RETURN DISTINCT a.airline_name
    sql: >-
      SELECT DISTINCT airline_name FROM airport JOIN flight_stop ON stop_airport = airport_code JOIN
      flight USING (flight_id) JOIN airline USING (airline_code) WHERE airport_location LIKE
      '%Dallas%'
  75:
    cypher: >-
      MATCH (:Flight {from_airport: 'LAX', to_airport: 'ORD'})-->(a:Airline) RETURN DISTINCT
      a.airline_name
    sql: >-
      SELECT DISTINCT airline_name FROM flight JOIN airline USING (airline_code) WHERE from_airport
      = 'LAX' AND to_airport = 'ORD'
  76:
    cypher: >-
      MATCH (f:Flight {from_airport: 'ORD', to_airport: 'JFK'})-->(a:Airline) RETURN a.airline_name,
      f.stops ORDER BY f.stops
    sql: >-
      SELECT airline_name, stops FROM flight JOIN airline USING (airline_code) WHERE from_airport =
      'ORD' AND to_airport = 'JFK' ORDER BY stops
    ordered: true
  77:
    cypher: >-
      MATCH (a:Airline) WHERE NOT EXISTS { (f:Flight)-->(a) WHERE 'JFK' IN [f.from_airport,
      f.to_airport] OR f.stops > 0 } RETURN a.airline_name
    sql: >-
      SELECT airline_name FROM airline WHERE airline_code NOT IN (SELECT airline_code FROM flight
      WHERE 'JFK' IN (from_airport, to_airport) OR stops > 0)
  78:
    cypher: >-
      MATCH (a:Airport {airport_name: 'Orlando International Airport'}) RETURN a.state_code
    sql: >-
      SELECT state_code FROM airport WHERE airport_name = 'Orlando International Airport'
  79:
    cypher: >-
      MATCH (f:Flight) WHERE f.flight_days CONTAINS 'mon' AND f.flight_days CONTAINS 'wed' RETURN
      f.flight_number
    sql: >-
      SELECT flight_number FROM flight WHERE flight_days LIKE '%mon%' AND flight_days LIKE '%wed%'
  80:
    cypher: >-
      MATCH (f:Fare {from_airport: 'JFK', to_airport: 'LAX'}) RETURN sum(f.round_trip_cost)
    sql: >-
      SELECT sum(round_trip_cost) FROM fare WHERE from_airport = 'JFK' AND to_airport = 'LAX'
  81:
    cypher: >-
      MATCH (a:Airport {airport_code: 'JFK'}) RETURN a.minimum_connect_time
    sql: >-
      SELECT minimum_connect_time FROM airport WHERE airport_code = 'JFK'
  82:
    cypher: >-
      MATCH (f:Flight)-->(:Fare {round_trip_required: 'Yes'}) RETURN count(DISTINCT f)
    sql: >-
      SELECT count(DISTINCT flight_id) FROM flight_fare JOIN fare USING (fare_id) WHERE
      round_trip_required = 'Yes'

geography:
  83:
    cypher: >-
      MATCH (c:City) RETURN c.country_name, sum(c.population)
    sql: >-
      SELECT country_name, sum(population) FROM city GROUP BY 1
  84:
    cypher: >-
      MATCH (r:River) RETURN r.country_name, avg(r.length)
    sql: >-
      SELECT country_name, avg(length) FROM river GROUP BY 1
  85:
    cypher: >-
      MATCH (r:River) RETURN r.country_name, count(*)
    sql: >-
      SELECT country_name, count(*) FROM river GROUP BY 1
  86:
    cypher: >-
      MATCH (m:Mountain) RETURN m.country_name, count(*)
    sql: >-
      SELECT country_name, count(*) FROM mountain GROUP BY 1
  87:
    cypher: >-
      MATCH (l:Lake) RETURN l.state_name, count(*)
    sql: >-
      SELECT state_name, count(*) FROM lake GROUP BY 1
  88:
    cypher: >-
      MATCH (s:State) RETURN s.state_name, s.density ORDER BY s.density DESC
    sql: >-
      SELECT state_name, density FROM state ORDER BY density DESC
    ordered: true
  89:
    cypher: >-
      MATCH (l:Lake) RETURN l.lake_name, l.area ORDER BY l.area DESC
    sql: >-
      SELECT lake_name, area FROM lake ORDER BY area DESC
    ordered: true
  90:
    cypher: >-
      MATCH (c:City) RETURN c.city_name, c.population ORDER BY c.population DESC LIMIT 5
    sql: >-
      SELECT city_name, population FROM city ORDER BY population DESC LIMIT 5
  91:
    cypher: >-
      MATCH (r:River) RETURN r.river_name, r.length ORDER BY r.length DESC
    sql: >-
      SELECT river_name, length FROM river ORDER BY length DESC
    ordered: true
  92:
    cypher: >-
      MATCH (m:Mountain) RETURN m.mountain_name, m.mountain_altitude ORDER BY m.mountain_altitude
      DESC
    sql: >-
      SELECT mountain_name, mountain_altitude FROM mountain ORDER BY 2 DESC
    ordered: true
  93:
    cypher: >-
      MATCH (s:State {country_name: 'United States'}), (c:State {state_name: 'California'}) RETURN
      1.0 * sum(s.population) / max(c.population) AS ratio
    sql: >-
      SELECT 1.0 * sum(population) / (SELECT population FROM state WHERE state_name = 'California')
      ratio FROM state WHERE country_name = 'United States'
  94:
    cypher: >-
      MATCH (a:River {river_name: 'Mississippi'}), (b:River {river_name: 'Rhine'}) RETURN 1.0 *
      a.length / b.length AS ratio
    sql: >-
      SELECT 1.0 * a.length / b.length ratio FROM river a, river b WHERE a.river_name =
      'Mississippi' AND b.river_name = 'Rhine'
  95:
    cypher: >-
      MATCH (a:Mountain {mountain_name: 'Mount Everest'}), (b:Mountain {mountain_name:
      'Dhaulagiri'}) RETURN 1.0 * a.mountain_altitude / b.mountain_altitude AS ratio
    sql: >-
      SELECT 1.0 * a.mountain_altitude / b.mountain_altitude ratio FROM mountain a, mountain b WHERE
      a.mountain_name = 'Mount Everest' AND b.mountain_name = 'Dhaulagiri'
  96:
    cypher: >-
      MATCH (c:City)-->(s:State) RETURN c.city_name, 1.0 * c.population / s.population AS share
    sql: >-
      SELECT city_name, 1.0 * c.population / s.population share FROM city c JOIN state s USING
      (state_name)
  97:
    cypher: >-
      MATCH (s:State) RETURN s.state_name, s.population / s.area AS density
    sql: >-
      SELECT state_name, population / area density FROM state
  98:
    cypher: >-
      MATCH (l:Lake), (:River {country_name: l.country_name}) RETURN DISTINCT l.country_name
    sql: >-
      SELECT DISTINCT country_name FROM lake JOIN river USING (country_name)
  99:
    cypher: >-
      MATCH (l:Lake), (b:BorderInfo {state_name: l.state_name}) WHERE l.lake_name CONTAINS 'Ontario'
      RETURN b.border
    sql: >-
      SELECT border FROM lake JOIN border_info USING (state_name) WHERE lake_name LIKE '%Ontario%'
  100:
    cypher: >-
      MATCH (l:Lake)-->(s:State) WHERE l.lake_name STARTS WITH 'Lake' AND s.area > 1000 RETURN
      l.lake_name
    sql: >-
      SELECT lake_name FROM lake JOIN state s USING (state_name) WHERE lake_name LIKE 'Lake%' AND
      s.area > 1000
  101:
    cypher: >-
      MATCH (h:Highlow)-->(s:State) RETURN s.state_name, h.highest_point, s.density
    sql: >-
      SELECT state_name, highest_point, density FROM highlow JOIN state USING (state_name)
  102:
    cypher: >-
      MATCH (r:River) WHERE EXISTS { (:Lake {country_name: r.country_name}) } RETURN r.country_name,
      avg(r.length)
    sql: >-
      SELECT country_name, avg(length) FROM river JOIN lake USING (country_name) GROUP BY 1
  103:
    cypher: >-
      MATCH (s:State) WHERE s.population < 100000 RETURN s.state_name
    sql: >-
      SELECT state_name FROM state WHERE population < 100000
  104:
    cypher: >-
      MATCH (r:River) WHERE r.traverse =~ '.*,.*,.*' RETURN r.river_name
    sql: >-
      SELECT river_name FROM river WHERE traverse LIKE '%,%,%'
  105:
    cypher: >-
      MATCH (l:Lake {state_name: 'Michigan'}) RETURN l.lake_name, l.area
    sql: >-
      SELECT lake_name, area FROM lake WHERE state_name = 'Michigan'
  106:
    cypher: >-
      MATCH (m:Mountain {country_name: 'Nepal'}) RETURN m.mountain_name, m.mountain_altitude
    sql: >-
      SELECT mountain_name, mountain_altitude FROM mountain WHERE country_name = 'Nepal'
  107:
    cypher: >-
      MATCH (c:City {country_name: 'United States'}) RETURN c.city_name, c.population
    sql: >-
      SELECT city_name, population FROM city WHERE country_name = 'United States'

restaurants:
  108:
    cypher: >-
      MATCH (r:Restaurant) RETURN r.food_type, count(*)
    sql: >-
      SELECT food_type, count(*) FROM restaurant GROUP BY 1
  109:
    cypher: >-
      MATCH (r:Restaurant) RETURN r.city_name, count(*)
    sql: >-
      SELECT city_name, count(*) FROM restaurant GROUP BY 1
  110:
    cypher: >-
      MATCH (r:Restaurant) RETURN r.food_type, avg(r.rating)
    sql: >-
      SELECT food_type, avg(rating) FROM restaurant GROUP BY 1
  111:
    cypher: >-
      MATCH (r:Restaurant {food_type: 'Italian'}) RETURN r.city_name, count(*)
    sql: >-
      SELECT city_name, count(*) FROM restaurant WHERE food_type = 'Italian' GROUP BY 1
  112:
    cypher: >-
      MATCH (r:Restaurant) RETURN r.city_name, count(*) AS n ORDER BY n DESC
    sql: >-
      SELECT city_name, count(*) n FROM restaurant GROUP BY 1 ORDER BY n DESC
    ordered: true
  113:
    cypher: >-
      MATCH ()-[l:LOCATION]->() WITH l.street_name AS street, count(*) AS n RETURN street ORDER BY n
      DESC LIMIT 1
    sql: >-
      SELECT street_name FROM location GROUP BY 1 ORDER BY count(*) DESC LIMIT 1
  114:
    cypher: >-
      MATCH (r:Restaurant) WHERE r.food_type = 'Italian' OR r.city_name = 'New York' RETURN r.name
      ORDER BY r.name
    sql: >-
      SELECT name FROM restaurant WHERE food_type = 'Italian' OR city_name = 'New York' ORDER BY
      name
    ordered: true
  115:
    cypher: >-
      MATCH (r:Restaurant)-[:HAS_CITY_NAME]->(g) RETURN g.region, avg(r.rating) ORDER BY g.region
    sql: >-
      SELECT region, avg(rating) FROM restaurant JOIN geographic USING (city_name) GROUP BY 1 ORDER
      BY region
    ordered: true
  116:
    cypher: >-
      MATCH (r:Restaurant) RETURN r.name ORDER BY r.rating DESC LIMIT 3
    sql: >-
      SELECT name FROM restaurant ORDER BY rating DESC LIMIT 3
  117:
    cypher: >-
      MATCH (r:Restaurant) RETURN r.name, r.rating ORDER BY r.rating DESC
    sql: >-
      SELECT name, rating FROM restaurant ORDER BY rating DESC
    ordered: true
  118:
    cypher: >-
      MATCH (r:Restaurant) RETURN avg(toInteger(r.rating > 4.5)) AS ratio
    sql: >-
      SELECT avg(rating > 4.5) ratio FROM restaurant
  119:
    cypher: >-
      MATCH (r:Restaurant) RETURN 1.0 * sum(toInteger(r.rating > 4)) / sum(toInteger(r.rating < 4))
      AS ratio
    sql: >-
      SELECT 1.0 * sum(rating > 4) / sum(rating < 4) ratio FROM restaurant
  120:
    cypher: >-
      MATCH (r:Restaurant {city_name: 'New York'}) RETURN 1.0 * sum(toInteger(r.rating > 4)) /
      sum(toInteger(r.rating < 4)) AS ratio
    sql: >-
      SELECT 1.0 * sum(rating > 4) / sum(rating < 4) ratio FROM restaurant WHERE city_name = 'New
      York'
  121:
    cypher: >-
      MATCH (r:Restaurant {city_name: 'San Francisco'}) WITH count(*) AS n,
      sum(toInteger(toLower(r.food_type) = 'vegan')) AS vegan RETURN 1.0 * vegan / (n - vegan) AS
      ratio
    sql: >-
      SELECT 1.0 * sum(food_type LIKE 'vegan') / sum(food_type NOT LIKE 'vegan') ratio FROM
      restaurant WHERE city_name = 'San Francisco'
  122:
    cypher: >-
      MATCH (r:Restaurant {city_name: 'Los Angeles'}) RETURN avg(toInteger(r.food_type = 'Italian'))
      AS ratio
    sql: >-
      SELECT avg(food_type = 'Italian') ratio FROM restaurant WHERE city_name = 'Los Angeles'
  123:
    cypher: >-
      MATCH (r:Restaurant) WITH r.city_name AS city, r.name AS name, count(*) AS n WHERE n > 1
      RETURN city, name, n
    sql: >-
      SELECT city_name, name, count(*) n FROM restaurant GROUP BY 1, 2 HAVING n > 1
  124:
    cypher: >-
      MATCH (r:Restaurant {food_type: 'Mexican'}) RETURN r.city_name, avg(r.rating)
    sql: >-
      SELECT city_name, avg(rating) FROM restaurant WHERE food_type = 'Mexican' GROUP BY 1
  125:
    cypher: >-
      MATCH (r:Restaurant)-[:HAS_CITY_NAME]->(g) RETURN g.region, avg(r.rating)
    sql: >-
      SELECT region, avg(rating) FROM restaurant JOIN geographic USING (city_name) GROUP BY 1
  126:
    cypher: >-
      MATCH (:Restaurant {food_type: 'Italian'})-[:HAS_CITY_NAME]->(g) RETURN g.region, count(*)
    sql: >-
      SELECT region, count(*) FROM restaurant JOIN geographic USING (city_name) WHERE food_type =
      'Italian' GROUP BY 1
  127:
    cypher: >-
      MATCH (:Restaurant)-[:HAS_CITY_NAME]->(g) RETURN g.region, count(*)
    sql: >-
      SELECT region, count(*) FROM restaurant JOIN geographic USING (city_name) GROUP BY 1
  128:
    cypher: >-
      MATCH (r:Restaurant) WITH max(r.rating) AS best MATCH (r:Restaurant {rating: best}) RETURN
      DISTINCT r.city_name
    sql: >-
      SELECT DISTINCT city_name FROM restaurant WHERE rating = (SELECT max(rating) FROM restaurant)
  129:
    cypher: >-
      MATCH (r:Restaurant {city_name: 'New York'}) WHERE r.rating > 4 RETURN r.name, r.rating
    sql: >-
      SELECT name, rating FROM restaurant WHERE city_name = 'New York' AND rating > 4
  130:
    cypher: >-
      MATCH (r)-[:LOCATION {street_name: 'Market St'}]->({city_name: 'San Francisco'}) RETURN
      r.name, r.food_type
    sql: >-
      SELECT name, food_type FROM restaurant JOIN location l ON restaurant_id = id WHERE street_name
      = 'Market St' AND l.city_name = 'San Francisco'
  131:
    cypher: >-
      MATCH (r:Restaurant {food_type: 'Italian'}) RETURN r.name
    sql: >-
      SELECT name FROM restaurant WHERE food_type = 'Italian'
  132:
    cypher: >-
      MATCH (r:Restaurant {city_name: 'Los Angeles'}) WHERE r.rating > 4 RETURN r.name
    sql: >-
      SELECT name FROM restaurant WHERE city_name = 'Los Angeles' AND rating > 4

scholar:
  133:
    cypher: >-
      MATCH (p:Paper) RETURN p.year, count(*)
    sql: >-
      SELECT year, count(*) FROM paper GROUP BY 1
  134:
    cypher: >-
      MATCH (p:Paper) RETURN p.year, count(*)
    sql: >-
      SELECT year, count(*) FROM paper GROUP BY 1
  135:
    cypher: >-
      MATCH (:Paper)-->(d:Dataset) RETURN d.datasetid, count(*)
    sql: >-
      SELECT datasetid, count(*) FROM paperdataset GROUP BY 1
  136:
    cypher: >-
      MATCH (p:Paper)-->(:Keyphrase) RETURN p.paperid, count(*)
    sql: >-
      SELECT paperid, count(*) FROM paperkeyphrase GROUP BY 1
  137:
    cypher: >-
      MATCH (a:Author) WHERE COUNT { (a)-->() } > 2 RETURN count(*)
    sql: >-
      SELECT count(*) FROM (SELECT authorid FROM writes GROUP BY 1 HAVING count(*) > 2)
  138:
    cypher: >-
      MATCH (p:Paper)<--(:Author) RETURN p.paperid, count(*) AS n ORDER BY n DESC
    sql: >-
      SELECT paperid, count(*) n FROM writes GROUP BY 1 ORDER BY n DESC
    ordered: true
  139:
    cypher: >-
      MATCH (p:Paper)-->(:Keyphrase) RETURN p.paperid, count(*) ORDER BY p.paperid
    sql: >-
      SELECT paperid, count(*) FROM paperkeyphrase GROUP BY 1 ORDER BY 1
    ordered: true
  140:
    cypher: >-
      MATCH (p:Paper {year: 2020}) RETURN p.title ORDER BY p.title
    sql: >-
      SELECT title FROM paper WHERE year = 2020 ORDER BY title
    ordered: true
  141:
    cypher: >-
      MATCH (j:Journal) RETURN j.journalname ORDER BY size(j.journalname)
    sql: >-
      SELECT journalname FROM journal ORDER BY length(journalname)
    ordered: true
  142:
    cypher: >-
      MATCH (p)-[:CITE]->() RETURN p.paperid, count(*) AS n ORDER BY n DESC
    sql: >-
      SELECT citingpaperid, count(*) n FROM cite GROUP BY 1 ORDER BY n DESC
    ordered: true
  143:
    cypher: >-
      MATCH (p:Paper)-->(:Keyphrase) WITH p, count(*) AS n RETURN 1.0 * sum(toInteger(n > 1)) /
      sum(toInteger(n = 1)) AS ratio
    sql: >-
      SELECT 1.0 * sum(n > 1) / sum(n = 1) ratio FROM (SELECT count(*) n FROM paperkeyphrase GROUP
      BY paperid)
  144:
    cypher: >-
      MATCH (p:Paper) RETURN 1.0 * sum(toInteger(p.numcitedby >= 2)) / sum(toInteger(p.numcitedby <
      2)) AS ratio
    sql: >-
      SELECT 1.0 * sum(numcitedby >= 2) / sum(numcitedby < 2) ratio FROM paper
  145:
    cypher: >-
      MATCH (p:Paper) RETURN avg(toInteger(p.year = 2020)) AS ratio
    sql: >-
      SELECT avg(year = 2020) ratio FROM paper
  146:
    cypher: >-
      MATCH (:Paper)<--(a:Author) WITH a, count(*) AS n RETURN 1.0 * sum(toInteger(n >= 3)) /
      sum(toInteger(n < 3)) AS ratio
    sql: >-
      SELECT 1.0 * sum(n >= 3) / sum(n < 3) ratio FROM (SELECT count(*) n FROM writes GROUP BY
      authorid)
  147:
    cypher: >-
      MATCH (p:Paper)-->(:Dataset) WITH p, count(*) AS n RETURN 1.0 * sum(toInteger(n > 1)) /
      sum(toInteger(n = 1)) AS ratio
    sql: >-
      SELECT 1.0 * sum(n > 1) / sum(n = 1) ratio FROM (SELECT count(*) n FROM paperdataset GROUP BY
      paperid)
  148:
    cypher: >-
      MATCH (p:Paper)-->(:Keyphrase {keyphrasename: 'Machine Learning'}) RETURN p.title
    sql: >-
      SELECT title FROM paper JOIN paperkeyphrase USING (paperid) JOIN keyphrase USING (keyphraseid)
      WHERE keyphrasename = 'Machine Learning'
  149:
    cypher: >-
      MATCH (:Paper)<--(a:Author) RETURN a.authorname, count(*) AS n ORDER BY n DESC
    sql: >-
      SELECT authorname, count(*) n FROM author JOIN writes USING (authorid) GROUP BY 1 ORDER BY n
      DESC
    ordered: true
  150:
    cypher: >-
      MATCH (j:Journal)<--(:Paper)-->(k:Keyphrase) WHERE j.journalname CONTAINS 'IEEE Transactions'
      RETURN count(DISTINCT k)
    sql: >-
      SELECT count(DISTINCT keyphraseid) FROM journal JOIN paper USING (journalid) JOIN
      paperkeyphrase USING (paperid) WHERE journalname LIKE '%IEEE Transactions%'
  151:
    cypher: >-
      MATCH (:Paper)-->(j:Journal) RETURN j.journalname, count(*) ORDER BY j.journalname
    sql: >-
      SELECT journalname, count(*) FROM paper JOIN journal USING (journalid) GROUP BY 1 ORDER BY 1
    ordered: true
  152:
    cypher: >-
      MATCH ()-[:CITE]->(p)-->(:Dataset {datasetname: 'COVID-19 Research'}) RETURN p.paperid,
      count(*)
    sql: >-
      SELECT paperid, count(*) FROM dataset JOIN paperdataset USING (datasetid) JOIN cite ON
      citedpaperid = paperid WHERE datasetname = 'COVID-19 Research' GROUP BY 1
  153:
    cypher: >-
      MATCH (:Paper {paperid: 2})-->(v:Venue) RETURN v.venuename, COUNT { (:Paper)-->(v) } AS n
    sql: >-
      SELECT venuename, count(*) n FROM paper p JOIN venue USING (venueid) JOIN paper USING
      (venueid) WHERE p.paperid = 2
  154:
    cypher: >-
      MATCH (:Paper {title: 'The Effects of Climate Change on Agriculture'})<--(a:Author) RETURN
      a.authorname
    sql: >-
      SELECT authorname FROM paper JOIN writes USING (paperid) JOIN author USING (authorid) WHERE
      title = 'The Effects of Climate Change on Agriculture'
  155:
    cypher: >-
      MATCH (:Paper {year: 2020})-->(j:Journal) WHERE toLower(j.journalname) = 'nature' RETURN
      count(*)
    sql: >-
      SELECT count(*) FROM paper JOIN journal USING (journalid) WHERE year = 2020 AND journalname
      LIKE 'nature'
  156:
    cypher: >-
      MATCH (k:Keyphrase)<--(p:Paper)-->(:Journal {journalname: 'IEEE Transactions on Pattern
      Analysis and Machine Intelligence'}) WHERE toLower(k.keyphrasename) = 'machine learning'
      RETURN count(DISTINCT p)
    sql: >-
      SELECT count(DISTINCT paperid) FROM keyphrase JOIN paperkeyphrase USING (keyphraseid) JOIN
      paper USING (paperid) JOIN journal USING (journalid) WHERE journalname = 'IEEE Transactions on
      Pattern Analysis and Machine Intelligence' AND keyphrasename LIKE 'machine learning'
  157:
    cypher: >-
      MATCH (a:Author)-->(:Paper {year: 2020})-->(j:Journal) WHERE toLower(j.journalname) CONTAINS
      'science' RETURN count(DISTINCT a)
    sql: >-
      SELECT count(DISTINCT authorid) FROM writes JOIN paper USING (paperid) JOIN journal USING
      (journalid) WHERE year = 2020 AND journalname LIKE '%science%'

yelp:
  158:
    cypher: >-
      MATCH (c:Checkin) WHERE c.day IN ['Thursday', 'Friday'] RETURN sum(c.count)
    sql: >-
      SELECT sum(count) FROM checkin WHERE day IN ('Thursday', 'Friday')
  159:
    cypher: >-
      WITH ['January', 'February', 'March', 'April', 'May', 'June', 'July', 'August', 'September',
      'October', 'November', 'December'] AS months UNWIND range(0, 11) AS i MATCH (a:Review {rid: 3,
      month: months[i]}), (r:Review {month: months[i - 2]}) WHERE r.year = a.year - toInteger(i < 2)
      RETURN count(*)
    sql: >-
      WITH r AS (SELECT rid, year * 12 + instr('JanFebMarAprMayJunJulAugSepOctNovDec', substr(month,
      1, 3)) / 3 n FROM review) SELECT count(*) FROM r WHERE n = (SELECT n - 2 FROM r WHERE rid = 3)
  160:
    cypher: >-
      MATCH (t:Tip {year: 2021, month: 'May'}) RETURN t.text
    sql: >-
      SELECT text FROM tip WHERE year = 2021 AND month = 'May'
  161:
    cypher: >-
      MATCH (r:Review {year: 2021}) WHERE r.month IN ['June', 'July', 'August', 'September',
      'October', 'November', 'December'] RETURN count(DISTINCT r.month)
    sql: >-
      SELECT count(DISTINCT month) FROM review WHERE year = 2021 AND month IN ('June', 'July',
      'August', 'September', 'October', 'November', 'December')
  162:
    cypher: >-
      MATCH (h:Neighbourhood) RETURN h.neighbourhood_name, count(*) AS n ORDER BY n DESC
    sql: >-
      SELECT neighbourhood_name, count(*) n FROM neighbourhood GROUP BY 1 ORDER BY n DESC
    ordered: true
  163:
    cypher: >-
      MATCH (c:Checkin {business_id: 'abc123'}) RETURN c.day, sum(c.count)
    sql: >-
      SELECT day, sum(count) FROM checkin WHERE business_id = 'abc123' GROUP BY 1
  164:
    cypher: >-
      MATCH (c:Checkin) RETURN c.business_id, sum(c.count)
    sql: >-
      SELECT business_id, sum(count) FROM checkin GROUP BY 1
  165:
    cypher: >-
      MATCH (r:Review)-->(b:Business {city: 'New York'}) RETURN b.name, avg(r.rating)
    sql: >-
      SELECT name, avg(rating) FROM review JOIN business USING (business_id) WHERE city = 'New York'
      GROUP BY 1
  166:
    cypher: >-
      MATCH (c:Checkin) RETURN c.day, sum(c.count)
    sql: >-
      SELECT day, sum(count) FROM checkin GROUP BY 1
  167:
    cypher: >-
      MATCH (r:Review)-->(b:Business {city: 'New York'}) RETURN b.name, avg(r.rating) AS rating
      ORDER BY rating DESC
    sql: >-
      SELECT name, avg(rating) rating FROM review JOIN business USING (business_id) WHERE city =
      'New York' GROUP BY 1 ORDER BY 2 DESC
    ordered: true
  168:
    # SQLite holds these as text, and the import reads them as numbers.
    cypher: >-
      MATCH (r:Review)-->(b:Business) WITH b, avg(r.rating) AS rating RETURN toString(b.latitude),
      toString(b.longitude) ORDER BY rating DESC LIMIT 1
    sql: >-
      SELECT latitude, longitude FROM review JOIN business USING (business_id) GROUP BY bid ORDER BY
      avg(rating) DESC LIMIT 1
  169:
    cypher: >-
      MATCH (b:Business) RETURN b.name, b.review_count ORDER BY b.review_count DESC LIMIT 3
    sql: >-
      SELECT name, review_count FROM business ORDER BY 2 DESC LIMIT 3
  170:
    cypher: >-
      MATCH (b:Business) RETURN b.name ORDER BY b.name
    sql: >-
      SELECT name FROM business ORDER BY name
    ordered: true
  171:
    cypher: >-
      UNWIND ['January', 'February', 'March', 'April', 'May', 'June', 'July', 'August', 'September',
      'October', 'November', 'December'] AS month MATCH (:Review {year: 2021, month: month}) RETURN
      month, count(*)
    sql: >-
      SELECT month, count(*) FROM review WHERE year = 2021 GROUP BY 1 ORDER BY
      instr('JanFebMarAprMayJunJulAugSepOctNovDec', substr(month, 1, 3))
    ordered: true
  172:
    cypher: >-
      MATCH (b:Business) WITH b.state AS state, count(*) AS n RETURN state, 1.0 * n / COUNT {
      (:Business) } AS ratio
    sql: >-
      SELECT state, 1.0 * count(*) / (SELECT count(*) FROM business) ratio FROM business GROUP BY 1
  173:
    cypher: >-
      MATCH (b:Business {city: 'San Francisco'}) RETURN 1.0 * sum(b.is_open) / sum(1 - b.is_open) AS
      ratio
    sql: >-
      SELECT 1.0 * sum(is_open) / sum(1 - is_open) ratio FROM business WHERE city = 'San Francisco'
  174:
    cypher: >-
      MATCH (c:Checkin)-->(b:Business) WHERE b.name =~ 'Mark.s Bistro' WITH sum(c.count) AS n,
      sum(CASE WHEN c.day IN ['Saturday', 'Sunday'] THEN c.count END) AS weekend RETURN 1.0 *
      weekend / (n - weekend) AS ratio
    sql: >-
      SELECT 1.0 * sum(count * (day IN ('Saturday', 'Sunday'))) / sum(count * (day NOT IN
      ('Saturday', 'Sunday'))) ratio FROM checkin JOIN business USING (business_id) WHERE name LIKE
      'Mark_s Bistro'
    gold_flaw: >-
      The name is stored with a curly apostrophe and the gold looks for a straight one, so it finds
      no business and gives null.
    gold: >-
      WITH visits AS (SELECT c.count AS n, c.day IN ('Saturday', 'Sunday') AS weekend FROM checkin c
      JOIN business b USING (business_id) WHERE b.name = 'Mark’s Bistro') SELECT total(n * weekend)
      / total(n * (1 - weekend)) FROM visits
  175:
    cypher: >-
      RETURN 1.0 * COUNT { (:Business {state: 'CA'}) } / COUNT { (:Business {state: 'NY'}) } AS
      ratio
    sql: >-
      SELECT 1.0 * sum(state = 'CA') / sum(state = 'NY') ratio FROM business
  176:
    cypher: >-
      MATCH (r:Review)-->(:Business)<--(c:Category) RETURN c.category_name, 1.0 *
      sum(toInteger(r.rating > 3)) / sum(toInteger(r.rating < 3)) AS ratio ORDER BY ratio IS NULL,
      ratio DESC
    sql: >-
      SELECT category_name, 1.0 * sum(rating > 3) / sum(rating < 3) ratio FROM review JOIN category
      USING (business_id) GROUP BY 1 ORDER BY ratio DESC
    ordered: true
  177:
    cypher: >-
      MATCH (u:User)<--(:Review)-->(:Business)<--(:Neighbourhood {neighbourhood_name: 'Downtown'})
      RETURN u.name, count(*)
    sql: >-
      SELECT name, count(*) FROM users JOIN review USING (user_id) JOIN neighbourhood USING
      (business_id) WHERE neighbourhood_name = 'Downtown' GROUP BY 1
  178:
    cypher: >-
      MATCH (c:Category)-->(b:Business {state: 'CA'}) RETURN c.category_name, sum(b.review_count)
    sql: >-
      SELECT category_name, sum(review_count) FROM category JOIN business USING (business_id) WHERE
      state = 'CA' GROUP BY 1
  179:
    cypher: >-
      MATCH (c:Category)-->(b:Business) RETURN c.category_name, sum(b.review_count)
    sql: >-
      SELECT category_name, sum(review_count) FROM category JOIN business USING (business_id) GROUP
      BY 1
  180:
    cypher: >-
      MATCH (c:Checkin)-->(b:Business {state: 'CA'}) RETURN b.business_id, sum(c.count)
    sql: >-
      SELECT business_id, sum(count) FROM checkin JOIN business USING (business_id) WHERE state =
      'CA' GROUP BY 1
  181:
    cypher: >-
      MATCH (r:Review)-->(:Business)<--(c:Category) WITH c, avg(r.rating) AS rating WITH
      c.category_name AS category, avg(rating) AS rating RETURN category ORDER BY rating DESC LIMIT
      2
    sql: >-
      SELECT category_name FROM category JOIN (SELECT business_id, avg(rating) r FROM review GROUP
      BY 1) USING (business_id) GROUP BY 1 ORDER BY avg(r) DESC LIMIT 2
  182:
    cypher: >-
      MATCH (:Review {year: 2021})-->(:Business)<--(:Category {category_name: 'Cafe'}) RETURN
      count(*)
    sql: >-
      SELECT count(*) FROM review JOIN category USING (business_id) WHERE year = 2021 AND
      category_name = 'Cafe'
  183:
    cypher: >-
      MATCH (r:Review)-->(b:Business {city: 'San Francisco'}) WITH b, avg(r.rating) AS rating RETURN
      avg(rating)
    sql: >-
      SELECT avg(rating) FROM (SELECT avg(rating) rating FROM review JOIN business USING
      (business_id) WHERE city = 'San Francisco' GROUP BY bid)
  184:
    cypher: >-
      MATCH (r:Review {year: 2021}) RETURN r.business_id, count(*)
    sql: >-
      SELECT business_id, count(*) FROM review WHERE year = 2021 GROUP BY 1
  185:
    cypher: >-
      MATCH (:Review {year: 2021, month: 'April'})-->(:User {name: 'Sarah Williams'}) RETURN
      count(*)
    sql: >-
      SELECT count(*) FROM review JOIN users USING (user_id) WHERE year = 2021 AND month = 'April'
      AND name = 'Sarah Williams'
  186:
    cypher: >-
      MATCH (c:Checkin {day: 'Monday'})-->(:Business {state: 'CA'}) RETURN sum(c.count)
    sql: >-
      SELECT sum(count) FROM checkin JOIN business USING (business_id) WHERE day = 'Monday' AND
      state = 'CA'
