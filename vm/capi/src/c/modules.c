/* Evaluating and calling, variables and modules. */

#include <stdarg.h>
#include <string.h>

#include "internal.h"

SCM scm_c_eval_string(const char *text) {
  return scm_eval_string(scm_from_locale_string(text));
}

SCM scm_c_eval_string_in_module(const char *text, SCM module) {
  return scm_eval_string_in_module(scm_from_locale_string(text), module);
}

SCM scm_c_primitive_load(const char *file) {
  return scm_primitive_load(scm_from_locale_string(file));
}

SCM scm_c_primitive_load_path(const char *name) {
  return scm_primitive_load_path(scm_from_locale_string(name));
}

SCM scm_c_read_string(const char *text) {
  return scm_read(scm_open_input_string(scm_from_locale_string(text)));
}

void scm_set_program_arguments(int argc, char **argv, char *first) {
  SCM backwards = first ? scm_list_1(scm_from_locale_string(first)) : SCM_EOL;
  for (int index = 0; argc < 0 ? argv[index] != NULL : index < argc; index++)
    backwards = scm_cons(scm_from_locale_string(argv[index]), backwards);
  CALL("set-program-arguments", scm_reverse(backwards));
}

/* Calling. */

SCM scm_call_0(SCM procedure) {
  return scm_call_n(procedure, NULL, 0);
}

SCM scm_call_1(SCM procedure, SCM a) {
  return scm_call_n(procedure, VALUES(a));
}

SCM scm_call_2(SCM procedure, SCM a, SCM b) {
  return scm_call_n(procedure, VALUES(a, b));
}

SCM scm_call_3(SCM procedure, SCM a, SCM b, SCM c) {
  return scm_call_n(procedure, VALUES(a, b, c));
}

SCM scm_call_4(SCM procedure, SCM a, SCM b, SCM c, SCM d) {
  return scm_call_n(procedure, VALUES(a, b, c, d));
}

SCM scm_call_5(SCM procedure, SCM a, SCM b, SCM c, SCM d, SCM e) {
  return scm_call_n(procedure, VALUES(a, b, c, d, e));
}

SCM scm_call_6(SCM procedure, SCM a, SCM b, SCM c, SCM d, SCM e, SCM f) {
  return scm_call_n(procedure, VALUES(a, b, c, d, e, f));
}

SCM scm_call_7(SCM procedure, SCM a, SCM b, SCM c, SCM d, SCM e, SCM f, SCM g) {
  return scm_call_n(procedure, VALUES(a, b, c, d, e, f, g));
}

SCM scm_call_8(SCM procedure, SCM a, SCM b, SCM c, SCM d, SCM e, SCM f, SCM g, SCM h) {
  return scm_call_n(procedure, VALUES(a, b, c, d, e, f, g, h));
}

SCM scm_call_9(SCM procedure, SCM a, SCM b, SCM c, SCM d, SCM e, SCM f, SCM g, SCM h, SCM i) {
  return scm_call_n(procedure, VALUES(a, b, c, d, e, f, g, h, i));
}

SCM scm_call(SCM procedure, ...) {
  SCM backwards = SCM_EOL;
  va_list arguments;
  va_start(arguments, procedure);
  for (SCM next; !SCM_UNBNDP(next = va_arg(arguments, SCM));)
    backwards = scm_cons(next, backwards);
  va_end(arguments);
  return scm_apply_0(procedure, scm_reverse(backwards));
}

SCM scm_apply(SCM procedure, SCM first, SCM others) {
  return CALL("apply", sleight_library_value("apply"), procedure, first, others);
}

SCM scm_apply_0(SCM procedure, SCM list) {
  return CALL("apply", procedure, list);
}

SCM scm_apply_1(SCM procedure, SCM a, SCM list) {
  return CALL("apply", procedure, a, list);
}

SCM scm_apply_2(SCM procedure, SCM a, SCM b, SCM list) {
  return CALL("apply", procedure, a, b, list);
}

