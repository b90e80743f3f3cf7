/* What the two halves of the library offer each other. See lib.rs. */

#include <stdbool.h>

#include "sleight.h"

/* An error on its way out of C frames. */
typedef struct sleight_error sleight_error;

/* What the Rust half returns when it has an error for sleight_rs_take_error. */
#define FAILED SCM_PACK(0x880037)

/* A C function as Scheme calls it. ENTER is given the rest of this, and the arguments. */
typedef struct callback {
  SCM (*enter)(const struct callback *self, const SCM *arguments);
  void *function;
  void *data;
  size_t required, optional;
  bool rest;
} callback;

enum type { PAIR, STRING, SYMBOL, KEYWORD, VECTOR, NUMBER, REAL, EXACT_INTEGER };

/* The Rust half. None of these jumps, and only the two calls run Scheme. */

void sleight_rs_start(void);
SCM sleight_rs_call(SCM procedure, const SCM *arguments, size_t count);
SCM sleight_rs_call_library(const char *name, const SCM *arguments, size_t count);
SCM sleight_rs_library_value(const char *name);
SCM sleight_rs_make_procedure(const char *name, const callback *callback);
SCM sleight_rs_values_list(SCM values);

sleight_error *sleight_rs_take_error(void);
void sleight_rs_drop_error(sleight_error *error);
/* Drops ERROR. If it is a request to exit, returns true and the status. If not, reports it. */
bool sleight_rs_report_error(sleight_error *error, int *status);

SCM sleight_rs_cons(SCM car, SCM cdr);
/* These give SCM_UNDEFINED, or if they have another result #f, for a value that will not do. */
SCM sleight_rs_pair_part(SCM pair, bool is_car);
SCM sleight_rs_is(SCM value, enum type type);
SCM sleight_rs_from_integer(uint64_t bits, bool is_signed);
SCM sleight_rs_to_integer(SCM n, bool is_signed, uint64_t *bits);
SCM sleight_rs_from_double(double x);
SCM sleight_rs_to_double(SCM x, double *result);
SCM sleight_rs_from_text(const char *text, size_t length, bool is_latin1, bool as_symbol);
SCM sleight_rs_to_text(SCM string, bool is_latin1, char **text, size_t *length);

SCM sleight_rs_protect(SCM value, bool is_protected);
bool sleight_rs_is_sweep_due(void);
void sleight_rs_note_words(const void *start, const void *end);
void sleight_rs_sweep(void);

/* The C half. */

/* RESULT, unless it is FAILED. Then this jumps to where C was last entered. */
SCM sleight_checked(SCM result);
SCM sleight_call_library(const char *name, const SCM *arguments, size_t count);
SCM sleight_library_value(const char *name);
SCM sleight_procedure(const char *name, callback callback);
/* A thunk that calls FUNCTION with DATA. */
SCM sleight_thunk(SCM (*function)(void *), void *data);
/* Lets go of the handles that this thread no longer has. */
void sleight_sweep(void);

/* An array of values and its length, as two arguments. */
#define VALUES(...) (SCM[]){__VA_ARGS__}, sizeof((SCM[]){__VA_ARGS__}) / sizeof(SCM)
#define CALL(name, ...) sleight_call_library(name, VALUES(__VA_ARGS__))
