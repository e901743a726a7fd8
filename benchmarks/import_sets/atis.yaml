about: Flights and fares
half: held out
credit: Defog, github.com/defog-ai/defog-data
licence: Apache-2.0
files: atis.sqlite, converted from its PostgreSQL dump
references_from: model-labelled, with the joins of the gold SQL as evidence
references:
  - airport.state_code -> state.state_code
  - city.state_code -> state.state_code
  - airport.time_zone_code -> time_zone.time_zone_code
  - city.time_zone_code -> time_zone.time_zone_code
  - airport_service.city_code -> city.city_code
  - ground_service.city_code -> city.city_code
  - airport_service.airport_code -> airport.airport_code
  - ground_service.airport_code -> airport.airport_code
  - fare.from_airport -> airport.airport_code
  - fare.to_airport -> airport.airport_code
  - flight.from_airport -> airport.airport_code
  - flight.to_airport -> airport.airport_code
  - flight_stop.stop_airport -> airport.airport_code
  - dual_carrier.main_airline -> airline.airline_code
  - dual_carrier.dual_airline -> airline.airline_code
  - fare.fare_airline -> airline.airline_code
  - flight.airline_code -> airline.airline_code
  - flight_stop.arrival_airline -> airline.airline_code
  - flight_stop.departure_airline -> airline.airline_code
  - equipment_sequence.aircraft_code -> aircraft.aircraft_code
  - fare.fare_basis_code -> fare_basis.fare_basis_code
  - fare_basis.booking_class -> class_of_service.booking_class
  - flight.aircraft_code_sequence -> equipment_sequence.aircraft_code_sequence
  - flight.meal_code -> food_service.meal_code
  - flight_fare.flight_id -> flight.flight_id
  - flight_leg.flight_id -> flight.flight_id
  - flight_leg.leg_flight -> flight.flight_id
  - flight_stop.flight_id -> flight.flight_id
  - flight_fare.fare_id -> fare.fare_id
either_way:
  - fare.restriction_code -> restriction
  - fare_basis.class_type -> compartment_class
  - food_service.compartment -> compartment_class
  - fare_basis.booking_class -> compartment_class
  - flight_stop.stop_days -> days
  - flight.flight_days -> days
  - fare_basis.basis_days -> days
  - fare_basis.fare_basis_code -> code_description
  - fare.fare_basis_code -> code_description
  - class_of_service.booking_class|class_description -> compartment_class
  - compartment_class.compartment|class_type -> class_of_service
  - fare_basis.class_type -> class_of_service
  - food_service.compartment -> class_of_service
  - airport.airport_location -> city.city_name
  - flight_stop.arrival_flight_number|departure_flight_number -> flight
questions:
  - ask: How many flights has each airline?
    sql: SELECT airline_name, count(*) FROM flight JOIN airline USING (airline_code) GROUP BY 1
    cypher: >-
      MATCH (:Flight)-[:HAS_AIRLINE]->(a:Airline) RETURN a.airline_name, count(*)
  - ask: How many flights leave each airport?
    sql: SELECT airport_name, count(*) FROM flight JOIN airport ON airport_code = from_airport GROUP BY 1
    cypher: >-
      MATCH (:Flight)-[:FROM_AIRPORT]->(a:Airport) RETURN a.airport_name, count(*)
  - ask: What is the cheapest one-way fare of each airline?
    sql: SELECT airline_name, min(one_direction_cost) FROM fare JOIN airline ON airline_code = fare_airline GROUP BY 1
    cypher: >-
      MATCH (f:Fare)-[:HAS_FARE_AIRLINE]->(a:Airline) RETURN a.airline_name, min(f.one_direction_cost)
