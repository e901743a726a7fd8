# The built-in ontology of software work. It names no source: an importer fills its tables.
#
# The names of the tables and columns are a stored format. Add to them, but never rename one.
# Every key is an Int64 in the column `id`. A `traversal_path` lists the ids of the organization,
# the groups and the project that hold a row, outermost first: "1/20/21/101/".
name: sdlc
version: 1.0.0
description: Software work, from plans and code review to pipelines and source files.

graph_schema:
  nodes:
    - label: User
      table: users
      node_id: id
      domain: core
      description: A person or bot
      label_field: username
      default_columns: [username, name, state]
      style: {color: "#2563eb", size: 32}
      property_mappings:
        username: username
        name: name
        email: email
        state: state
        bot: bot
        created_at: created_at
      property_info:
        state:
          enum: [active, blocked, deactivated, banned, ldap_blocked, blocked_pending_approval]

    - label: Group
      table: groups
      node_id: id
      domain: core
      description: A team or department
      label_field: name
      default_columns: [name, full_path, visibility_level]
      style: {color: "#7c3aed", size: 44}
      property_mappings:
        name: name
        full_path: full_path
        description: description
        visibility_level: visibility_level
        created_at: created_at
        traversal_path: traversal_path
      property_info:
        visibility_level: {enum: [private, internal, public]}

    - label: Project
      table: projects
      node_id: id
      domain: core
      description: A repository
      label_field: name
      default_columns: [name, full_path, visibility_level]
      style: {color: "#059669", size: 40}
      property_mappings:
        name: name
        full_path: full_path
        description: description
        visibility_level: visibility_level
        archived: archived
        star_count: star_count
        created_at: created_at
        last_activity_at: last_activity_at
        traversal_path: traversal_path
      property_info:
        visibility_level: {enum: [private, internal, public]}

    - label: Note
      table: notes
      node_id: id
      domain: core
      description: A comment
      label_field: body
      default_columns: [body, created_at]
      style: {color: "#94a3b8", size: 16}
      property_mappings:
        body: body
        system: system
        internal: internal
        created_at: created_at
        traversal_path: traversal_path

    - label: MergeRequest
      table: merge_requests
      node_id: id
      domain: code_review
      description: A proposed change
      label_field: title
      default_columns: [iid, title, state, created_at]
      style: {color: "#ea580c", size: 26}
      property_mappings:
        iid: iid
        title: title
        description: description
        state: state
        draft: draft
        source_branch: source_branch
        target_branch: target_branch
        added_lines: added_lines
        removed_lines: removed_lines
        created_at: created_at
        updated_at: updated_at
        merged_at: merged_at
        closed_at: closed_at
        traversal_path: traversal_path
      property_info:
        iid: {description: number in its project}
        state: {enum: [opened, merged, closed, locked]}

    - label: WorkItem
      table: work_items
      node_id: id
      domain: plan
      description: An issue, task or incident
      label_field: title
      default_columns: [iid, title, state, created_at]
      style: {color: "#ca8a04", size: 26}
      property_mappings:
        iid: iid
        title: title
        description: description
        state: state
        issue_type: issue_type
        confidential: confidential
        weight: weight
        due_date: due_date
        created_at: created_at
        updated_at: updated_at
        closed_at: closed_at
        traversal_path: traversal_path
      property_info:
        state: {enum: [opened, closed]}
        issue_type: {examples: [issue, task, incident]}

    - label: Label
      table: labels
      node_id: id
      domain: plan
      description: A tag in one project or group; names repeat, so group by name
      label_field: name
      default_columns: [name]
      style: {color: "#db2777", size: 18}
      property_mappings:
        name: name
        description: description
        traversal_path: traversal_path
      property_info:
        name: {examples: [bug, feature]}

    - label: Milestone
      table: milestones
      node_id: id
      domain: plan
      description: A release or period in one project or group
      label_field: title
      default_columns: [title, state, due_date]
      style: {color: "#a16207", size: 24}
      property_mappings:
        title: title
        state: state
        start_date: start_date
        due_date: due_date
        traversal_path: traversal_path
      property_info:
        state: {enum: [active, closed]}

    - label: Pipeline
      table: pipelines
      node_id: id
      domain: ci
      description: A CI run
      label_field: ref
      default_columns: [ref, status, created_at]
      style: {color: "#0891b2", size: 22}
      property_mappings:
        iid: iid
        ref: ref
        sha: sha
        status: status
        source: source
        duration: duration
        created_at: created_at
        finished_at: finished_at
        traversal_path: traversal_path
      property_info:
        status: &ci_status
          enum: [success, failed, running, pending, canceled, skipped, manual, created, scheduled,
                 preparing, canceling, waiting_for_resource, waiting_for_callback]
        source: {examples: [push, merge_request_event, schedule]}
        duration: {description: seconds}

    - label: Job
      table: jobs
      node_id: id
      domain: ci
      description: A step of a pipeline
      label_field: name
      default_columns: [name, stage, status, duration]
      style: {color: "#22d3ee", size: 16}
      property_mappings:
        name: name
        stage: stage
        status: status
        failure_reason: failure_reason
        duration: duration
        created_at: created_at
        finished_at: finished_at
        traversal_path: traversal_path
      property_info:
        stage: {examples: [build, test, deploy]}
        status: *ci_status
        duration: {description: seconds}

    - label: Vulnerability
      table: vulnerabilities
      node_id: id
      domain: security
      description: A security finding
      label_field: title
      default_columns: [title, severity, state]
      style: {color: "#dc2626", size: 26}
      property_mappings:
        title: title
        description: description
        severity: severity
        state: state
        report_type: report_type
        created_at: created_at
        resolved_at: resolved_at
        traversal_path: traversal_path
      property_info:
        severity: {enum: [critical, high, medium, low, info, unknown]}
        state: {enum: [detected, confirmed, resolved, dismissed]}
        report_type: {examples: [sast, dependency_scanning]}

    - label: Commit
      table: commits
      node_id: id
      domain: source_code
      description: A git commit
      label_field: title
      default_columns: [short_id, title, authored_date]
      style: {color: "#475569", size: 18}
      property_mappings:
        sha: sha
        short_id: "substring(sha, 1, 8)"
        title: title
        message: message
        authored_date: authored_date
        committed_date: committed_date
        traversal_path: traversal_path

    - label: Directory
      table: directories
      node_id: id
      domain: source_code
      description: A folder
      label_field: path
      default_columns: [path]
      style: {color: "#65a30d", size: 22}
      property_mappings:
        path: path
        name: name
        traversal_path: traversal_path

    - label: File
      table: files
      node_id: id
      domain: source_code
      description: A source file; paths repeat across projects
      label_field: path
      default_columns: [path, language]
      style: {color: "#84cc16", size: 18}
      property_mappings:
        path: path
        name: name
        language: language
        traversal_path: traversal_path
      property_info:
        language: {examples: [python, go, markdown]}

  edges:
    - {type: AUTHORED, from_node: User, to_node: MergeRequest, table: merge_requests, from_id: author_id, to_id: id}
    - {type: AUTHORED, from_node: User, to_node: WorkItem, table: work_items, from_id: author_id, to_id: id}
    - {type: AUTHORED, from_node: User, to_node: Note, table: notes, from_id: author_id, to_id: id}
    - {type: AUTHORED, from_node: User, to_node: Commit, table: commits, from_id: author_id, to_id: id}

    - type: MEMBER_OF
      from_node: User
      to_node: Group
      table: group_members
      from_id: user_id
      to_id: group_id
      description: direct, not inherited
      property_mappings: {access_level: access_level}
      property_info: &access
        access_level: {description: "10 guest, 20 reporter, 30 developer, 40 maintainer, 50 owner"}
    - type: MEMBER_OF
      from_node: User
      to_node: Project
      table: project_members
      from_id: user_id
      to_id: project_id
      description: direct, not inherited
      property_mappings: {access_level: access_level}
      property_info: *access

    - {type: CONTAINS, from_node: Group, to_node: Group, table: groups, from_id: parent_id, to_id: id}
    - {type: CONTAINS, from_node: Group, to_node: Project, table: projects, from_id: group_id, to_id: id}
    # A project holds every one of its directories and files; a directory holds only its children.
    - {type: CONTAINS, from_node: Project, to_node: Directory, table: directories, from_id: project_id, to_id: id}
    - {type: CONTAINS, from_node: Project, to_node: File, table: files, from_id: project_id, to_id: id}
    - {type: CONTAINS, from_node: Project, to_node: Note, table: notes, from_id: project_id, to_id: id}
    - {type: CONTAINS, from_node: Directory, to_node: Directory, table: directories, from_id: parent_id, to_id: id}
    - {type: CONTAINS, from_node: Directory, to_node: File, table: files, from_id: directory_id, to_id: id}

    - {type: IN_PROJECT, from_node: MergeRequest, to_node: Project, table: merge_requests, from_id: id, to_id: project_id}
    - {type: IN_PROJECT, from_node: WorkItem, to_node: Project, table: work_items, from_id: id, to_id: project_id}
    - {type: IN_PROJECT, from_node: Label, to_node: Project, table: labels, from_id: id, to_id: project_id}
    - {type: IN_PROJECT, from_node: Milestone, to_node: Project, table: milestones, from_id: id, to_id: project_id}
    - {type: IN_PROJECT, from_node: Pipeline, to_node: Project, table: pipelines, from_id: id, to_id: project_id}
    - {type: IN_PROJECT, from_node: Job, to_node: Project, table: jobs, from_id: id, to_id: project_id}
    - {type: IN_PROJECT, from_node: Vulnerability, to_node: Project, table: vulnerabilities, from_id: id, to_id: project_id}
    - {type: IN_PROJECT, from_node: Commit, to_node: Project, table: commits, from_id: id, to_id: project_id}

    - {type: REVIEWER, from_node: User, to_node: MergeRequest, table: merge_request_reviewers, from_id: user_id, to_id: merge_request_id}
    - {type: APPROVED, from_node: User, to_node: MergeRequest, table: merge_request_approvals, from_id: user_id, to_id: merge_request_id}
    - {type: MERGED, from_node: User, to_node: MergeRequest, table: merge_requests, from_id: merge_user_id, to_id: id}
    - {type: ASSIGNED, from_node: User, to_node: MergeRequest, table: merge_request_assignees, from_id: user_id, to_id: merge_request_id}
    - {type: ASSIGNED, from_node: User, to_node: WorkItem, table: work_item_assignees, from_id: user_id, to_id: work_item_id}

    - {type: HAS_NOTE, from_node: MergeRequest, to_node: Note, table: notes, from_id: merge_request_id, to_id: id}
    - {type: HAS_NOTE, from_node: WorkItem, to_node: Note, table: notes, from_id: work_item_id, to_id: id}
    - {type: HAS_LABEL, from_node: MergeRequest, to_node: Label, table: merge_request_labels, from_id: merge_request_id, to_id: label_id}
    - {type: HAS_LABEL, from_node: WorkItem, to_node: Label, table: work_item_labels, from_id: work_item_id, to_id: label_id}
    - {type: IN_MILESTONE, from_node: MergeRequest, to_node: Milestone, table: merge_requests, from_id: id, to_id: milestone_id}
    - {type: IN_MILESTONE, from_node: WorkItem, to_node: Milestone, table: work_items, from_id: id, to_id: milestone_id}

    - {type: CLOSES, from_node: MergeRequest, to_node: WorkItem, table: merge_request_closes, from_id: merge_request_id, to_id: work_item_id}
    - {type: FIXES, from_node: MergeRequest, to_node: Vulnerability, table: merge_request_fixes, from_id: merge_request_id, to_id: vulnerability_id}
    - {type: HAS_COMMIT, from_node: MergeRequest, to_node: Commit, table: merge_request_commits, from_id: merge_request_id, to_id: commit_id}

    - {type: TRIGGERED, from_node: User, to_node: Pipeline, table: pipelines, from_id: user_id, to_id: id}
    - {type: TRIGGERED, from_node: MergeRequest, to_node: Pipeline, table: pipelines, from_id: merge_request_id, to_id: id}
    - {type: HAS_JOB, from_node: Pipeline, to_node: Job, table: jobs, from_id: pipeline_id, to_id: id}

    - type: PARENT
      from_node: Commit
      to_node: Commit
      table: commit_parents
      from_id: commit_id
      to_id: parent_id
      description: child to parent
    - type: CHANGED
      from_node: Commit
      to_node: File
      table: commit_changes
      from_id: commit_id
      to_id: file_id
      property_mappings: {added_lines: added_lines, removed_lines: removed_lines}
