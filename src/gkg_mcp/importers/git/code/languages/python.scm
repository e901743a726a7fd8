(function_definition name: (identifier) @name) @definition.function
(class_definition name: (identifier) @name) @definition.class
(class_definition superclasses: (argument_list [(identifier) (attribute) (subscript)] @base))
[(lambda) (list_comprehension) (set_comprehension) (dictionary_comprehension)
 (generator_expression)] @scope

(parameters . (identifier) @self (#eq? @self "self"))
(parameters . (identifier) @class (#eq? @class "cls"))
(parameters [(identifier) (list_splat_pattern) (dictionary_splat_pattern)] @binding)
(lambda_parameters [(identifier) (list_splat_pattern) (dictionary_splat_pattern)] @binding)
(default_parameter name: (_) @binding)
(typed_parameter . (_) @binding type: (_) @type)
(typed_default_parameter name: (_) @binding type: (_) @type)
(function_definition return_type: (_) @returns)
(return_statement (_) @return)

(assignment left: (_) @binding !type right: (_) @value)
(assignment left: (_) @binding type: (_) @type)
(assignment
  left: (attribute object: (identifier) @_self attribute: (_) @field) !type right: (_) @value
  (#eq? @_self "self"))
(assignment
  left: (attribute object: (identifier) @_self attribute: (_) @field) type: (_) @type
  (#eq? @_self "self"))
(named_expression name: (_) @binding value: (_) @value)
(for_statement left: (_) @binding right: (_) @items)
(for_in_clause left: (_) @binding right: (_) @items)
(with_item value: (as_pattern . (_) @value alias: (as_pattern_target (_) @binding)))
(except_clause (as_pattern . (_) @type alias: (as_pattern_target (_) @binding)))
(case_pattern (dotted_name . (identifier) @binding .))
(case_pattern (as_pattern (identifier) @binding))
(keyword_pattern (dotted_name . (identifier) @binding .))

(call function: (_) @callee)
[(import_statement) (import_from_statement)] @import
