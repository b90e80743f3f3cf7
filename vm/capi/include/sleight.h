/* Sleight for C programs, under the names and signatures of libguile.

   A process has one runtime, which any thread may use. An SCM stays valid for as long as it is in
   a local or static variable, or is protected. One that is kept anywhere else, or that is handed
   to another thread, must be protected first.

   A function that fails does not return. Control goes to the nearest catch, in C or in Scheme. */

#ifndef SLEIGHT_H
#define SLEIGHT_H

#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>

#ifdef __cplusplus
extern "C" {
#endif

#ifndef SCM_API
#define SCM_API extern
#endif
#define SCM_NORETURN __attribute__((__noreturn__))
#define SCM_UNUSED __attribute__((__unused__))

/* The version of Guile whose language this is. */
#define SCM_MAJOR_VERSION 3
#define SCM_MINOR_VERSION 0
#define SCM_MICRO_VERSION 8
#define SCM_EFFECTIVE_VERSION "3.0"

/* Values. An SCM is an immediate or a handle, and never an address. */

typedef struct sleight_value *SCM;
typedef uintptr_t scm_t_bits;
typedef intptr_t scm_t_signed_bits;
typedef int32_t scm_t_wchar;

#define SCM_PACK(bits) ((SCM) (scm_t_bits) (bits))
#define SCM_UNPACK(value) ((scm_t_bits) (value))

#define SCM_BOOL_F SCM_PACK(0x880007)
#define SCM_BOOL_T SCM_PACK(0x88000f)
#define SCM_EOL SCM_PACK(0x880017)
#define SCM_UNSPECIFIED SCM_PACK(0x88001f)
#define SCM_EOF_VAL SCM_PACK(0x880027)
/* Stands for an omitted argument. If Scheme is given it, it gets an unspecified value. */
#define SCM_UNDEFINED SCM_PACK(0x88002f)
#define SCM_INUM0 SCM_PACK(0)
#define SCM_INUM1 SCM_PACK(4)

#define scm_is_eq(a, b) (SCM_UNPACK(a) == SCM_UNPACK(b))
#define scm_is_false(value) scm_is_eq(value, SCM_BOOL_F)
#define scm_is_true(value) (!scm_is_false(value))
#define scm_is_null(value) scm_is_eq(value, SCM_EOL)
#define scm_from_bool(truth) ((truth) ? SCM_BOOL_T : SCM_BOOL_F)
#define SCM_UNBNDP(value) scm_is_eq(value, SCM_UNDEFINED)
#define SCM_NULLP(value) scm_is_null(value)
#define SCM_EOF_OBJECT_P(value) scm_is_eq(value, SCM_EOF_VAL)

#define SCM_MAKE_CHAR(code) scm_integer_to_char(scm_from_int32(code))
#define SCM_CHAR(character) scm_to_int32(scm_char_to_integer(character))
#define SCM_CHARP(value) scm_is_true(scm_char_p(value))
#define SCM_CAR(pair) scm_car(pair)
#define SCM_CDR(pair) scm_cdr(pair)
#define SCM_CAAR(pair) scm_caar(pair)
#define SCM_CADR(pair) scm_cadr(pair)
#define SCM_CDAR(pair) scm_cdar(pair)
#define SCM_CDDR(pair) scm_cddr(pair)
#define SCM_CADDR(pair) scm_caddr(pair)
#define SCM_SETCAR(pair, value) ((void) scm_set_car_x(pair, value))
#define SCM_SETCDR(pair, value) ((void) scm_set_cdr_x(pair, value))

/* Entering. */

/* Calls FUNCTION. If that fails, reports the error and returns NULL. */
SCM_API void *scm_with_guile(void *(*function)(void *), void *data);
/* After this, an error that nothing catches is reported and ends the process. */
SCM_API void scm_init_guile(void);
/* Sets the program's arguments, calls FUNCTION, and exits. */
SCM_API void scm_boot_guile(int argc, char **argv, void (*function)(void *, int, char **),
                            void *data) SCM_NORETURN;
/* C code never holds up a collection, so this only calls FUNCTION. */
SCM_API void *scm_without_guile(void *(*function)(void *), void *data);
SCM_API void scm_set_program_arguments(int argc, char **argv, char *first);

/* Evaluating and calling. */

SCM_API SCM scm_c_eval_string(const char *text);
SCM_API SCM scm_c_eval_string_in_module(const char *text, SCM module);
SCM_API SCM scm_c_primitive_load(const char *file);
SCM_API SCM scm_c_primitive_load_path(const char *name);
SCM_API SCM scm_c_read_string(const char *text);

SCM_API SCM scm_call_0(SCM procedure);
SCM_API SCM scm_call_1(SCM procedure, SCM a);
SCM_API SCM scm_call_2(SCM procedure, SCM a, SCM b);
SCM_API SCM scm_call_3(SCM procedure, SCM a, SCM b, SCM c);
SCM_API SCM scm_call_4(SCM procedure, SCM a, SCM b, SCM c, SCM d);
SCM_API SCM scm_call_5(SCM procedure, SCM a, SCM b, SCM c, SCM d, SCM e);
SCM_API SCM scm_call_6(SCM procedure, SCM a, SCM b, SCM c, SCM d, SCM e, SCM f);
SCM_API SCM scm_call_7(SCM procedure, SCM a, SCM b, SCM c, SCM d, SCM e, SCM f, SCM g);
SCM_API SCM scm_call_8(SCM procedure, SCM a, SCM b, SCM c, SCM d, SCM e, SCM f, SCM g, SCM h);
SCM_API SCM scm_call_9(SCM procedure, SCM a, SCM b, SCM c, SCM d, SCM e, SCM f, SCM g, SCM h,
                       SCM i);
SCM_API SCM scm_call_n(SCM procedure, SCM *arguments, size_t count);
/* The arguments end with SCM_UNDEFINED. */
SCM_API SCM scm_call(SCM procedure, ...);
SCM_API SCM scm_apply(SCM procedure, SCM first, SCM others);
SCM_API SCM scm_apply_0(SCM procedure, SCM list);
SCM_API SCM scm_apply_1(SCM procedure, SCM a, SCM list);
SCM_API SCM scm_apply_2(SCM procedure, SCM a, SCM b, SCM list);
SCM_API SCM scm_apply_3(SCM procedure, SCM a, SCM b, SCM c, SCM list);

/* Multiple values are one SCM, which a primitive may return. */
SCM_API SCM scm_c_values(SCM *values, size_t count);
SCM_API size_t scm_c_nvalues(SCM values);
SCM_API SCM scm_c_value_ref(SCM values, size_t index);

/* Primitives: C functions of up to SCM_GSUBR_MAX values. An optional argument that was omitted is
   SCM_UNDEFINED. If REST is not zero, the last parameter is a list of the remaining arguments. */

typedef void *scm_t_subr;
#define SCM_GSUBR_MAX 10

SCM_API SCM scm_c_make_gsubr(const char *name, int required, int optional, int rest,
                             scm_t_subr function);
SCM_API SCM scm_c_define_gsubr(const char *name, int required, int optional, int rest,
                               scm_t_subr function);

/* Begins the definition of a primitive, and defines s_FUNCTION as its name. */
#define SCM_DEFINE(function, name, required, optional, rest, parameters, documentation) \
  SCM_UNUSED static const char s_##function[] = name;                                   \
  SCM function parameters

/* Variables and modules. These return variables, except for those that end in _ref. The name of a
   module is its words, such as "ice-9 match". */

SCM_API SCM scm_define(SCM name, SCM value);
SCM_API SCM scm_c_define(const char *name, SCM value);
SCM_API SCM scm_lookup(SCM name);
SCM_API SCM scm_c_lookup(const char *name);
SCM_API SCM scm_module_define(SCM module, SCM name, SCM value);
SCM_API SCM scm_c_module_define(SCM module, const char *name, SCM value);
SCM_API SCM scm_module_lookup(SCM module, SCM name);
SCM_API SCM scm_c_module_lookup(SCM module, const char *name);
SCM_API SCM scm_c_public_lookup(const char *module, const char *name);
SCM_API SCM scm_c_private_lookup(const char *module, const char *name);
SCM_API SCM scm_c_public_ref(const char *module, const char *name);
SCM_API SCM scm_c_private_ref(const char *module, const char *name);

SCM_API SCM scm_c_resolve_module(const char *module);
/* Calls FILL with the new module as the current one. */
SCM_API SCM scm_c_define_module(const char *module, void (*fill)(void *), void *data);
SCM_API SCM scm_c_call_with_current_module(SCM module, SCM (*function)(void *), void *data);
SCM_API void scm_c_use_module(const char *module);
/* The names end with NULL. */
SCM_API void scm_c_export(const char *name, ...);

/* Throwing and catching. WHO is the name of a procedure, or NULL. */

typedef SCM (*scm_t_catch_body)(void *data);
typedef SCM (*scm_t_catch_handler)(void *data, SCM key, SCM arguments);

SCM_API SCM scm_c_catch(SCM key, scm_t_catch_body body, void *body_data,
                        scm_t_catch_handler handler, void *handler_data,
                        scm_t_catch_handler pre_unwind_handler, void *pre_unwind_data);
SCM_API SCM scm_internal_catch(SCM key, scm_t_catch_body body, void *body_data,
                               scm_t_catch_handler handler, void *handler_data);
SCM_API SCM scm_c_with_throw_handler(SCM key, scm_t_catch_body body, void *body_data,
                                     scm_t_catch_handler handler, void *handler_data, int lazy);
SCM_API void *scm_c_with_continuation_barrier(void *(*function)(void *), void *data);
/* A handler that reports the error and returns #f. */
SCM_API SCM scm_handle_by_message_noexit(void *data, SCM key, SCM arguments);
SCM_API SCM scm_print_exception(SCM port, SCM frame, SCM key, SCM arguments);

SCM_API SCM scm_throw(SCM key, SCM arguments) SCM_NORETURN;
SCM_API void scm_error(SCM key, const char *who, const char *message, SCM irritants,
                       SCM data) SCM_NORETURN;
SCM_API SCM scm_error_scm(SCM key, SCM who, SCM message, SCM irritants, SCM data) SCM_NORETURN;
SCM_API void scm_misc_error(const char *who, const char *message, SCM irritants) SCM_NORETURN;
SCM_API void scm_wrong_type_arg(const char *who, int position, SCM value) SCM_NORETURN;
SCM_API void scm_wrong_type_arg_msg(const char *who, int position, SCM value,
                                    const char *expected) SCM_NORETURN;
SCM_API void scm_out_of_range(const char *who, SCM value) SCM_NORETURN;
SCM_API void scm_out_of_range_pos(const char *who, SCM value, SCM position) SCM_NORETURN;
SCM_API void scm_wrong_num_args(SCM procedure) SCM_NORETURN;
SCM_API void scm_num_overflow(const char *who) SCM_NORETURN;
/* A system-error for errno. */
SCM_API void scm_syserror(const char *who) SCM_NORETURN;

enum { SCM_ARGn, SCM_ARG1, SCM_ARG2, SCM_ARG3, SCM_ARG4, SCM_ARG5, SCM_ARG6, SCM_ARG7 };

#define SCM_ASSERT(holds, value, position, who) \
  ((holds) ? (void) 0 : scm_wrong_type_arg(who, position, value))
#define SCM_ASSERT_TYPE(holds, value, position, who, expected) \
  ((holds) ? (void) 0 : scm_wrong_type_arg_msg(who, position, value, expected))

/* Cleaning up. A handler runs if an error or a jump leaves the stretch between begin and end, and
   with SCM_F_WIND_EXPLICITLY also at the end. C frames can never be entered again. */

typedef enum { SCM_F_DYNWIND_REWINDABLE = 1 } scm_t_dynwind_flags;
typedef enum { SCM_F_WIND_EXPLICITLY = 1 } scm_t_wind_flags;

SCM_API void scm_dynwind_begin(scm_t_dynwind_flags flags);
SCM_API void scm_dynwind_end(void);
SCM_API void scm_dynwind_unwind_handler(void (*handler)(void *), void *data,
                                        scm_t_wind_flags flags);
SCM_API void scm_dynwind_free(void *memory);

/* Memory. */

SCM_API SCM scm_gc(void);
/* Keeps VALUE valid, wherever it is, until it has been unprotected as many times. */
SCM_API SCM scm_gc_protect_object(SCM value);
SCM_API SCM scm_gc_unprotect_object(SCM value);
SCM_API SCM scm_permanent_object(SCM value);
SCM_API void scm_remember_upto_here_1(SCM value);
SCM_API void scm_remember_upto_here_2(SCM a, SCM b);
/* As malloc and calloc, but failure is an out-of-memory error. */
SCM_API void *scm_malloc(size_t size);
SCM_API void *scm_calloc(size_t size);

/* Foreign objects, whose slots hold addresses or integers that the collector does not follow. A
   finalizer runs during a later call of scm_gc, scm_run_finalizers or scm_make_foreign_object_*. */

typedef void (*scm_t_struct_finalize)(SCM object);

SCM_API SCM scm_make_foreign_object_type(SCM name, SCM slots, scm_t_struct_finalize finalizer);
SCM_API void scm_assert_foreign_object_type(SCM type, SCM value);
SCM_API SCM scm_make_foreign_object_0(SCM type);
SCM_API SCM scm_make_foreign_object_1(SCM type, void *a);
SCM_API SCM scm_make_foreign_object_2(SCM type, void *a, void *b);
SCM_API SCM scm_make_foreign_object_3(SCM type, void *a, void *b, void *c);
SCM_API SCM scm_make_foreign_object_n(SCM type, size_t count, void *slots[]);
SCM_API void *scm_foreign_object_ref(SCM object, size_t slot);
SCM_API void scm_foreign_object_set_x(SCM object, size_t slot, void *value);
SCM_API scm_t_bits scm_foreign_object_unsigned_ref(SCM object, size_t slot);
SCM_API void scm_foreign_object_unsigned_set_x(SCM object, size_t slot, scm_t_bits value);
SCM_API scm_t_signed_bits scm_foreign_object_signed_ref(SCM object, size_t slot);
SCM_API void scm_foreign_object_signed_set_x(SCM object, size_t slot, scm_t_signed_bits value);
/* Returns how many were run. */
SCM_API int scm_run_finalizers(void);

/* Pairs, lists and vectors. */

SCM_API SCM scm_cons(SCM car, SCM cdr);
SCM_API SCM scm_cons2(SCM first, SCM second, SCM tail);
SCM_API SCM scm_car(SCM pair);
SCM_API SCM scm_cdr(SCM pair);
SCM_API SCM scm_caar(SCM pair);
SCM_API SCM scm_cadr(SCM pair);
SCM_API SCM scm_cdar(SCM pair);
SCM_API SCM scm_cddr(SCM pair);
SCM_API SCM scm_caddr(SCM pair);
SCM_API SCM scm_cdddr(SCM pair);
SCM_API SCM scm_cadddr(SCM pair);
SCM_API SCM scm_list_1(SCM a);
SCM_API SCM scm_list_2(SCM a, SCM b);
SCM_API SCM scm_list_3(SCM a, SCM b, SCM c);
SCM_API SCM scm_list_4(SCM a, SCM b, SCM c, SCM d);
SCM_API SCM scm_list_5(SCM a, SCM b, SCM c, SCM d, SCM e);
/* The items end with SCM_UNDEFINED. */
SCM_API SCM scm_list_n(SCM first, ...);
/* The length of a proper list, or else -1. */
SCM_API long scm_ilength(SCM list);
SCM_API SCM scm_c_make_vector(size_t length, SCM fill);
SCM_API size_t scm_c_vector_length(SCM vector);
SCM_API SCM scm_c_vector_ref(SCM vector, size_t index);
SCM_API void scm_c_vector_set_x(SCM vector, size_t index, SCM value);
SCM_API SCM scm_c_make_hash_table(unsigned long size);

/* Predicates. */

SCM_API int scm_is_bool(SCM value);
SCM_API int scm_is_pair(SCM value);
SCM_API int scm_is_string(SCM value);
SCM_API int scm_is_symbol(SCM value);
SCM_API int scm_is_keyword(SCM value);
SCM_API int scm_is_vector(SCM value);
SCM_API int scm_is_number(SCM value);
SCM_API int scm_is_real(SCM value);
SCM_API int scm_is_rational(SCM value);
SCM_API int scm_is_integer(SCM value);
SCM_API int scm_is_exact_integer(SCM value);
SCM_API int scm_is_exact(SCM number);
SCM_API int scm_is_inexact(SCM number);
SCM_API int scm_is_signed_integer(SCM value, intmax_t least, intmax_t most);
SCM_API int scm_is_unsigned_integer(SCM value, uintmax_t least, uintmax_t most);

/* Booleans and numbers. A value of another type, or one that does not fit, is an error. */

SCM_API int scm_to_bool(SCM boolean);
SCM_API SCM scm_from_double(double x);
SCM_API double scm_to_double(SCM x);
SCM_API SCM scm_from_signed_integer(intmax_t n);
SCM_API intmax_t scm_to_signed_integer(SCM n, intmax_t least, intmax_t most);
SCM_API SCM scm_from_unsigned_integer(uintmax_t n);
SCM_API uintmax_t scm_to_unsigned_integer(SCM n, uintmax_t least, uintmax_t most);
SCM_API SCM scm_from_int(int n);
SCM_API int scm_to_int(SCM n);
SCM_API SCM scm_from_uint(unsigned int n);
SCM_API unsigned int scm_to_uint(SCM n);
SCM_API SCM scm_from_long(long n);
SCM_API long scm_to_long(SCM n);
SCM_API SCM scm_from_ulong(unsigned long n);
SCM_API unsigned long scm_to_ulong(SCM n);
SCM_API SCM scm_from_long_long(long long n);
SCM_API long long scm_to_long_long(SCM n);
SCM_API SCM scm_from_ulong_long(unsigned long long n);
SCM_API unsigned long long scm_to_ulong_long(SCM n);
SCM_API SCM scm_from_short(short n);
SCM_API short scm_to_short(SCM n);
SCM_API SCM scm_from_ushort(unsigned short n);
SCM_API unsigned short scm_to_ushort(SCM n);
SCM_API SCM scm_from_char(char n);
SCM_API char scm_to_char(SCM n);
SCM_API SCM scm_from_schar(signed char n);
SCM_API signed char scm_to_schar(SCM n);
SCM_API SCM scm_from_uchar(unsigned char n);
SCM_API unsigned char scm_to_uchar(SCM n);
SCM_API SCM scm_from_size_t(size_t n);
SCM_API size_t scm_to_size_t(SCM n);
SCM_API SCM scm_from_ssize_t(ssize_t n);
SCM_API ssize_t scm_to_ssize_t(SCM n);
SCM_API SCM scm_from_intptr_t(intptr_t n);
SCM_API intptr_t scm_to_intptr_t(SCM n);
SCM_API SCM scm_from_uintptr_t(uintptr_t n);
SCM_API uintptr_t scm_to_uintptr_t(SCM n);
SCM_API SCM scm_from_intmax(intmax_t n);
SCM_API intmax_t scm_to_intmax(SCM n);
SCM_API SCM scm_from_uintmax(uintmax_t n);
SCM_API uintmax_t scm_to_uintmax(SCM n);
SCM_API SCM scm_from_int8(int8_t n);
SCM_API int8_t scm_to_int8(SCM n);
SCM_API SCM scm_from_uint8(uint8_t n);
SCM_API uint8_t scm_to_uint8(SCM n);
SCM_API SCM scm_from_int16(int16_t n);
SCM_API int16_t scm_to_int16(SCM n);
SCM_API SCM scm_from_uint16(uint16_t n);
SCM_API uint16_t scm_to_uint16(SCM n);
SCM_API SCM scm_from_int32(int32_t n);
SCM_API int32_t scm_to_int32(SCM n);
SCM_API SCM scm_from_uint32(uint32_t n);
SCM_API uint32_t scm_to_uint32(SCM n);
SCM_API SCM scm_from_int64(int64_t n);
SCM_API int64_t scm_to_int64(SCM n);
SCM_API SCM scm_from_uint64(uint64_t n);
SCM_API uint64_t scm_to_uint64(SCM n);

/* Text. The encoding of the locale is always UTF-8. A LENGTH of (size_t) -1 means up to the NUL.
   Free what scm_to_* returns. It ends in a NUL, and may hold others only if LENGTH is not NULL. */

SCM_API SCM scm_from_utf8_string(const char *text);
SCM_API SCM scm_from_utf8_stringn(const char *text, size_t length);
SCM_API SCM scm_from_utf8_symbol(const char *name);
SCM_API SCM scm_from_utf8_symboln(const char *name, size_t length);
SCM_API SCM scm_from_utf8_keyword(const char *name);
SCM_API char *scm_to_utf8_string(SCM string);
SCM_API char *scm_to_utf8_stringn(SCM string, size_t *length);
SCM_API SCM scm_from_locale_string(const char *text);
SCM_API SCM scm_from_locale_stringn(const char *text, size_t length);
SCM_API SCM scm_from_locale_symbol(const char *name);
SCM_API SCM scm_from_locale_symboln(const char *name, size_t length);
SCM_API SCM scm_from_locale_keyword(const char *name);
SCM_API char *scm_to_locale_string(SCM string);
SCM_API char *scm_to_locale_stringn(SCM string, size_t *length);
SCM_API SCM scm_from_latin1_string(const char *text);
SCM_API SCM scm_from_latin1_stringn(const char *text, size_t length);
SCM_API SCM scm_from_latin1_symbol(const char *name);
SCM_API SCM scm_from_latin1_symboln(const char *name, size_t length);
SCM_API SCM scm_from_latin1_keyword(const char *name);
SCM_API char *scm_to_latin1_string(SCM string);
SCM_API char *scm_to_latin1_stringn(SCM string, size_t *length);
/* Copies at most SIZE bytes and no NUL, and returns how many there are in all. */
SCM_API size_t scm_to_locale_stringbuf(SCM string, char *buffer, size_t size);
SCM_API size_t scm_c_string_length(SCM string);
SCM_API void scm_puts(const char *text, SCM port);

/* Each of the rest does what the Scheme procedure of the like name does: _p is ?, _x is ! and _to_
   is ->. Pass SCM_UNDEFINED to omit an optional argument, and a list for any number of them.
   scm_makacro, scm_makmacro and scm_makmmacro are procedure->syntax, procedure->macro and
   procedure->memoizing-macro. */

/* Pairs and lists. */

SCM_API SCM scm_set_car_x(SCM pair, SCM value);
SCM_API SCM scm_set_cdr_x(SCM pair, SCM value);
SCM_API SCM scm_pair_p(SCM value);
SCM_API SCM scm_null_p(SCM value);
SCM_API SCM scm_list_p(SCM value);
SCM_API SCM scm_length(SCM list);
SCM_API SCM scm_reverse(SCM list);
SCM_API SCM scm_reverse_x(SCM list, SCM tail);
SCM_API SCM scm_append(SCM lists);
SCM_API SCM scm_list_ref(SCM list, SCM index);
SCM_API SCM scm_list_set_x(SCM list, SCM index, SCM value);
SCM_API SCM scm_list_head(SCM list, SCM count);
SCM_API SCM scm_list_tail(SCM list, SCM count);
SCM_API SCM scm_list_copy(SCM list);
SCM_API SCM scm_last_pair(SCM list);
SCM_API SCM scm_make_list(SCM length, SCM fill);
SCM_API SCM scm_memq(SCM item, SCM list);
SCM_API SCM scm_memv(SCM item, SCM list);
SCM_API SCM scm_member(SCM item, SCM list);
SCM_API SCM scm_delete(SCM item, SCM list);
SCM_API SCM scm_acons(SCM key, SCM value, SCM alist);
SCM_API SCM scm_assq(SCM key, SCM alist);
SCM_API SCM scm_assv(SCM key, SCM alist);
SCM_API SCM scm_assoc(SCM key, SCM alist);
SCM_API SCM scm_assq_ref(SCM alist, SCM key);
SCM_API SCM scm_assv_ref(SCM alist, SCM key);
SCM_API SCM scm_assoc_ref(SCM alist, SCM key);
SCM_API SCM scm_assq_set_x(SCM alist, SCM key, SCM value);
SCM_API SCM scm_assoc_set_x(SCM alist, SCM key, SCM value);
SCM_API SCM scm_map(SCM procedure, SCM list, SCM lists);
SCM_API SCM scm_for_each(SCM procedure, SCM list, SCM lists);
SCM_API SCM scm_filter(SCM predicate, SCM list);
SCM_API SCM scm_sort(SCM items, SCM less);

/* Equality and booleans. */

SCM_API SCM scm_eq_p(SCM a, SCM b);
SCM_API SCM scm_eqv_p(SCM a, SCM b);
SCM_API SCM scm_equal_p(SCM a, SCM b);
SCM_API SCM scm_not(SCM value);
SCM_API SCM scm_boolean_p(SCM value);

/* Numbers. */

SCM_API SCM scm_number_p(SCM value);
SCM_API SCM scm_integer_p(SCM value);
SCM_API SCM scm_exact_integer_p(SCM value);
SCM_API SCM scm_rational_p(SCM value);
SCM_API SCM scm_real_p(SCM value);
SCM_API SCM scm_exact_p(SCM number);
SCM_API SCM scm_inexact_p(SCM number);
SCM_API SCM scm_zero_p(SCM number);
SCM_API SCM scm_positive_p(SCM number);
SCM_API SCM scm_negative_p(SCM number);
SCM_API SCM scm_odd_p(SCM integer);
SCM_API SCM scm_even_p(SCM integer);
SCM_API SCM scm_sum(SCM a, SCM b);
SCM_API SCM scm_difference(SCM a, SCM b);
SCM_API SCM scm_product(SCM a, SCM b);
SCM_API SCM scm_divide(SCM a, SCM b);
SCM_API SCM scm_quotient(SCM a, SCM b);
SCM_API SCM scm_remainder(SCM a, SCM b);
SCM_API SCM scm_modulo(SCM a, SCM b);
SCM_API SCM scm_oneplus(SCM number);
SCM_API SCM scm_oneminus(SCM number);
SCM_API SCM scm_abs(SCM number);
SCM_API SCM scm_sqrt(SCM number);
SCM_API SCM scm_expt(SCM base, SCM power);
SCM_API SCM scm_min(SCM a, SCM b);
SCM_API SCM scm_max(SCM a, SCM b);
SCM_API SCM scm_num_eq_p(SCM a, SCM b);
SCM_API SCM scm_less_p(SCM a, SCM b);
SCM_API SCM scm_gr_p(SCM a, SCM b);
SCM_API SCM scm_leq_p(SCM a, SCM b);
SCM_API SCM scm_geq_p(SCM a, SCM b);
SCM_API SCM scm_exact_to_inexact(SCM number);
SCM_API SCM scm_inexact_to_exact(SCM number);
SCM_API SCM scm_number_to_string(SCM number, SCM radix);
SCM_API SCM scm_string_to_number(SCM string, SCM radix);

/* Characters, strings, symbols and keywords. */

SCM_API SCM scm_char_p(SCM value);
SCM_API SCM scm_char_to_integer(SCM character);
SCM_API SCM scm_integer_to_char(SCM code);
SCM_API SCM scm_string_p(SCM value);
SCM_API SCM scm_string_length(SCM string);
SCM_API SCM scm_string_ref(SCM string, SCM index);
SCM_API SCM scm_string_append(SCM strings);
SCM_API SCM scm_substring(SCM string, SCM start, SCM end);
SCM_API SCM scm_string_upcase(SCM string);
SCM_API SCM scm_string_downcase(SCM string);
SCM_API SCM scm_string_to_list(SCM string);
SCM_API SCM scm_symbol_p(SCM value);
SCM_API SCM scm_symbol_to_string(SCM symbol);
SCM_API SCM scm_string_to_symbol(SCM string);
SCM_API SCM scm_gensym(SCM prefix);
SCM_API SCM scm_keyword_p(SCM value);
SCM_API SCM scm_keyword_to_symbol(SCM keyword);
SCM_API SCM scm_symbol_to_keyword(SCM symbol);

/* Vectors and hash tables. */

SCM_API SCM scm_vector_p(SCM value);
SCM_API SCM scm_vector(SCM list);
SCM_API SCM scm_make_vector(SCM length, SCM fill);
SCM_API SCM scm_vector_length(SCM vector);
SCM_API SCM scm_vector_ref(SCM vector, SCM index);
SCM_API SCM scm_vector_set_x(SCM vector, SCM index, SCM value);
SCM_API SCM scm_vector_to_list(SCM vector);
SCM_API SCM scm_make_hash_table(SCM size);
SCM_API SCM scm_hash_table_p(SCM value);
SCM_API SCM scm_hash_ref(SCM table, SCM key, SCM otherwise);
SCM_API SCM scm_hash_set_x(SCM table, SCM key, SCM value);
SCM_API SCM scm_hash_remove_x(SCM table, SCM key);
SCM_API SCM scm_hashq_ref(SCM table, SCM key, SCM otherwise);
SCM_API SCM scm_hashq_set_x(SCM table, SCM key, SCM value);
SCM_API SCM scm_hashq_remove_x(SCM table, SCM key);

/* Ports. */

SCM_API SCM scm_current_input_port(void);
SCM_API SCM scm_current_output_port(void);
SCM_API SCM scm_current_error_port(void);
SCM_API SCM scm_display(SCM value, SCM port);
SCM_API SCM scm_write(SCM value, SCM port);
SCM_API SCM scm_newline(SCM port);
SCM_API SCM scm_simple_format(SCM destination, SCM message, SCM arguments);
SCM_API SCM scm_force_output(SCM port);
SCM_API SCM scm_flush_all_ports(void);
SCM_API SCM scm_read(SCM port);
SCM_API SCM scm_eof_object_p(SCM value);
SCM_API SCM scm_object_to_string(SCM value, SCM printer);
SCM_API SCM scm_open_input_string(SCM string);
SCM_API SCM scm_open_output_string(void);
SCM_API SCM scm_get_output_string(SCM port);
SCM_API SCM scm_close_port(SCM port);

/* Evaluation, variables and modules. */

SCM_API SCM scm_eval(SCM form, SCM module);
SCM_API SCM scm_primitive_eval(SCM form);
SCM_API SCM scm_eval_string(SCM text);
SCM_API SCM scm_eval_string_in_module(SCM text, SCM module);
SCM_API SCM scm_primitive_load(SCM file);
SCM_API SCM scm_primitive_load_path(SCM name);
SCM_API SCM scm_values(SCM values);
SCM_API SCM scm_dynamic_wind(SCM before, SCM thunk, SCM after);
SCM_API SCM scm_catch(SCM key, SCM thunk, SCM handler);
SCM_API SCM scm_variable_p(SCM value);
SCM_API SCM scm_make_variable(SCM value);
SCM_API SCM scm_variable_ref(SCM variable);
SCM_API SCM scm_variable_set_x(SCM variable, SCM value);
SCM_API SCM scm_variable_bound_p(SCM variable);
SCM_API SCM scm_defined_p(SCM name, SCM module);
SCM_API SCM scm_current_module(void);
SCM_API SCM scm_set_current_module(SCM module);
SCM_API SCM scm_interaction_environment(void);
SCM_API SCM scm_resolve_module(SCM name);
SCM_API SCM scm_module_variable(SCM module, SCM name);
SCM_API SCM scm_make_fluid(void);
SCM_API SCM scm_fluid_ref(SCM fluid);
SCM_API SCM scm_fluid_set_x(SCM fluid, SCM value);
SCM_API SCM scm_program_arguments(void);

/* Procedures. */

SCM_API SCM scm_procedure_p(SCM value);
SCM_API SCM scm_closure_p(SCM value);
SCM_API SCM scm_thunk_p(SCM value);
SCM_API SCM scm_procedure_name(SCM procedure);
SCM_API SCM scm_procedure_source(SCM procedure);
SCM_API SCM scm_procedure_environment(SCM procedure);
SCM_API SCM scm_procedure_documentation(SCM procedure);
SCM_API SCM scm_procedure_minimum_arity(SCM procedure);
SCM_API SCM scm_procedure_properties(SCM procedure);
SCM_API SCM scm_procedure_property(SCM procedure, SCM key);
SCM_API SCM scm_set_procedure_properties_x(SCM procedure, SCM alist);
SCM_API SCM scm_set_procedure_property_x(SCM procedure, SCM key, SCM value);
SCM_API SCM scm_make_procedure_with_setter(SCM getter, SCM setter);
SCM_API SCM scm_procedure_with_setter_p(SCM value);
SCM_API SCM scm_procedure(SCM accessor);
SCM_API SCM scm_setter(SCM accessor);

/* Source properties. */

SCM_API SCM scm_source_properties(SCM form);
SCM_API SCM scm_source_property(SCM form, SCM key);
SCM_API SCM scm_set_source_properties_x(SCM form, SCM alist);
SCM_API SCM scm_set_source_property_x(SCM form, SCM key, SCM value);
SCM_API SCM scm_cons_source(SCM original, SCM car, SCM cdr);

/* Macros. */

SCM_API SCM scm_macro_p(SCM value);
SCM_API SCM scm_macro_type(SCM macro);
SCM_API SCM scm_macro_name(SCM macro);
SCM_API SCM scm_macro_binding(SCM macro);
SCM_API SCM scm_macro_transformer(SCM macro);
SCM_API SCM scm_make_syntax_transformer(SCM name, SCM type, SCM binding);
SCM_API SCM scm_makacro(SCM transformer);
SCM_API SCM scm_makmacro(SCM transformer);
SCM_API SCM scm_makmmacro(SCM transformer);

#ifdef __cplusplus
}
#endif

#endif
