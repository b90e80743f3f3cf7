/* The functions that only call a procedure of the library. */

#include "internal.h"

/* Leaves out the arguments from the first that is omitted. */
static SCM call_with_given(const char *name, const SCM *arguments, size_t most) {
  size_t count = 0;
  while (count < most && !SCM_UNBNDP(arguments[count]))
    count++;
  return sleight_call_library(name, arguments, count);
}

#define GIVEN(name, ...) call_with_given(name, VALUES(__VA_ARGS__))
#define APPLY(name, ...) CALL("apply", sleight_library_value(name), __VA_ARGS__)

#define CALLS_0(function, name) SCM function(void) { return sleight_call_library(name, NULL, 0); }
#define CALLS_1(function, name) SCM function(SCM a) { return GIVEN(name, a); }
#define CALLS_2(function, name) SCM function(SCM a, SCM b) { return GIVEN(name, a, b); }
#define CALLS_3(function, name) SCM function(SCM a, SCM b, SCM c) { return GIVEN(name, a, b, c); }

/* The last parameter is a list of any number of arguments. */
#define APPLIES_1(function, name) SCM function(SCM a) { return APPLY(name, a); }
#define APPLIES_3(function, name) SCM function(SCM a, SCM b, SCM c) { return APPLY(name, a, b, c); }

/* Pairs and lists. */

CALLS_2(scm_set_car_x, "set-car!")
CALLS_2(scm_set_cdr_x, "set-cdr!")
CALLS_1(scm_pair_p, "pair?")
CALLS_1(scm_null_p, "null?")
CALLS_1(scm_list_p, "list?")
CALLS_1(scm_length, "length")
CALLS_1(scm_reverse, "reverse")
CALLS_2(scm_reverse_x, "reverse!")
APPLIES_1(scm_append, "append")
CALLS_2(scm_list_ref, "list-ref")
CALLS_3(scm_list_set_x, "list-set!")
CALLS_2(scm_list_head, "list-head")
CALLS_2(scm_list_tail, "list-tail")
CALLS_1(scm_list_copy, "list-copy")
CALLS_1(scm_last_pair, "last-pair")
CALLS_2(scm_make_list, "make-list")
CALLS_2(scm_memq, "memq")
CALLS_2(scm_memv, "memv")
CALLS_2(scm_member, "member")
CALLS_2(scm_delete, "delete")
CALLS_3(scm_acons, "acons")
CALLS_2(scm_assq, "assq")
CALLS_2(scm_assv, "assv")
CALLS_2(scm_assoc, "assoc")
CALLS_2(scm_assq_ref, "assq-ref")
CALLS_2(scm_assv_ref, "assv-ref")
CALLS_2(scm_assoc_ref, "assoc-ref")
CALLS_3(scm_assq_set_x, "assq-set!")
CALLS_3(scm_assoc_set_x, "assoc-set!")
APPLIES_3(scm_map, "map")
APPLIES_3(scm_for_each, "for-each")
CALLS_2(scm_filter, "filter")
CALLS_2(scm_sort, "sort")

/* Equality and booleans. */

CALLS_2(scm_eq_p, "eq?")
CALLS_2(scm_eqv_p, "eqv?")
CALLS_2(scm_equal_p, "equal?")
CALLS_1(scm_not, "not")
CALLS_1(scm_boolean_p, "boolean?")

/* Numbers. */

CALLS_1(scm_number_p, "number?")
CALLS_1(scm_integer_p, "integer?")
CALLS_1(scm_exact_integer_p, "exact-integer?")
CALLS_1(scm_rational_p, "rational?")
CALLS_1(scm_real_p, "real?")
CALLS_1(scm_exact_p, "exact?")
CALLS_1(scm_inexact_p, "inexact?")
CALLS_1(scm_zero_p, "zero?")
CALLS_1(scm_positive_p, "positive?")
CALLS_1(scm_negative_p, "negative?")
CALLS_1(scm_odd_p, "odd?")
CALLS_1(scm_even_p, "even?")
CALLS_2(scm_sum, "+")
CALLS_2(scm_difference, "-")
CALLS_2(scm_product, "*")
CALLS_2(scm_divide, "/")
CALLS_2(scm_quotient, "quotient")
CALLS_2(scm_remainder, "remainder")
CALLS_2(scm_modulo, "modulo")
CALLS_1(scm_oneplus, "1+")
CALLS_1(scm_oneminus, "1-")
CALLS_1(scm_abs, "abs")
CALLS_1(scm_sqrt, "sqrt")
CALLS_2(scm_expt, "expt")
CALLS_2(scm_min, "min")
CALLS_2(scm_max, "max")
CALLS_2(scm_num_eq_p, "=")
CALLS_2(scm_less_p, "<")
CALLS_2(scm_gr_p, ">")
CALLS_2(scm_leq_p, "<=")
CALLS_2(scm_geq_p, ">=")
CALLS_1(scm_exact_to_inexact, "exact->inexact")
CALLS_1(scm_inexact_to_exact, "inexact->exact")
CALLS_2(scm_number_to_string, "number->string")
CALLS_2(scm_string_to_number, "string->number")

/* Characters, strings, symbols and keywords. */

CALLS_1(scm_char_p, "char?")
CALLS_1(scm_char_to_integer, "char->integer")
CALLS_1(scm_integer_to_char, "integer->char")
CALLS_1(scm_string_p, "string?")
CALLS_1(scm_string_length, "string-length")
CALLS_2(scm_string_ref, "string-ref")
APPLIES_1(scm_string_append, "string-append")
CALLS_3(scm_substring, "substring")
CALLS_1(scm_string_upcase, "string-upcase")
CALLS_1(scm_string_downcase, "string-downcase")
CALLS_1(scm_string_to_list, "string->list")
CALLS_1(scm_symbol_p, "symbol?")
CALLS_1(scm_symbol_to_string, "symbol->string")
CALLS_1(scm_string_to_symbol, "string->symbol")
CALLS_1(scm_gensym, "gensym")
CALLS_1(scm_keyword_p, "keyword?")
CALLS_1(scm_keyword_to_symbol, "keyword->symbol")
CALLS_1(scm_symbol_to_keyword, "symbol->keyword")

