name: faults
graph_schema:
  nodes:
    - {label: User, table: users, source: users.csv, node_id: id, default_columns: [name], property_mappings: {name: name, city: city}}
    - {label: Order, table: orders, source: orders.csv, node_id: id, default_columns: [total], property_mappings: {total: total, placed_at: placed_at}}
    - {label: Item, table: items, source: items.csv, node_id: id}
    - {label: Post, table: posts, source: posts.csv, node_id: id, property_mappings: {title: title}}
    - {label: Stop, table: stops, source: stops.csv, node_id: id}
    - {label: Page, table: pages, source: pages.csv, node_id: id}
    - {label: Word, table: words, source: words.csv, node_id: id, property_mappings: {text: text}}
    - {label: Big, table: bigs, source: bigs.csv, node_id: id}
    - {label: Code, table: codes, source: codes.csv, node_id: code, property_mappings: {zip: zip, label: label}}
    - {label: Seat, table: seats, source: seats.csv, node_id: [line, letter]}
    - {label: Reading, table: readings, source: readings.csv, node_id: id, default_columns: [seen], property_mappings: {ms: ms, amount: amount, seen: seen, ratio: a / b}}
  edges:
    - {type: REPORTS_TO, table: users, from_node: User, to_node: User, from_id: id, to_id: manager_id}
    - {type: PLACED, table: orders, from_node: User, to_node: Order, from_id: user_id, to_id: id}
    - {type: HOLDS, table: items, from_node: Order, to_node: Item, from_id: order_id, to_id: id}
    - {type: WROTE, table: acts, source: acts.csv, filter: "verb = 'wrote'", from_node: User, to_node: Post, from_id: a, to_id: b}
    - {type: FOLLOWS, table: acts, filter: "verb = 'follows'", from_node: User, to_node: User, from_id: a, to_id: b}
    - {type: BUS, table: buses, source: buses.csv, from_node: Stop, to_node: Stop, from_id: a, to_id: b, property_mappings: {at: at}}
    - {type: LINKS, table: links, source: links.csv, from_node: Page, to_node: Page, from_id: a, to_id: b}
    - {type: NEXT, table: bigs, from_node: Big, to_node: Big, from_id: id, to_id: next}
    - {type: BOOKED, table: seats, from_node: User, to_node: Seat, from_id: user_id, to_id: [line, letter]}
