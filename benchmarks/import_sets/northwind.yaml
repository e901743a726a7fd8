about: A food wholesaler's orders, as CSV files with NULL for null
credit: Microsoft's Northwind sample, dumped to CSV by shayden
licence: none stated for this copy of the data
repository: https://github.com/graphql-compose/graphql-compose-examples
commit: 8677f359f35a70d4a52c42b07cc30931ba78208f
files: examples/northwind/data/csv/*.csv
references_from: model-labelled

csv_options: nullstr = 'NULL'

references:
  - employee_territories.employeeID -> employees.employeeID
  - employee_territories.territoryID -> territories.territoryID
  - employees.reportsTo -> employees.employeeID
  - order_details.orderID -> orders.orderID
  - order_details.productID -> products.productID
  - orders.customerID -> customers.customerID
  - orders.employeeID -> employees.employeeID
  - orders.shipVia -> shippers.shipperID
  - products.supplierID -> suppliers.supplierID
  - products.categoryID -> categories.categoryID
  - territories.regionID -> regions.regionID
either_way:
  - orders.shipName -> customers.companyName

questions:
  - ask: How many orders did each shipper carry?
    sql: SELECT companyName, count(*) FROM orders JOIN shippers ON shipperID = shipVia GROUP BY 1
    cypher: >-
      MATCH (:Order)--(s:Shipper) RETURN s.company_name, count(*)
  - ask: How many units were sold in each category?
    sql: >-
      SELECT categoryName, sum(quantity) FROM order_details JOIN products USING (productID)
      JOIN categories USING (categoryID) GROUP BY 1
    cypher: >-
      MATCH (:Order)-[line]-(:Product)--(c:Category) RETURN c.category_name, sum(line.quantity)
  - ask: How many orders were shipped late by those who report to Fuller?
    sql: >-
      SELECT count(*) FROM orders JOIN employees e USING (employeeID) JOIN employees m ON m.employeeID = e.reportsTo
      WHERE m.lastName = 'Fuller' AND shippedDate > requiredDate
    cypher: >-
      MATCH (o:Order)--(:Employee)-[:REPORTS_TO]->(:Employee {last_name: 'Fuller'}) WHERE o.shipped_date >
      o.required_date RETURN count(*)