/* Vectors and hash tables. */

CALLS_1(scm_vector_p, "vector?")
CALLS_1(scm_vector, "list->vector")
CALLS_2(scm_make_vector, "make-vector")
CALLS_1(scm_vector_length, "vector-length")
CALLS_2(scm_vector_ref, "vector-ref")
CALLS_3(scm_vector_set_x, "vector-set!")
CALLS_1(scm_vector_to_list, "vector->list")
CALLS_1(scm_make_hash_table, "make-hash-table")
CALLS_1(scm_hash_table_p, "hash-table?")
CALLS_3(scm_hash_ref, "hash-ref")
CALLS_3(scm_hash_set_x, "hash-set!")
CALLS_2(scm_hash_remove_x, "hash-remove!")
CALLS_3(scm_hashq_ref, "hashq-ref")
CALLS_3(scm_hashq_set_x, "hashq-set!")
CALLS_2(scm_hashq_remove_x, "hashq-remove!")

/* Ports. */

CALLS_0(scm_current_input_port, "current-input-port")
CALLS_0(scm_current_output_port, "current-output-port")
CALLS_0(scm_current_error_port, "current-error-port")
CALLS_2(scm_display, "display")
CALLS_2(scm_write, "write")
CALLS_1(scm_newline, "newline")
APPLIES_3(scm_simple_format, "simple-format")
CALLS_1(scm_force_output, "force-output")
CALLS_0(scm_flush_all_ports, "flush-all-ports")
CALLS_1(scm_read, "read")
CALLS_1(scm_eof_object_p, "eof-object?")
CALLS_2(scm_object_to_string, "object->string")
CALLS_1(scm_open_input_string, "open-input-string")
CALLS_0(scm_open_output_string, "open-output-string")
CALLS_1(scm_get_output_string, "get-output-string")
CALLS_1(scm_close_port, "close-port")

/* Evaluation, variables and modules. */

CALLS_2(scm_eval, "eval")
CALLS_1(scm_primitive_eval, "primitive-eval")
CALLS_1(scm_eval_string, "eval-string")
CALLS_2(scm_eval_string_in_module, "eval-string")
CALLS_1(scm_primitive_load, "primitive-load")
CALLS_1(scm_primitive_load_path, "primitive-load-path")
APPLIES_1(scm_values, "values")
CALLS_3(scm_dynamic_wind, "dynamic-wind")
CALLS_3(scm_catch, "catch")
CALLS_1(scm_variable_p, "variable?")
CALLS_1(scm_make_variable, "make-variable")
CALLS_1(scm_variable_ref, "variable-ref")
CALLS_2(scm_variable_set_x, "variable-set!")
CALLS_1(scm_variable_bound_p, "variable-bound?")
CALLS_2(scm_defined_p, "defined?")
CALLS_0(scm_current_module, "current-module")
CALLS_1(scm_set_current_module, "set-current-module")
CALLS_0(scm_interaction_environment, "interaction-environment")
CALLS_1(scm_resolve_module, "resolve-module")
CALLS_2(scm_module_variable, "module-variable")
CALLS_0(scm_make_fluid, "make-fluid")
CALLS_1(scm_fluid_ref, "fluid-ref")
CALLS_2(scm_fluid_set_x, "fluid-set!")
CALLS_0(scm_program_arguments, "program-arguments")

/* Procedures. */

CALLS_1(scm_procedure_p, "procedure?")
CALLS_1(scm_closure_p, "closure?")
CALLS_1(scm_thunk_p, "thunk?")
CALLS_1(scm_procedure_name, "procedure-name")
CALLS_1(scm_procedure_source, "procedure-source")
CALLS_1(scm_procedure_environment, "procedure-environment")
CALLS_1(scm_procedure_documentation, "procedure-documentation")
CALLS_1(scm_procedure_minimum_arity, "procedure-minimum-arity")
CALLS_1(scm_procedure_properties, "procedure-properties")
CALLS_2(scm_procedure_property, "procedure-property")
CALLS_2(scm_set_procedure_properties_x, "set-procedure-properties!")
CALLS_3(scm_set_procedure_property_x, "set-procedure-property!")
CALLS_2(scm_make_procedure_with_setter, "make-procedure-with-setter")
CALLS_1(scm_procedure_with_setter_p, "procedure-with-setter?")
CALLS_1(scm_procedure, "procedure")
CALLS_1(scm_setter, "setter")

/* Source properties. */

CALLS_1(scm_source_properties, "source-properties")
CALLS_2(scm_source_property, "source-property")
CALLS_2(scm_set_source_properties_x, "set-source-properties!")
CALLS_3(scm_set_source_property_x, "set-source-property!")
CALLS_3(scm_cons_source, "cons-source")

/* Macros. */

CALLS_1(scm_macro_p, "macro?")
CALLS_1(scm_macro_type, "macro-type")
CALLS_1(scm_macro_name, "macro-name")
CALLS_1(scm_macro_binding, "macro-binding")
CALLS_1(scm_macro_transformer, "macro-transformer")
CALLS_3(scm_make_syntax_transformer, "make-syntax-transformer")
CALLS_1(scm_makacro, "procedure->syntax")
CALLS_1(scm_makmacro, "procedure->macro")
CALLS_1(scm_makmmacro, "procedure->memoizing-macro")
