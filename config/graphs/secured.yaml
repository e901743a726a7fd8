# Part of the demo's data, behind tokens. docs/security.md walks through it.
name: secured
description: The demo's groups, projects, merge requests and findings, each caller seeing their own.
tables_from: demo

security:
  jwt: {issuer: https://id.example.com, audience: gkg, secret_env: GKG_JWT_SECRET}
  authorizer: {policy: secured-policy.yaml}

graph_schema:
  nodes:
    - label: User
      table: users
      node_id: id
      access: {public: true}
      property_mappings: {username: username, name: name, email: email}
      property_info:
        email: {admin_only: true}

    - label: Group
      table: groups
      node_id: id
      access: {path_column: traversal_path, required_role: guest}
      property_mappings: {name: name, traversal_path: traversal_path}

    - label: Project
      table: projects
      node_id: id
      access: {path_column: traversal_path, ability: read_project}
      property_mappings: {name: name, full_path: full_path, traversal_path: traversal_path}

    - label: MergeRequest
      table: merge_requests
      node_id: id
      access: {path_column: traversal_path}
      property_mappings: {iid: iid, title: title, state: state, created_at: created_at}
      property_info:
        state: {enum: [opened, merged, closed, locked]}

    - label: Vulnerability
      table: vulnerabilities
      node_id: id
      access: {path_column: traversal_path, required_role: maintainer}
      property_mappings: {title: title, severity: severity, state: state}

  # An edge is hidden when either of its ends is, so none of these needs an `access` of its own.
  edges:
    - {type: CONTAINS, from_node: Group, to_node: Group, table: groups, from_id: parent_id, to_id: id}
    - {type: CONTAINS, from_node: Group, to_node: Project, table: projects, from_id: group_id, to_id: id}
    - {type: MEMBER_OF, from_node: User, to_node: Project, table: project_members, from_id: user_id, to_id: project_id}
    - {type: AUTHORED, from_node: User, to_node: MergeRequest, table: merge_requests, from_id: author_id, to_id: id}
    - {type: IN_PROJECT, from_node: MergeRequest, to_node: Project, table: merge_requests, from_id: id, to_id: project_id}
    - {type: IN_PROJECT, from_node: Vulnerability, to_node: Project, table: vulnerabilities, from_id: id, to_id: project_id}
    - {type: FIXES, from_node: MergeRequest, to_node: Vulnerability, table: merge_request_fixes, from_id: merge_request_id, to_id: vulnerability_id}
