/* Throwing and catching. Both are done in Scheme, and control.c takes an error out of C. */

#include <errno.h>
#include <stdlib.h>

#include "internal.h"

static SCM enter_handler(const callback *self, const SCM *arguments) {
  return ((scm_t_catch_handler) self->function)(self->data, arguments[0], arguments[1]);
}

static SCM handler_procedure(scm_t_catch_handler handler, void *data) {
  return sleight_procedure("c-handler", (callback){enter_handler, handler, data, 1, 0, true});
}

SCM scm_c_catch(SCM key, scm_t_catch_body body, void *body_data, scm_t_catch_handler handler,
                void *handler_data, scm_t_catch_handler pre_unwind_handler, void *pre_unwind_data) {
  SCM observer =
      pre_unwind_handler ? handler_procedure(pre_unwind_handler, pre_unwind_data) : SCM_BOOL_F;
  return CALL("catch", key, sleight_thunk(body, body_data),
              handler_procedure(handler, handler_data), observer);
}

SCM scm_internal_catch(SCM key, scm_t_catch_body body, void *body_data, scm_t_catch_handler handler,
                       void *handler_data) {
  return scm_c_catch(key, body, body_data, handler, handler_data, NULL, NULL);
}

SCM scm_c_with_throw_handler(SCM key, scm_t_catch_body body, void *body_data,
                             scm_t_catch_handler handler, void *handler_data, int lazy SCM_UNUSED) {
  return CALL("with-throw-handler", key, sleight_thunk(body, body_data),
              handler_procedure(handler, handler_data));
}

SCM scm_print_exception(SCM port, SCM frame, SCM key, SCM arguments) {
  return CALL("print-exception", port, frame, key, arguments);
}

SCM scm_handle_by_message_noexit(void *data SCM_UNUSED, SCM key, SCM arguments) {
  if (scm_is_eq(key, scm_from_utf8_symbol("quit")))
    exit(scm_to_int(CALL("$exit-status", arguments)));
  scm_print_exception(scm_current_error_port(), SCM_BOOL_F, key, arguments);
  return SCM_BOOL_F;
}

SCM scm_throw(SCM key, SCM arguments) {
  scm_apply_1(sleight_library_value("throw"), key, arguments);
  abort();
}

SCM scm_error_scm(SCM key, SCM who, SCM message, SCM irritants, SCM data) {
  scm_throw(key, scm_list_4(who, message, irritants, data));
}

static SCM string_or_false(const char *text) {
  return text ? scm_from_locale_string(text) : SCM_BOOL_F;
}

void scm_error(SCM key, const char *who, const char *message, SCM irritants, SCM data) {
  scm_error_scm(key, string_or_false(who), string_or_false(message), irritants, data);
}

SCM_NORETURN static void fail(const char *key, const char *who, const char *message, SCM irritants,
                              SCM data) {
  scm_error(scm_from_utf8_symbol(key), who, message, irritants, data);
}

void scm_misc_error(const char *who, const char *message, SCM irritants) {
  fail("misc-error", who, message, irritants, SCM_BOOL_F);
}

void scm_wrong_type_arg(const char *who, int position, SCM value) {
  SCM data = scm_list_1(value);
  if (position == SCM_ARGn)
    fail("wrong-type-arg", who, "Wrong type: ~S", data, data);
  fail("wrong-type-arg", who, "Wrong type argument in position ~A: ~S",
       scm_cons(scm_from_int(position), data), data);
}

void scm_wrong_type_arg_msg(const char *who, int position, SCM value, const char *expected) {
  SCM data = scm_list_1(value), irritants = scm_cons(string_or_false(expected), data);
  if (position == SCM_ARGn)
    fail("wrong-type-arg", who, "Wrong type (expecting ~A): ~S", irritants, data);
  fail("wrong-type-arg", who, "Wrong type argument in position ~A (expecting ~A): ~S",
       scm_cons(scm_from_int(position), irritants), data);
}

void scm_out_of_range(const char *who, SCM value) {
  fail("out-of-range", who, "Value out of range: ~S", scm_list_1(value), scm_list_1(value));
}

void scm_out_of_range_pos(const char *who, SCM value, SCM position) {
  fail("out-of-range", who, "Argument ~A out of range: ~S", scm_list_2(position, value),
       scm_list_1(value));
}

void scm_wrong_num_args(SCM procedure) {
  fail("wrong-number-of-args", NULL, "Wrong number of arguments to ~A", scm_list_1(procedure),
       SCM_BOOL_F);
}

void scm_num_overflow(const char *who) {
  fail("numerical-overflow", who, "Numerical overflow", SCM_BOOL_F, SCM_BOOL_F);
}

void scm_syserror(const char *who) {
  SCM number = scm_from_int(errno);
  fail("system-error", who, "~A", scm_list_1(CALL("strerror", number)), scm_list_1(number));
}

static void *allocated(const char *who, void *memory, size_t size) {
  if (!memory && size > 0)
    fail("out-of-memory", who, "Out of memory", SCM_BOOL_F, SCM_BOOL_F);
  return memory;
}

void *scm_malloc(size_t size) {
  return allocated("scm_malloc", malloc(size), size);
}

void *scm_calloc(size_t size) {
  return allocated("scm_calloc", calloc(1, size), size);
}
