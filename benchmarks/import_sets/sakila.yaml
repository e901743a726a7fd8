about: A DVD rental chain, as CSV files from PostgreSQL, with payments in monthly files of which two are empty
credit: Mike Hillyer of MySQL AB, ported by DB Software Laboratory
licence: BSD
repository: https://github.com/ivanceras/sakila
commit: 2b3b3a2ae62fc158d0b6e5254d0c1296ccd8d083
files: csv-sakila-db/*.csv
references_from: the foreign keys in postgres-sakila-db/postgres-sakila-schema.sql

tables:
  payment: {sql: "FROM read_csv('payment*.csv', types = {amount: 'DECIMAL(9, 2)'})", file: "payment*.csv"}

references:
  - address.city_id -> city.city_id
  - city.country_id -> country.country_id
  - customer.address_id -> address.address_id
  - customer.store_id -> store.store_id
  - film.language_id -> language.language_id
  - film_actor.actor_id -> actor.actor_id
  - film_actor.film_id -> film.film_id
  - film_category.category_id -> category.category_id
  - film_category.film_id -> film.film_id
  - inventory.film_id -> film.film_id
  - inventory.store_id -> store.store_id
  - payment.customer_id -> customer.customer_id
  - payment.rental_id -> rental.rental_id
  - payment.staff_id -> staff.staff_id
  - rental.customer_id -> customer.customer_id
  - rental.inventory_id -> inventory.inventory_id
  - rental.staff_id -> staff.staff_id
  - staff.address_id -> address.address_id
  - staff.store_id -> store.store_id
  - store.address_id -> address.address_id
  - store.manager_staff_id -> staff.staff_id
either_way:
  - film.original_language_id -> language.language_id  # declared, but always null

questions:
  - ask: Which three customers paid the most?
    sql: >-
      SELECT email, sum(amount) FROM payment JOIN customer USING (customer_id)
      GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT 3
    cypher: >-
      MATCH (p:Payment)--(c:Customer) RETURN c.email, sum(p.amount) AS n ORDER BY n DESC, c.email LIMIT 3
  - ask: Which three categories were rented most often?
    sql: >-
      SELECT name, count(*) FROM rental JOIN inventory USING (inventory_id) JOIN film_category USING (film_id)
      JOIN category USING (category_id) GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT 3
    cypher: >-
      MATCH (:Rental)--(:Inventory)--(:Film)--(c:Category) RETURN c.name, count(*) AS n ORDER BY n DESC, c.name LIMIT 3
  - ask: How many active customers live in India?
    sql: >-
      SELECT count(*) FROM customer JOIN address USING (address_id) JOIN city USING (city_id)
      JOIN country USING (country_id) WHERE country = 'India' AND active = 1
    cypher: >-
      MATCH (c:Customer {active: 1})--(:Address)--(:City)--(:Country {country: 'India'}) RETURN count(*)
