name: server-faults
graph_schema:
  nodes:
    - {label: Ticket, table: tickets, node_id: id, default_columns: [state, owner], property_mappings: {state: state, owner: owner, size: size}}
    - {label: Task, table: tasks, node_id: id}
    - {label: User, table: things, label_column: kind, node_id: id, property_mappings: {name: name}}
    - {label: Post, table: things, label_column: kind, node_id: id, property_mappings: {title: name}}
    - {label: Account, table: accounts, node_id: [bank, code], property_mappings: {name: name}}
    - {label: Lot, table: lots, node_id: id, property_mappings: {price: price}}
  edges:
    - {type: WORTH, table: lots, filter: id = 1, from_node: Lot, to_node: Lot, from_id: id, to_id: id, property_mappings: {amount: price}}
    - {type: WORTH, table: lots, filter: id = 2, from_node: Lot, to_node: Lot, from_id: id, to_id: id, property_mappings: {amount: units}}
    - {type: BLOCKS, table: blocks, from_node: Ticket, to_node: Ticket, from_id: a, to_id: b, property_mappings: {days: days}}
    - {type: PART_OF, table: tasks, from_node: Task, to_node: Ticket, from_id: id, to_id: ticket_id}
    - {type: PAID, table: payments, from_node: Account, to_node: Account, from_id: [a_bank, a_code], to_id: [b_bank, b_code]}
    - polymorphic: true
      table: acts
      type_column: verb
      type_values: [WROTE, LIKES]
      from_id: a
      from_label_column: a_kind
      from_label_values: [User, Post]
      to_id: b
      to_label_column: b_kind
      to_label_values: [User, Post]
