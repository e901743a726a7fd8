(package_declaration [(identifier) (scoped_identifier)] @package)
(class_declaration name: (_) @name) @definition.class
(record_declaration name: (_) @name) @definition.class
(enum_declaration name: (_) @name) @definition.enum
(interface_declaration name: (_) @name) @definition.interface
(annotation_type_declaration name: (_) @name) @definition.interface
(method_declaration name: (_) @name) @definition.function
(constructor_declaration name: (_) @label) @definition.constructor
(compact_constructor_declaration name: (_) @label) @definition.constructor
(superclass (_) @base)
(super_interfaces (type_list (_) @base))
(extends_interfaces (type_list (_) @base))
(object_creation_expression (class_body) @scope.class)
(enum_constant body: (_) @scope.class)
[(block) (lambda_expression) (for_statement) (enhanced_for_statement) (catch_clause)
 (try_with_resources_statement)] @scope

(type_parameter (type_identifier) @binding)
(formal_parameter type: (_) @type name: (_) @binding)
(spread_parameter (variable_declarator name: (_) @binding))
(lambda_expression parameters: [(identifier) (inferred_parameters)] @binding)
(catch_formal_parameter (catch_type . (_) @type .) name: (_) @binding)
(catch_formal_parameter name: (_) @binding)
(enum_constant name: (_) @self)
(_ type: (_) @type declarator: (variable_declarator name: (_) @binding) (#not-eq? @type "var"))
(_ type: (_) @_var declarator: (variable_declarator name: (_) @binding value: (_) @value)
  (#eq? @_var "var"))
(enhanced_for_statement type: (_) @type name: (_) @binding)
(resource type: (_) @type name: (_) @binding)
(instanceof_expression right: (_) @type name: (_) @binding)
(type_pattern . (_) @type (identifier) @binding)
(method_declaration type: (_) @returns)

(method_invocation name: (_) @callee)
(object_creation_expression type: (_) @callee)
(explicit_constructor_invocation constructor: (_) @callee)
(import_declaration) @import
