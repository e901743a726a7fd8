# What `import git` adds to the built-in ontology when it reads the code.
nodes:
  - label: Definition
    table: definitions
    node_id: id
    domain: source_code
    description: A function, method, class or test at the last commit
    label_field: qualified_name
    default_columns: [qualified_name, kind, path, line]
    style: {color: "#0ea5e9", size: 18}
    property_mappings:
      name: name
      qualified_name: qualified_name
      kind: kind
      path: path
      line: line
      end_line: end_line
      signature: signature
      is_test: is_test
      unresolved_calls: unresolved_calls
      traversal_path: traversal_path
    property_info:
      kind: {examples: [function]}
      is_test: {description: in test code}
      unresolved_calls:
        description: >-
          its calls that have no CALLS edge: to libraries, or of unknown target. So finding no
          callers of something is no proof that it has none
edges:
  - {type: DEFINES, from_node: File, to_node: Definition, table: definitions, from_id: file_id, to_id: id, description: top level only}
  - {type: DEFINES, from_node: Definition, to_node: Definition, table: definitions, from_id: parent_id, to_id: id}
  - {type: IMPORTS, from_node: File, to_node: File, table: file_imports, from_id: file_id, to_id: imported_id}
  - type: CALLS
    from_node: Definition
    to_node: Definition
    table: calls
    from_id: caller_id
    to_id: callee_id
    description: one for each call; making an object calls its class
    property_mappings: {line: line}
  - type: CALLS
    from_node: File
    to_node: Definition
    table: file_calls
    from_id: caller_id
    to_id: callee_id
    description: from outside any definition
    property_mappings: {line: line}
  - {type: EXTENDS, from_node: Definition, to_node: Definition, table: bases, from_id: definition_id, to_id: base_id}
  - type: WROTE
    from_node: Commit
    to_node: Definition
    table: blamed_lines
    from_id: commit_id
    to_id: definition_id
    description: by git blame; a class's lines include its methods'
    property_mappings: {lines: lines}
