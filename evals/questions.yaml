# One Cypher query for each of the 186 questions in ../shared/data/questions, which are from Defog's
# sql-eval (github.com/defog-ai/sql-eval, Apache-2.0). The queries are model-written, with the gold
# SQL in sight: they show what the language can say, not how often a model gets it right.
#
# A question is named by its database and its line in questions.jsonl. Its query runs on the graph
# that `import files` makes from that database.
#
#   cypher     the query, with the gold SQL's columns in the same order
#   ordered    the question asks for an order. A gold query with a LIMIT always counts as ordered
#   gold_flaw  why the gold SQL does not answer the question
#   sql        what does, and takes the gold's place

academic:
  1:
    cypher: >-
      MATCH (a:Author)<-[:HAS_AUTHOR]-(d:Domain) WHERE d.name IN ['Machine Learning', 'Data
      Science'] WITH a, count(DISTINCT d) AS n WHERE n = 2 RETURN a.name
  2:
    cypher: >-
      MATCH (a:Author)-[:WRITES]->(p) RETURN a.name, sum(p.citation_num)
  3:
    cypher: >-
      MATCH (p:Publication) RETURN p.year, count(*)
  4:
    cypher: >-
      MATCH (d:Domain)-[:HAS_PUBLICATION]->(p) RETURN d.name, avg(p.reference_num)
  5:
    cypher: >-
      MATCH (p:Publication) RETURN p.year, avg(p.citation_num)
  6:
    cypher: >-
      MATCH (p:Publication) RETURN p.title ORDER BY p.citation_num DESC LIMIT 1
  7:
    cypher: >-
      MATCH (d:Domain)-[:HAS_AUTHOR]->(a) RETURN d.name, count(a) AS n ORDER BY n DESC LIMIT 5
  8:
    cypher: >-
      MATCH (p:Publication) RETURN p.title ORDER BY p.reference_num DESC LIMIT 3
  9:
    cypher: >-
      MATCH (p:Publication) RETURN p.title, p.citation_num ORDER BY p.citation_num DESC LIMIT 3
  10:
    cypher: >-
      MATCH (p:Publication) RETURN p.title ORDER BY p.title
    ordered: true
  11:
    cypher: >-
      RETURN 1.0 * COUNT { (:Publication) } / COUNT { (:Author) } AS ratio
  12:
    cypher: >-
      MATCH (p:Publication) RETURN 1.0 * count(p.cid) / count(p.jid) AS ratio
  13:
    cypher: >-
      MATCH (d:Domain)-[:HAS_PUBLICATION]->(p) OPTIONAL MATCH (k:DomainKeyword {id: d.id}) RETURN
      d.id, 1.0 * count(DISTINCT p) / count(DISTINCT k.kid) AS ratio
  14:
    cypher: >-
      MATCH (p:Publication) WITH p.year AS year, count(*) AS pubs, count(DISTINCT p.jid) AS journals
      RETURN year, pubs, journals, 1.0 * pubs / journals AS ratio
  15:
    cypher: >-
      MATCH (o:Organization) OPTIONAL MATCH (a:Author)-->(o) RETURN o.continent, 1.0 * count(a) /
      count(DISTINCT o) AS ratio
  16:
    cypher: >-
      MATCH (a:Author)-[:WRITES]->({year: 2021}) RETURN a.name, count(*) AS n ORDER BY n DESC LIMIT
      1
  17:
    cypher: >-
      MATCH (:Publication)-->(c:Conference) RETURN c.name, count(*)
  18:
    cypher: >-
      MATCH (:Publication)-->(j:Journal) RETURN j.name, count(*) AS n ORDER BY n DESC
    ordered: true
  19:
    cypher: >-
      MATCH (:Publication)-->(c:Conference) RETURN c.name, count(*) AS n ORDER BY n DESC
    ordered: true
  20:
    cypher: >-
      MATCH (:Publication)-->(j:Journal) WHERE j.name STARTS WITH 'J' RETURN count(*)
  21:
    cypher: >-
      MATCH (o:Organization)<--(:Author)-[:WRITES]->()<--(:Domain {name: 'Machine Learning'}) RETURN
      DISTINCT o.name
  22:
    cypher: >-
      MATCH (m:Author)<--(d:Domain) WHERE m.name CONTAINS 'Martin' MATCH (d)-->(a:Author) RETURN
      DISTINCT a.name
  23:
    cypher: >-
      MATCH (a:Author) WHERE a.oid IS NULL RETURN a.name
  24:
    cypher: >-
      MATCH (d:Domain {name: 'Sociology'})-->(:Author)-[:WRITES]->(p {year: 2020}),
      (:DomainConference {id: d.id, cid: p.cid}) RETURN DISTINCT p.title
  25:
    cypher: >-
      MATCH (a:Author)-[:WRITES]->()<--(:Domain {name: 'Computer Science'}) RETURN DISTINCT a.name

advising:
  26:
    cypher: >-
      MATCH (s:Student) RETURN left(toString(s.admit_term), 7) AS month, count(*) AS n ORDER BY n
      DESC LIMIT 1
  27:
    cypher: >-
      MATCH (s:Student) RETURN avg(duration.inDays(s.admit_term,
      s.predicted_graduation_semester).days) AS days
  28:
    cypher: >-
      MATCH (o:CourseOffering)-->(:Instructor) WHERE o.semester IN [1, 2] AND o.end_time <
      '13:00:00' AND o.thursday IS NOT NULL RETURN DISTINCT o.course_id
  29:
    cypher: >-
      MATCH (t:CourseTagCount) RETURN t.id, t.hilarious
  30:
    cypher: >-
      MATCH (c:Course)<--(:CourseOffering)-->(i:Instructor) RETURN i.name, avg(c.clarity_score)
  31:
    cypher: >-
      MATCH (o:CourseOffering) RETURN o.has_final_exam, count(*)
  32:
    cypher: >-
      MATCH (c:Course) RETURN c.department, count(*)
  33:
    cypher: >-
      MATCH (o:CourseOffering) RETURN o.semester, count(DISTINCT o.course_id)
  34:
    cypher: >-
      MATCH (c:Course) RETURN c.name, c.num_enrolled ORDER BY c.num_enrolled DESC LIMIT 1
  35:
    cypher: >-
      MATCH (t:CourseTagCount) RETURN t.id, t.participation ORDER BY t.participation DESC
    ordered: true
  36:
    cypher: >-
      MATCH (c:Course) RETURN c.id, c.num_enrolled ORDER BY c.num_enrolled DESC
    ordered: true
  37:
    cypher: >-
      MATCH (s:Student) RETURN s.id, s.total_credit ORDER BY s.total_credit DESC
    ordered: true
  38:
    cypher: >-
      MATCH (:CourseOffering)-->(i:Instructor) RETURN i.name, count(*) AS n ORDER BY n DESC LIMIT 1
  39:
    cypher: >-
      MATCH (c:Course) RETURN 1.0 * sum(CASE WHEN c.has_exams THEN c.num_enrolled END) / sum(CASE
      WHEN NOT c.has_exams THEN c.num_enrolled END) AS ratio
  40:
    cypher: >-
      MATCH (t:CourseTagCount) RETURN t.id, 1.0 * t.clear_grading / t.good_feedback AS ratio
  41:
    cypher: >-
      MATCH (o:CourseOffering)-->(c:Course) RETURN o.semester, 1.0 * sum(toInteger(c.has_projects))
      / sum(toInteger(c.has_exams)) AS ratio
  42:
    cypher: >-
      MATCH (c:Course) RETURN c.id, 1.0 * c.helpfulness_score / c.clarity_score AS ratio
  43:
    cypher: >-
      MATCH (c:Course) RETURN c.id, 1.0 * c.num_enrolled / c.num_reviews AS ratio
  44:
    cypher: >-
      MATCH (c:Course)<--(:StudentRecord)-->(:Student)-->(:Program {name: 'Computer Science'})
      RETURN DISTINCT c.name
  45:
    cypher: >-
      MATCH (o:CourseOffering)-->(c:Course) WHERE o.has_final_project AND o.has_final_exam RETURN
      DISTINCT c.name
  46:
    cypher: >-
      MATCH (r:StudentRecord)-->(:Course)<--(o:CourseOffering) WHERE o.has_final_project OR
      o.has_final_exam RETURN count(DISTINCT r.student_id)
  47:
    cypher: >-
      MATCH (s:Student)-->(p:Program) RETURN p.name, sum(s.total_credit)
  48:
    cypher: >-
      MATCH (s:Student)-->(p:Program) WHERE s.declare_major IS NOT NULL RETURN p.name, count(*)
  49:
    cypher: >-
      MATCH (s:Student) WHERE s.minor IS NOT NULL RETURN s.firstname, s.lastname ORDER BY s.lastname
    ordered: true
  50:
    cypher: >-
      MATCH (s:Student)-->(p:Program) WHERE toLower(p.name) = 'mathematics' RETURN avg(s.total_gpa)
  51:
    cypher: >-
      MATCH (c:Course) WHERE c.department CONTAINS 'Computer Science' RETURN c.name
  52:
    cypher: >-
      MATCH (c:Course {department: 'Computer Science'}) RETURN c.name, c.easiness_score
  53:
    cypher: >-
      MATCH (r:StudentRecord {how: 'in-person'}) WHERE r.grade IN ['A', 'C'] RETURN DISTINCT
      r.student_id

atis:
  54:
    cypher: >-
      MATCH (f:Flight) RETURN f.flight_number, (f.arrival_time - f.departure_time) / 60 AS minutes
      ORDER BY minutes LIMIT 1
  55:
    cypher: >-
      MATCH (f:Flight) RETURN avg(f.arrival_time - f.departure_time) / 60 - 34 AS minutes
  56:
    cypher: >-
      MATCH (f:Flight), (m:Month) WHERE m.id = datetime({epochSeconds: f.departure_time}).month
      RETURN m.month_name, count(*)
  57:
    cypher: >-
      MATCH (f:Flight) RETURN min(substring(toString(datetime({epochSeconds: f.departure_time})),
      11, 5)) AS earliest
  58:
    cypher: >-
      MATCH (f:Fare) RETURN f.fare_airline, sum(f.round_trip_cost)
  59:
    cypher: >-
      MATCH (f:Fare {from_airport: 'LAX', to_airport: 'ORD'}) RETURN f.fare_airline,
      avg(f.round_trip_cost) AS cost ORDER BY cost DESC
    ordered: true
  60:
    cypher: >-
      MATCH (f:Fare) RETURN f.from_airport, f.to_airport, avg(f.one_direction_cost)
  61:
    cypher: >-
      MATCH (f:FoodService) RETURN f.compartment, count(*) AS n ORDER BY n DESC
    ordered: true
  62:
    cypher: >-
      MATCH (a:Airport) RETURN a.airport_code, COUNT { (:Flight {connections:
      0})-[:HAS_FROM_AIRPORT]->(a) } AS n
  63:
    cypher: >-
      MATCH (f:Flight {to_airport: 'ORD'}) RETURN f.id, f.arrival_time - f.departure_time AS
      duration ORDER BY duration
    ordered: true
  64:
    cypher: >-
      MATCH (a:Airport) RETURN a.airport_name, a.minimum_connect_time ORDER BY
      a.minimum_connect_time
    ordered: true
  65:
    cypher: >-
      MATCH (a:Aircraft) RETURN a.aircraft_code ORDER BY a.pay_load DESC LIMIT 1
  66:
    cypher: >-
      MATCH (:Flight)-->(a:Airline) RETURN a.airline_name, count(*) AS n ORDER BY n DESC LIMIT 2
  67:
    cypher: >-
      MATCH (a:Aircraft) WHERE a.cruising_speed > 200 RETURN a.aircraft_code ORDER BY
      a.aircraft_code
    ordered: true
  68:
    cypher: >-
      MATCH (a:Aircraft) RETURN 1.0 * a.range_miles / a.pay_load AS ratio
  69:
    cypher: >-
      MATCH (f:Fare) RETURN f.id, 1.0 * f.one_direction_cost / f.round_trip_cost AS ratio
  70:
    cypher: >-
      MATCH (a:Aircraft) RETURN a.aircraft_code, 1.0 * a.capacity / a.range_miles AS ratio
  71:
    cypher: >-
      MATCH (f:Flight) RETURN f.airline_code, avg(toInteger(f.stops > 0)) AS share
  72:
    cypher: >-
      MATCH (a:Aircraft) RETURN a.manufacturer, avg(1.0 * a.cruising_speed / a.pay_load) AS ratio
  73:
    cypher: >-
      MATCH (f:Flight)-->(m:FoodService {compartment: 'First Class'}) RETURN f.id,
      m.meal_description
  74:
    cypher: >-
      MATCH (p:Airport)<--(:FlightStop)-->(:Flight)-->(a:Airline) WHERE p.airport_location CONTAINS
      'Dallas' RETURN DISTINCT a.airline_name
  75:
    cypher: >-
      MATCH (:Flight {from_airport: 'LAX', to_airport: 'ORD'})-->(a:Airline) RETURN DISTINCT
      a.airline_name
  76:
    cypher: >-
      MATCH (f:Flight {from_airport: 'ORD', to_airport: 'JFK'})-->(a:Airline) RETURN a.airline_name,
      f.stops ORDER BY f.stops
    ordered: true
  77:
    cypher: >-
      MATCH (a:Airline) WHERE NOT EXISTS { (f:Flight)-->(a) WHERE 'JFK' IN [f.from_airport,
      f.to_airport] OR f.stops > 0 } RETURN a.airline_name
  78:
    cypher: >-
      MATCH (a:Airport {airport_name: 'Orlando International Airport'}) RETURN a.state_code
  79:
    cypher: >-
      MATCH (f:Flight) WHERE f.flight_days CONTAINS 'mon' AND f.flight_days CONTAINS 'wed' RETURN
      f.flight_number
  80:
    cypher: >-
      MATCH (f:Fare {from_airport: 'JFK', to_airport: 'LAX'}) RETURN sum(f.round_trip_cost)
  81:
    cypher: >-
      MATCH (a:Airport {airport_code: 'JFK'}) RETURN a.minimum_connect_time
  82:
    cypher: >-
      MATCH (f:Flight)-->(:Fare {round_trip_required: 'Yes'}) RETURN count(DISTINCT f)

geography:
  83:
    cypher: >-
      MATCH (c:City) RETURN c.country_name, sum(c.population)
  84:
    cypher: >-
      MATCH (r:River) RETURN r.country_name, avg(r.length)
  85:
    cypher: >-
      MATCH (r:River) RETURN r.country_name, count(*)
  86:
    cypher: >-
      MATCH (m:Mountain) RETURN m.country_name, count(*)
  87:
    cypher: >-
      MATCH (l:Lake) RETURN l.state_name, count(*)
  88:
    cypher: >-
      MATCH (s:State) RETURN s.state_name, s.density ORDER BY s.density DESC
    ordered: true
  89:
    cypher: >-
      MATCH (l:Lake) RETURN l.lake_name, l.area ORDER BY l.area DESC
    ordered: true
  90:
    cypher: >-
      MATCH (c:City) RETURN c.city_name, c.population ORDER BY c.population DESC LIMIT 5
  91:
    cypher: >-
      MATCH (r:River) RETURN r.river_name, r.length ORDER BY r.length DESC
    ordered: true
  92:
    cypher: >-
      MATCH (m:Mountain) RETURN m.mountain_name, m.mountain_altitude ORDER BY m.mountain_altitude
      DESC
    ordered: true
  93:
    cypher: >-
      MATCH (s:State {country_name: 'United States'}), (c:State {state_name: 'California'}) RETURN
      1.0 * sum(s.population) / max(c.population) AS ratio
  94:
    cypher: >-
      MATCH (a:River {river_name: 'Mississippi'}), (b:River {river_name: 'Rhine'}) RETURN 1.0 *
      a.length / b.length AS ratio
  95:
    cypher: >-
      MATCH (a:Mountain {mountain_name: 'Mount Everest'}), (b:Mountain {mountain_name:
      'Dhaulagiri'}) RETURN 1.0 * a.mountain_altitude / b.mountain_altitude AS ratio
  96:
    cypher: >-
      MATCH (c:City)-->(s:State) RETURN c.city_name, 1.0 * c.population / s.population AS share
  97:
    cypher: >-
      MATCH (s:State) RETURN s.state_name, s.population / s.area AS density
  98:
    cypher: >-
      MATCH (l:Lake), (:River {country_name: l.country_name}) RETURN DISTINCT l.country_name
  99:
    cypher: >-
      MATCH (l:Lake), (b:BorderInfo {state_name: l.state_name}) WHERE l.lake_name CONTAINS 'Ontario'
      RETURN b.border
  100:
    cypher: >-
      MATCH (l:Lake)-->(s:State) WHERE l.lake_name STARTS WITH 'Lake' AND s.area > 1000 RETURN
      l.lake_name
  101:
    cypher: >-
      MATCH (h:Highlow)-->(s:State) RETURN s.state_name, h.highest_point, s.density
  102:
    cypher: >-
      MATCH (r:River) WHERE EXISTS { (:Lake {country_name: r.country_name}) } RETURN r.country_name,
      avg(r.length)
  103:
    cypher: >-
      MATCH (s:State) WHERE s.population < 100000 RETURN s.state_name
  104:
    cypher: >-
      MATCH (r:River) WHERE size(split(r.traverse, ',')) >= 3 RETURN r.river_name
  105:
    cypher: >-
      MATCH (l:Lake {state_name: 'Michigan'}) RETURN l.lake_name, l.area
  106:
    cypher: >-
      MATCH (m:Mountain {country_name: 'Nepal'}) RETURN m.mountain_name, m.mountain_altitude
  107:
    cypher: >-
      MATCH (c:City {country_name: 'United States'}) RETURN c.city_name, c.population

restaurants:
  108:
    cypher: >-
      MATCH (r:Restaurant) RETURN r.food_type, count(*)
  109:
    cypher: >-
      MATCH (r:Restaurant) RETURN r.city_name, count(*)
  110:
    cypher: >-
      MATCH (r:Restaurant) RETURN r.food_type, avg(r.rating)
  111:
    cypher: >-
      MATCH (r:Restaurant {food_type: 'Italian'}) RETURN r.city_name, count(*)
  112:
    cypher: >-
      MATCH (r:Restaurant) RETURN r.city_name, count(*) AS n ORDER BY n DESC
    ordered: true
  113:
    cypher: >-
      MATCH ()-[l:LOCATION]->() WITH l.street_name AS street, count(*) AS n RETURN street ORDER BY n
      DESC LIMIT 1
  114:
    cypher: >-
      MATCH (r:Restaurant) WHERE r.food_type = 'Italian' OR r.city_name = 'New York' RETURN r.name
      ORDER BY r.name
    ordered: true
  115:
    cypher: >-
      MATCH (r:Restaurant)-[:HAS_CITY_NAME]->(g) RETURN g.region, avg(r.rating) ORDER BY g.region
    ordered: true
  116:
    cypher: >-
      MATCH (r:Restaurant) RETURN r.name ORDER BY r.rating DESC LIMIT 3
  117:
    cypher: >-
      MATCH (r:Restaurant) RETURN r.name, r.rating ORDER BY r.rating DESC
    ordered: true
  118:
    cypher: >-
      MATCH (r:Restaurant) RETURN avg(toInteger(r.rating > 4.5)) AS ratio
  119:
    cypher: >-
      MATCH (r:Restaurant) RETURN 1.0 * sum(toInteger(r.rating > 4)) / sum(toInteger(r.rating < 4))
      AS ratio
  120:
    cypher: >-
      MATCH (r:Restaurant {city_name: 'New York'}) RETURN 1.0 * sum(toInteger(r.rating > 4)) /
      sum(toInteger(r.rating < 4)) AS ratio
  121:
    cypher: >-
      MATCH (r:Restaurant {city_name: 'San Francisco'}) WITH count(*) AS n,
      sum(toInteger(toLower(r.food_type) = 'vegan')) AS vegan RETURN 1.0 * vegan / (n - vegan) AS
      ratio
  122:
    cypher: >-
      MATCH (r:Restaurant {city_name: 'Los Angeles'}) RETURN avg(toInteger(r.food_type = 'Italian'))
      AS ratio
  123:
    cypher: >-
      MATCH (r:Restaurant) WITH r.city_name AS city, r.name AS name, count(*) AS n WHERE n > 1
      RETURN city, name, n
  124:
    cypher: >-
      MATCH (r:Restaurant {food_type: 'Mexican'}) RETURN r.city_name, avg(r.rating)
  125:
    cypher: >-
      MATCH (r:Restaurant)-[:HAS_CITY_NAME]->(g) RETURN g.region, avg(r.rating)
  126:
    cypher: >-
      MATCH (:Restaurant {food_type: 'Italian'})-[:HAS_CITY_NAME]->(g) RETURN g.region, count(*)
  127:
    cypher: >-
      MATCH (:Restaurant)-[:HAS_CITY_NAME]->(g) RETURN g.region, count(*)
  128:
    cypher: >-
      MATCH (r:Restaurant) WITH max(r.rating) AS best MATCH (r:Restaurant {rating: best}) RETURN
      DISTINCT r.city_name
  129:
    cypher: >-
      MATCH (r:Restaurant {city_name: 'New York'}) WHERE r.rating > 4 RETURN r.name, r.rating
  130:
    cypher: >-
      MATCH (r)-[:LOCATION {street_name: 'Market St'}]->({city_name: 'San Francisco'}) RETURN
      r.name, r.food_type
  131:
    cypher: >-
      MATCH (r:Restaurant {food_type: 'Italian'}) RETURN r.name
  132:
    cypher: >-
      MATCH (r:Restaurant {city_name: 'Los Angeles'}) WHERE r.rating > 4 RETURN r.name

scholar:
  133:
    cypher: >-
      MATCH (p:Paper) RETURN p.year, count(*)
  134:
    cypher: >-
      MATCH (p:Paper) RETURN p.year, count(*)
  135:
    cypher: >-
      MATCH (:Paper)-->(d:Dataset) RETURN d.id, count(*)
  136:
    cypher: >-
      MATCH (p:Paper)-->(:Keyphrase) RETURN p.id, count(*)
  137:
    cypher: >-
      MATCH (a:Author) WHERE COUNT { (a)<-[:WRITES]-() } > 2 RETURN count(*)
  138:
    cypher: >-
      MATCH (p:Paper)-->(:Author) RETURN p.id, count(*) AS n ORDER BY n DESC
    ordered: true
  139:
    cypher: >-
      MATCH (p:Paper)-->(:Keyphrase) RETURN p.id, count(*) ORDER BY p.id
    ordered: true
  140:
    cypher: >-
      MATCH (p:Paper {year: 2020}) RETURN p.title ORDER BY p.title
    ordered: true
  141:
    cypher: >-
      MATCH (j:Journal) RETURN j.journalname ORDER BY size(j.journalname)
    ordered: true
  142:
    cypher: >-
      MATCH (p)-[:CITE]->() RETURN p.id, count(*) AS n ORDER BY n DESC
    ordered: true
  143:
    cypher: >-
      MATCH (p:Paper)-->(:Keyphrase) WITH p, count(*) AS n RETURN 1.0 * sum(toInteger(n > 1)) /
      sum(toInteger(n = 1)) AS ratio
  144:
    cypher: >-
      MATCH (p:Paper) RETURN 1.0 * sum(toInteger(p.numcitedby >= 2)) / sum(toInteger(p.numcitedby <
      2)) AS ratio
  145:
    cypher: >-
      MATCH (p:Paper) RETURN avg(toInteger(p.year = 2020)) AS ratio
  146:
    cypher: >-
      MATCH (:Paper)-->(a:Author) WITH a, count(*) AS n RETURN 1.0 * sum(toInteger(n >= 3)) /
      sum(toInteger(n < 3)) AS ratio
  147:
    cypher: >-
      MATCH (p:Paper)-->(:Dataset) WITH p, count(*) AS n RETURN 1.0 * sum(toInteger(n > 1)) /
      sum(toInteger(n = 1)) AS ratio
  148:
    cypher: >-
      MATCH (p:Paper)-->(:Keyphrase {keyphrasename: 'Machine Learning'}) RETURN p.title
  149:
    cypher: >-
      MATCH (:Paper)-->(a:Author) RETURN a.authorname, count(*) AS n ORDER BY n DESC
    ordered: true
  150:
    cypher: >-
      MATCH (j:Journal)<--(:Paper)-->(k:Keyphrase) WHERE j.journalname CONTAINS 'IEEE Transactions'
      RETURN count(DISTINCT k)
  151:
    cypher: >-
      MATCH (:Paper)-->(j:Journal) RETURN j.journalname, count(*) ORDER BY j.journalname
    ordered: true
  152:
    cypher: >-
      MATCH ()-[:CITE]->(p)-->(:Dataset {datasetname: 'COVID-19 Research'}) RETURN p.id, count(*)
  153:
    cypher: >-
      MATCH (:Paper {id: 2})-->(v:Venue) RETURN v.venuename, COUNT { (:Paper)-->(v) } AS n
  154:
    cypher: >-
      MATCH (:Paper {title: 'The Effects of Climate Change on Agriculture'})-->(a:Author) RETURN
      a.authorname
  155:
    cypher: >-
      MATCH (:Paper {year: 2020})-->(j:Journal) WHERE toLower(j.journalname) = 'nature' RETURN
      count(*)
  156:
    cypher: >-
      MATCH (k:Keyphrase)<--(p:Paper)-->(:Journal {journalname: 'IEEE Transactions on Pattern
      Analysis and Machine Intelligence'}) WHERE toLower(k.keyphrasename) = 'machine learning'
      RETURN count(DISTINCT p)
  157:
    cypher: >-
      MATCH (a:Author)<--(:Paper {year: 2020})-->(j:Journal) WHERE toLower(j.journalname) CONTAINS
      'science' RETURN count(DISTINCT a)

yelp:
  158:
    cypher: >-
      MATCH (c:Checkin) WHERE c.day IN ['Thursday', 'Friday'] RETURN sum(c.count)
  159:
    cypher: >-
      WITH ['January', 'February', 'March', 'April', 'May', 'June', 'July', 'August', 'September',
      'October', 'November', 'December'] AS months UNWIND range(0, 11) AS i MATCH (a:Review {id: 3,
      month: months[i]}), (r:Review {month: months[i - 2]}) WHERE r.year = a.year - toInteger(i < 2)
      RETURN count(*)
  160:
    cypher: >-
      MATCH (t:Tip {year: 2021, month: 'May'}) RETURN t.text
  161:
    cypher: >-
      MATCH (r:Review {year: 2021}) WHERE r.month IN ['June', 'July', 'August', 'September',
      'October', 'November', 'December'] RETURN count(DISTINCT r.month)
  162:
    cypher: >-
      MATCH (n:Neighbourhood) RETURN n.neighbourhood_name, count(*) AS businesses ORDER BY
      businesses DESC
    ordered: true
  163:
    cypher: >-
      MATCH (c:Checkin {business_id: 'abc123'}) RETURN c.day, sum(c.count)
  164:
    cypher: >-
      MATCH (c:Checkin) RETURN c.business_id, sum(c.count)
  165:
    cypher: >-
      MATCH (r:Review)-->(b:Business {city: 'New York'}) RETURN b.name, avg(r.rating)
  166:
    cypher: >-
      MATCH (c:Checkin) RETURN c.day, sum(c.count)
  167:
    cypher: >-
      MATCH (r:Review)-->(b:Business {city: 'New York'}) RETURN b.name, avg(r.rating) AS rating
      ORDER BY rating DESC
    ordered: true
  168:
    cypher: >-
      MATCH (r:Review)-->(b:Business) WITH b, avg(r.rating) AS rating RETURN b.latitude, b.longitude
      ORDER BY rating DESC LIMIT 1
  169:
    cypher: >-
      MATCH (b:Business) RETURN b.name, b.review_count ORDER BY b.review_count DESC LIMIT 3
  170:
    cypher: >-
      MATCH (b:Business) RETURN b.name ORDER BY b.name
    ordered: true
  171:
    cypher: >-
      UNWIND ['January', 'February', 'March', 'April', 'May', 'June', 'July', 'August', 'September',
      'October', 'November', 'December'] AS month MATCH (:Review {year: 2021, month: month}) RETURN
      month, count(*)
    ordered: true
  172:
    cypher: >-
      MATCH (b:Business) WITH b.state AS state, count(*) AS n RETURN state, 1.0 * n / COUNT {
      (:Business) } AS ratio
  173:
    cypher: >-
      MATCH (b:Business {city: 'San Francisco'}) RETURN 1.0 * sum(b.is_open) / sum(1 - b.is_open) AS
      ratio
  174:
    cypher: >-
      MATCH (c:Checkin)-->(b:Business) WHERE b.name =~ 'Mark.s Bistro' WITH sum(c.count) AS n,
      sum(CASE WHEN c.day IN ['Saturday', 'Sunday'] THEN c.count END) AS weekend RETURN 1.0 *
      weekend / (n - weekend) AS ratio
    gold_flaw: >-
      The name is stored with a curly apostrophe and the gold looks for a straight one, so it finds
      no business and gives null.
    sql: >-
      WITH visits AS (SELECT c.count AS n, c.day IN ('Saturday', 'Sunday') AS weekend FROM checkin c
      JOIN business b USING (business_id) WHERE b.name = 'Mark’s Bistro') SELECT total(n * weekend)
      / total(n * (1 - weekend)) FROM visits
  175:
    cypher: >-
      RETURN 1.0 * COUNT { (:Business {state: 'CA'}) } / COUNT { (:Business {state: 'NY'}) } AS
      ratio
  176:
    cypher: >-
      MATCH (r:Review)-->(:Business)<--(c:Category) RETURN c.category_name, 1.0 *
      sum(toInteger(r.rating > 3)) / sum(toInteger(r.rating < 3)) AS ratio ORDER BY ratio IS NULL,
      ratio DESC
    ordered: true
  177:
    cypher: >-
      MATCH (u:User)<--(:Review)-->(:Business)<--(:Neighbourhood {neighbourhood_name: 'Downtown'})
      RETURN u.name, count(*)
  178:
    cypher: >-
      MATCH (c:Category)-->(b:Business {state: 'CA'}) RETURN c.category_name, sum(b.review_count)
  179:
    cypher: >-
      MATCH (c:Category)-->(b:Business) RETURN c.category_name, sum(b.review_count)
  180:
    cypher: >-
      MATCH (c:Checkin)-->(b:Business {state: 'CA'}) RETURN b.business_id, sum(c.count)
  181:
    cypher: >-
      MATCH (r:Review)-->(:Business)<--(c:Category) WITH c, avg(r.rating) AS rating WITH
      c.category_name AS category, avg(rating) AS rating RETURN category ORDER BY rating DESC LIMIT
      2
  182:
    cypher: >-
      MATCH (:Review {year: 2021})-->(:Business)<--(:Category {category_name: 'Cafe'}) RETURN
      count(*)
  183:
    cypher: >-
      MATCH (r:Review)-->(b:Business {city: 'San Francisco'}) WITH b, avg(r.rating) AS rating RETURN
      avg(rating)
  184:
    cypher: >-
      MATCH (r:Review {year: 2021}) RETURN r.business_id, count(*)
  185:
    cypher: >-
      MATCH (:Review {year: 2021, month: 'April'})-->(:User {name: 'Sarah Williams'}) RETURN
      count(*)
  186:
    cypher: >-
      MATCH (c:Checkin {day: 'Monday'})-->(:Business {state: 'CA'}) RETURN sum(c.count)
