name: company
graph_schema:
  nodes:
    - label: Person
      table: people
      node_id: person_id
      default_columns: [name]
      property_mappings: {name: name, age: age, height: height, born: born, seen: seen, role: role, tags: tags}
    - {label: Team, table: teams, node_id: code, property_mappings: {name: name, budget: budget}}
    - {label: Order, table: orders, node_id: [shop, number], property_mappings: {total: total}}
  edges:
    - {type: MEMBER_OF, table: people, from_node: Person, to_node: Team, from_id: person_id, to_id: team}
    - {type: REPORTS_TO, table: people, from_node: Person, to_node: Person, from_id: person_id, to_id: boss}
    - {type: KNOWS, table: knows, from_node: Person, to_node: Person, from_id: a, to_id: b, property_mappings: {since: since}}
    - {type: PLACED, table: orders, from_node: Person, to_node: Order, from_id: buyer, to_id: [shop, number]}
    - type: BILLED_TO
      table: lines
      from_node: Order
      to_node: Team
      from_id: [shop, number]
      to_id: team
      edge_id: line
      property_mappings: {quantity: quantity}