SCM scm_apply_3(SCM procedure, SCM a, SCM b, SCM c, SCM list) {
  return CALL("apply", procedure, a, b, c, list);
}

SCM scm_c_values(SCM *values, size_t count) {
  return sleight_call_library("values", values, count);
}

size_t scm_c_nvalues(SCM values) {
  return scm_ilength(sleight_checked(sleight_rs_values_list(values)));
}

SCM scm_c_value_ref(SCM values, size_t index) {
  return scm_list_ref(sleight_checked(sleight_rs_values_list(values)), scm_from_size_t(index));
}

/* Variables. */

SCM scm_module_define(SCM module, SCM name, SCM value) {
  CALL("module-define!", module, name, value);
  return scm_module_variable(module, name);
}

SCM scm_c_module_define(SCM module, const char *name, SCM value) {
  return scm_module_define(module, scm_from_utf8_symbol(name), value);
}

SCM scm_define(SCM name, SCM value) {
  return scm_module_define(scm_current_module(), name, value);
}

SCM scm_c_define(const char *name, SCM value) {
  return scm_define(scm_from_utf8_symbol(name), value);
}

SCM scm_module_lookup(SCM module, SCM name) {
  SCM variable = scm_module_variable(module, name);
  if (scm_is_false(variable))
    scm_error(scm_from_utf8_symbol("unbound-variable"), "module-lookup", "Unbound variable: ~S",
              scm_list_1(name), SCM_BOOL_F);
  return variable;
}

SCM scm_c_module_lookup(SCM module, const char *name) {
  return scm_module_lookup(module, scm_from_utf8_symbol(name));
}

SCM scm_lookup(SCM name) {
  return scm_module_lookup(scm_current_module(), name);
}

SCM scm_c_lookup(const char *name) {
  return scm_lookup(scm_from_utf8_symbol(name));
}

/* Modules. */

static SCM module_name(const char *words) {
  SCM backwards = SCM_EOL;
  while (*(words += strspn(words, " "))) {
    size_t length = strcspn(words, " ");
    backwards = scm_cons(scm_from_utf8_symboln(words, length), backwards);
    words += length;
  }
  return scm_reverse(backwards);
}

static SCM public_interface(const char *module) {
  return CALL("resolve-interface", module_name(module));
}

SCM scm_c_resolve_module(const char *module) {
  return scm_resolve_module(module_name(module));
}

SCM scm_c_public_lookup(const char *module, const char *name) {
  return scm_c_module_lookup(public_interface(module), name);
}

SCM scm_c_private_lookup(const char *module, const char *name) {
  return scm_c_module_lookup(scm_c_resolve_module(module), name);
}

SCM scm_c_public_ref(const char *module, const char *name) {
  return scm_variable_ref(scm_c_public_lookup(module, name));
}

SCM scm_c_private_ref(const char *module, const char *name) {
  return scm_variable_ref(scm_c_private_lookup(module, name));
}

SCM scm_c_call_with_current_module(SCM module, SCM (*function)(void *), void *data) {
  SCM fluid = sleight_library_value("$module-fluid");
  return CALL("with-fluid*", fluid, module, sleight_thunk(function, data));
}

typedef struct {
  void (*fill)(void *);
  void *data;
} filling;

static SCM fill_module(void *job) {
  ((filling *) job)->fill(((filling *) job)->data);
  return SCM_UNSPECIFIED;
}

SCM scm_c_define_module(const char *name, void (*fill)(void *), void *data) {
  SCM module = CALL("define-module*", module_name(name));
  if (fill)
    scm_c_call_with_current_module(module, fill_module, &(filling){fill, data});
  return module;
}

void scm_c_use_module(const char *module) {
  CALL("module-use!", scm_current_module(), public_interface(module));
}

void scm_c_export(const char *name, ...) {
  SCM names = SCM_EOL;
  va_list others;
  va_start(others, name);
  for (; name; name = va_arg(others, const char *))
    names = scm_cons(scm_from_utf8_symbol(name), names);
  va_end(others);
  CALL("module-export!", scm_current_module(), names);
}
