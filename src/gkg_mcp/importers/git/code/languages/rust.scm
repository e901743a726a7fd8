(function_item name: (_) @name) @definition.function
(function_signature_item name: (_) @name) @definition.function
(struct_item name: (_) @name) @definition.struct
(union_item name: (_) @name) @definition.struct
(enum_item name: (_) @name) @definition.enum
(trait_item name: (_) @name) @definition.trait
(mod_item name: (_) @name body: (_)) @definition.module
(source_file (type_item name: (_) @name) @definition.type)
(source_file (type_item type: (_) @base))
(impl_item) @scope.class
(impl_item type: (_) @owner)
(impl_item trait: (_) @base)
(trait_item bounds: (trait_bounds (_) @base))
[(block) (closure_expression) (match_arm) (for_expression) (if_expression) (while_expression)
 (function_type)] @scope

(type_parameter name: (_) @binding)
(struct_item body: (_ (field_declaration name: (_) @binding type: (_) @type)))
(parameter pattern: (_) @binding type: (_) @type)
(closure_parameters (_pattern) @binding)
(function_item return_type: (_) @returns)
(function_signature_item return_type: (_) @returns)
(let_declaration pattern: (_) @binding !type value: (_) @value)
(let_declaration pattern: (_) @binding !type !value)
(let_declaration pattern: (_) @binding type: (_) @type)
(let_condition pattern: (_) @binding value: (_) @value)
(for_expression pattern: (_) @binding value: (_) @items)
(match_arm pattern: (match_pattern . (_) @binding))
(const_item name: (_) @binding type: (_) @type)
(static_item name: (_) @binding type: (_) @type)

(call_expression function: (_) @callee)
(struct_expression name: (_) @callee)
; The arguments of a macro are not parsed, and most tests make their calls there.
(macro_invocation (token_tree (identifier) @callee . (token_tree . "(")))
[(use_declaration) (mod_item !body)] @import
