(package_clause (_) @package)
(function_declaration name: (_) @name) @definition.function
(method_declaration name: (_) @label) @definition.method
(method_declaration receiver: (parameter_list (parameter_declaration type: (_) @owner)))
(type_spec name: (_) @name) @definition.type
(type_spec name: (_) @name type: (struct_type)) @definition.struct
(type_spec name: (_) @name type: (interface_type)) @definition.interface
(type_alias name: (_) @name) @definition.type
(type_alias type: (_) @base)
(type_spec type: (interface_type (method_elem name: (_) @name) @definition.function))
(type_spec type: (interface_type (type_elem . (_) @base .)))
(type_spec type: (struct_type (field_declaration_list (field_declaration !name type: (_) @base))))
(type_spec
  type: (struct_type (field_declaration_list (field_declaration name: (_) @binding type: (_) @type))))
[(func_literal) (function_type) (method_elem) (if_statement) (for_statement) (expression_case)
 (type_case) (communication_case) (default_case) (type_switch_statement)] @scope

(parameter_declaration name: (_) @binding type: (_) @type)
(variadic_parameter_declaration name: (_) @binding)
(type_parameter_declaration name: (_) @binding)
(_ result: [(type_identifier) (pointer_type) (qualified_type) (generic_type) (slice_type)] @returns)
(_ result: (parameter_list . (parameter_declaration type: (_) @returns)))
(var_spec name: (_) @binding type: (_) @type)
(var_spec . name: (_) @binding !type value: (expression_list . (_) @value))
(var_spec name: (_) name: (_) @binding !type)
(short_var_declaration left: (_) @binding right: (expression_list . (_) @value))
(range_clause left: (expression_list . (_) @binding))
(range_clause left: (expression_list (_) (_) @binding) right: (_) @items)
(type_switch_statement alias: (_) @binding)
(receive_statement left: (_) @binding)

(call_expression function: (_) @callee)
(composite_literal type: [(type_identifier) (qualified_type) (generic_type)] @callee)
(import_spec) @import
