default_schema: harbour
schemas:
  - name: harbour
    version: "1.0"
    description: Ships, ports and crews.
    graph_schema:
      nodes:
        - label: Ship
          database: sea
          table: ships
          node_id: [flag, number]
          property_mappings: {name: "upper(name)", built: built}
          property_types: {built: Date}
          filter: sunk = 0
          use_final: true
          view_parameters: [tenant_id]
        - label: Sailor
          database: sea
          table: people
          id_column: person_id
          label_column: kind
          label_value: sailor
          auto_discover_columns: true
          exclude_columns: [_version]
          naming_convention: camelCase
        - label: Port
          database: sea
          table: voyages
          node_id: code
          is_denormalized: true
          property_mappings: {}
          from_node_properties: {code: from.code, depth: from_depth}
          to_node_properties: {code: to.code, depth: to_depth}
        - label: Port
          database: sea
          table: ferries
          node_id: code
          from_properties: {code: start}
          to_properties: {code: end}
      edges:
        - type: SAILED
          database: sea
          table: voyages
          from_node: Port
          to_node: Port
          from_id: from.code
          to_id: to.code
          edge_id: [voyage, day]
          constraints: from.depth <= to.depth
        - polymorphic: true
          database: sea
          table: events
          type_column: kind
          type_values: [VISITED, HAILED]
          from_id: [flag, number]
          from_label_column: actor_kind
          from_label_values: [Ship]
          to_id: target
          to_label_column: target_kind
          to_label_values: [$any]
          edge_id: event_id
  - name: older
    graph_schema:
      nodes:
        Port: {database: sea, table: ports, id_column: code}
      relationships:
        NEAR: {database: sea, table: near, from_node: Port, to_node: Port, from_column: a, to_column: b}
