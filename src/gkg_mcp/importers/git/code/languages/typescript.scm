(function_declaration name: (_) @name) @definition.function
(generator_function_declaration name: (_) @name) @definition.function
(class_declaration name: (_) @name) @definition.class
(class_body (method_definition name: (_) @name) @definition.function)
(object (method_definition name: (_) @label) @definition.method)
(variable_declarator
  name: (identifier) @label
  value: [(arrow_function) (function_expression) (generator_function)] @definition.function)
(variable_declarator name: (identifier) @label value: (class) @definition.class)
(pair key: (property_identifier) @label
      value: [(arrow_function) (function_expression)] @definition.method)
(assignment_expression
  left: (member_expression property: (_) @label)
  right: [(arrow_function) (function_expression)] @definition.function)
(export_statement value: [(arrow_function) (function_expression)] @definition.function)
(export_statement value: (class) @definition.class)
(call_expression
  function: [(identifier) @_test (member_expression object: (identifier) @_test)]
  arguments: (arguments . [(string) (template_string)] @label
                        [(arrow_function) (function_expression)] @definition.test)
  (#any-of? @_test "it" "test" "describe"))
(class) @scope.class
[(arrow_function) (function_expression) (generator_function) (for_statement) (for_in_statement)
 (catch_clause) (switch_body)] @scope
(statement (statement_block) @scope)
(else_clause (statement_block) @scope)

(arrow_function parameter: (_) @binding)
(function_expression name: (_) @binding)
(catch_clause parameter: (_) @binding)
(for_in_statement left: (_) @binding right: (_) @items)
(assignment_expression
  left: (member_expression object: (this) property: (_) @field) right: (_) @value)
(return_statement (_) @return)
(arrow_function body: (expression) @return)

(call_expression function: (_) @callee)
(new_expression constructor: (_) @callee)
[(import_statement) (export_statement)] @import
((call_expression function: (_) @_load arguments: (arguments . (string))) @import
  (#any-of? @_load "require" "import"))
((assignment_expression left: (member_expression) @_exports) @import
  (#match? @_exports "^(module\\.)?exports\\b"))

; only for javascript tsx
(jsx_opening_element name: (_) @callee (#match? @callee "^[A-Z]|\\."))
(jsx_self_closing_element name: (_) @callee (#match? @callee "^[A-Z]|\\."))

; only for javascript
(class_heritage (_) @base)
(formal_parameters (_) @binding)
(variable_declarator name: (_) @binding value: (_) @value)
(variable_declarator name: (_) @binding !value)
(field_definition property: (_) @binding value: (_) @value)
(field_definition
  property: (_) @label value: [(arrow_function) (function_expression)] @definition.function)

; only for typescript tsx
(abstract_class_declaration name: (_) @name) @definition.class
(interface_declaration name: (_) @name) @definition.interface
(type_alias_declaration name: (_) @name) @definition.type
(enum_declaration name: (_) @name) @definition.enum
(internal_module name: (identifier) @name) @definition.module
(abstract_method_signature name: (_) @name) @definition.function
(interface_body (method_signature name: (_) @name) @definition.function)
(type_alias_declaration value: (object_type (method_signature name: (_) @name) @definition.function))
(public_field_definition
  name: (_) @label value: [(arrow_function) (function_expression)] @definition.function)
[(function_type) (constructor_type) (function_signature) (method_signature) (call_signature)
 (construct_signature)] @scope
(extends_clause value: (_) @base)
(implements_clause (_) @base)
(extends_type_clause (_) @base)
(type_alias_declaration value: [(type_identifier) (generic_type)] @base)
(type_alias_declaration value: (intersection_type [(type_identifier) (generic_type)] @base))

(type_parameter name: (_) @binding)
(required_parameter pattern: (_) @binding !type)
(optional_parameter pattern: (_) @binding !type)
(required_parameter pattern: (_) @binding type: (_) @type)
(optional_parameter pattern: (_) @binding type: (_) @type)
(required_parameter [(accessibility_modifier) "readonly"] pattern: (_) @field type: (_) @type)
(variable_declarator name: (_) @binding !type value: (_) @value)
(variable_declarator name: (_) @binding !type !value)
(variable_declarator name: (_) @binding type: (_) @type value: (_)? @value)
(public_field_definition name: (_) @binding !type value: (_) @value)
(public_field_definition name: (_) @binding type: (_) @type)
(interface_body (property_signature name: (_) @binding type: (_) @type))
(type_alias_declaration value: (object_type (property_signature name: (_) @binding type: (_) @type)))
(_ parameters: (_) return_type: (type_annotation) @returns)
