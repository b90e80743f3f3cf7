/* Pairs, predicates, and conversions between values and C's types. */

#include <limits.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "internal.h"

/* Pairs, lists and vectors. */

SCM scm_cons(SCM car, SCM cdr) {
  return sleight_checked(sleight_rs_cons(car, cdr));
}

SCM scm_cons2(SCM first, SCM second, SCM tail) {
  return scm_cons(first, scm_cons(second, tail));
}

static SCM pair_part(const char *who, SCM pair, bool is_car) {
  SCM part = sleight_checked(sleight_rs_pair_part(pair, is_car));
  SCM_ASSERT_TYPE(!SCM_UNBNDP(part), pair, SCM_ARGn, who, "pair");
  return part;
}

SCM scm_car(SCM pair) { return pair_part("car", pair, true); }
SCM scm_cdr(SCM pair) { return pair_part("cdr", pair, false); }
SCM scm_caar(SCM pair) { return scm_car(scm_car(pair)); }
SCM scm_cadr(SCM pair) { return scm_car(scm_cdr(pair)); }
SCM scm_cdar(SCM pair) { return scm_cdr(scm_car(pair)); }
SCM scm_cddr(SCM pair) { return scm_cdr(scm_cdr(pair)); }
SCM scm_caddr(SCM pair) { return scm_car(scm_cddr(pair)); }
SCM scm_cdddr(SCM pair) { return scm_cdr(scm_cddr(pair)); }
SCM scm_cadddr(SCM pair) { return scm_car(scm_cdddr(pair)); }

SCM scm_list_1(SCM a) { return scm_cons(a, SCM_EOL); }
SCM scm_list_2(SCM a, SCM b) { return scm_cons(a, scm_list_1(b)); }
SCM scm_list_3(SCM a, SCM b, SCM c) { return scm_cons(a, scm_list_2(b, c)); }
SCM scm_list_4(SCM a, SCM b, SCM c, SCM d) { return scm_cons(a, scm_list_3(b, c, d)); }
SCM scm_list_5(SCM a, SCM b, SCM c, SCM d, SCM e) { return scm_cons(a, scm_list_4(b, c, d, e)); }

SCM scm_list_n(SCM first, ...) {
  SCM backwards = SCM_EOL;
  va_list others;
  va_start(others, first);
  for (SCM item = first; !SCM_UNBNDP(item); item = va_arg(others, SCM))
    backwards = scm_cons(item, backwards);
  va_end(others);
  return scm_reverse(backwards);
}

long scm_ilength(SCM list) {
  return scm_is_true(scm_list_p(list)) ? scm_to_long(scm_length(list)) : -1;
}

SCM scm_c_make_vector(size_t length, SCM fill) {
  return scm_make_vector(scm_from_size_t(length), fill);
}

size_t scm_c_vector_length(SCM vector) {
  return scm_to_size_t(scm_vector_length(vector));
}

SCM scm_c_vector_ref(SCM vector, size_t index) {
  return scm_vector_ref(vector, scm_from_size_t(index));
}

void scm_c_vector_set_x(SCM vector, size_t index, SCM value) {
  CALL("vector-set!", vector, scm_from_size_t(index), value);
}

SCM scm_c_make_hash_table(unsigned long size) {
  return scm_make_hash_table(scm_from_ulong(size));
}

/* Predicates. */

static bool is(SCM value, enum type type) {
  return scm_is_true(sleight_checked(sleight_rs_is(value, type)));
}

int scm_is_bool(SCM value) { return scm_is_false(value) || scm_is_eq(value, SCM_BOOL_T); }
int scm_is_pair(SCM value) { return is(value, PAIR); }
int scm_is_string(SCM value) { return is(value, STRING); }
int scm_is_symbol(SCM value) { return is(value, SYMBOL); }
int scm_is_keyword(SCM value) { return is(value, KEYWORD); }
int scm_is_vector(SCM value) { return is(value, VECTOR); }
int scm_is_number(SCM value) { return is(value, NUMBER); }
int scm_is_real(SCM value) { return is(value, REAL); }
int scm_is_exact_integer(SCM value) { return is(value, EXACT_INTEGER); }
int scm_is_rational(SCM value) { return is(value, REAL) && scm_is_true(scm_rational_p(value)); }
int scm_is_exact(SCM number) { return scm_is_true(scm_exact_p(number)); }
int scm_is_inexact(SCM number) { return scm_is_true(scm_inexact_p(number)); }

int scm_is_integer(SCM value) {
  return is(value, EXACT_INTEGER) || (is(value, REAL) && scm_is_true(scm_integer_p(value)));
}

/* Booleans and numbers. A fixnum is its own SCM, times four, and needs no help. */

#define FIXNUM_MAX (INT64_MAX / 4)

int scm_to_bool(SCM boolean) {
  SCM_ASSERT(scm_is_bool(boolean), boolean, SCM_ARGn, NULL);
  return scm_is_true(boolean);
}

SCM scm_from_double(double x) {
  return sleight_checked(sleight_rs_from_double(x));
}

double scm_to_double(SCM x) {
  double result;
  bool is_real = scm_is_true(sleight_checked(sleight_rs_to_double(x, &result)));
  SCM_ASSERT_TYPE(is_real, x, SCM_ARGn, NULL, "real number");
  return result;
}

SCM scm_from_signed_integer(intmax_t n) {
  bool is_fixnum = -FIXNUM_MAX <= n && n <= FIXNUM_MAX;
  return is_fixnum ? SCM_PACK(n * 4) : sleight_checked(sleight_rs_from_integer(n, true));
}

SCM scm_from_unsigned_integer(uintmax_t n) {
  return n <= FIXNUM_MAX ? SCM_PACK(n * 4) : sleight_checked(sleight_rs_from_integer(n, false));
}

/* Whether N is an exact integer that 64 BITS can hold. */
static bool fits(SCM n, bool is_signed, uint64_t *bits) {
  if (SCM_UNPACK(n) % 4 != 0)
    return scm_is_true(sleight_checked(sleight_rs_to_integer(n, is_signed, bits)));
  int64_t fixnum = (int64_t) SCM_UNPACK(n) / 4;
  *bits = fixnum;
  return is_signed || fixnum >= 0;
}

SCM_NORETURN static void refuse_integer(SCM n, SCM least, SCM most) {
  SCM_ASSERT_TYPE(scm_is_exact_integer(n), n, SCM_ARGn, NULL, "exact integer");
  scm_error(scm_from_utf8_symbol("out-of-range"), NULL, "Value out of range ~S to ~S: ~S",
            scm_list_3(least, most, n), scm_list_1(n));
}

int scm_is_signed_integer(SCM value, intmax_t least, intmax_t most) {
  uint64_t bits;
  return fits(value, true, &bits) && least <= (int64_t) bits && (int64_t) bits <= most;
}

int scm_is_unsigned_integer(SCM value, uintmax_t least, uintmax_t most) {
  uint64_t bits;
  return fits(value, false, &bits) && least <= bits && bits <= most;
}

intmax_t scm_to_signed_integer(SCM n, intmax_t least, intmax_t most) {
  uint64_t bits;
  if (!fits(n, true, &bits) || (int64_t) bits < least || most < (int64_t) bits)
    refuse_integer(n, scm_from_signed_integer(least), scm_from_signed_integer(most));
  return bits;
}

uintmax_t scm_to_unsigned_integer(SCM n, uintmax_t least, uintmax_t most) {
  uint64_t bits;
  if (!fits(n, false, &bits) || bits < least || most < bits)
    refuse_integer(n, scm_from_unsigned_integer(least), scm_from_unsigned_integer(most));
  return bits;
}

#define SIGNED(from, to, type, least, most)               \
  SCM from(type n) { return scm_from_signed_integer(n); } \
  type to(SCM n) { return scm_to_signed_integer(n, least, most); }

#define UNSIGNED(from, to, type, most)                      \
  SCM from(type n) { return scm_from_unsigned_integer(n); } \
  type to(SCM n) { return scm_to_unsigned_integer(n, 0, most); }

SIGNED(scm_from_int, scm_to_int, int, INT_MIN, INT_MAX)
UNSIGNED(scm_from_uint, scm_to_uint, unsigned int, UINT_MAX)
SIGNED(scm_from_long, scm_to_long, long, LONG_MIN, LONG_MAX)
UNSIGNED(scm_from_ulong, scm_to_ulong, unsigned long, ULONG_MAX)
SIGNED(scm_from_long_long, scm_to_long_long, long long, LLONG_MIN, LLONG_MAX)
UNSIGNED(scm_from_ulong_long, scm_to_ulong_long, unsigned long long, ULLONG_MAX)
SIGNED(scm_from_short, scm_to_short, short, SHRT_MIN, SHRT_MAX)
UNSIGNED(scm_from_ushort, scm_to_ushort, unsigned short, USHRT_MAX)
SIGNED(scm_from_char, scm_to_char, char, CHAR_MIN, CHAR_MAX)
SIGNED(scm_from_schar, scm_to_schar, signed char, SCHAR_MIN, SCHAR_MAX)
UNSIGNED(scm_from_uchar, scm_to_uchar, unsigned char, UCHAR_MAX)
UNSIGNED(scm_from_size_t, scm_to_size_t, size_t, SIZE_MAX)
SIGNED(scm_from_ssize_t, scm_to_ssize_t, ssize_t, INTPTR_MIN, INTPTR_MAX)
SIGNED(scm_from_intptr_t, scm_to_intptr_t, intptr_t, INTPTR_MIN, INTPTR_MAX)
UNSIGNED(scm_from_uintptr_t, scm_to_uintptr_t, uintptr_t, UINTPTR_MAX)
SIGNED(scm_from_intmax, scm_to_intmax, intmax_t, INTMAX_MIN, INTMAX_MAX)
UNSIGNED(scm_from_uintmax, scm_to_uintmax, uintmax_t, UINTMAX_MAX)
SIGNED(scm_from_int8, scm_to_int8, int8_t, INT8_MIN, INT8_MAX)
UNSIGNED(scm_from_uint8, scm_to_uint8, uint8_t, UINT8_MAX)
SIGNED(scm_from_int16, scm_to_int16, int16_t, INT16_MIN, INT16_MAX)
UNSIGNED(scm_from_uint16, scm_to_uint16, uint16_t, UINT16_MAX)
SIGNED(scm_from_int32, scm_to_int32, int32_t, INT32_MIN, INT32_MAX)
UNSIGNED(scm_from_uint32, scm_to_uint32, uint32_t, UINT32_MAX)
SIGNED(scm_from_int64, scm_to_int64, int64_t, INT64_MIN, INT64_MAX)
UNSIGNED(scm_from_uint64, scm_to_uint64, uint64_t, UINT64_MAX)

/* Text. */

#define TO_NUL ((size_t) -1)

static SCM from_text(const char *text, size_t length, bool is_latin1, bool as_symbol) {
  if (!text && length != 0)
    scm_misc_error(NULL, "NULL string pointer", SCM_EOL);
  length = length == TO_NUL ? strlen(text) : length;
  return sleight_checked(sleight_rs_from_text(text ? text : "", length, is_latin1, as_symbol));
}

static char *to_text(SCM string, size_t *length, bool is_latin1) {
  char *text;
  size_t bytes;
  SCM is_string = sleight_checked(sleight_rs_to_text(string, is_latin1, &text, &bytes));
  SCM_ASSERT_TYPE(scm_is_true(is_string), string, SCM_ARGn, NULL, "string");
  if (length) {
    *length = bytes;
  } else if (strlen(text) != bytes) {
    free(text);
    scm_misc_error(NULL, "string contains #\\nul character: ~S", scm_list_1(string));
  }
  return text;
}

#define ENCODING(name, is_latin1)                                                                \
  SCM scm_from_##name##_string(const char *text) {                                               \
    return from_text(text, TO_NUL, is_latin1, false);                                            \
  }                                                                                              \
  SCM scm_from_##name##_stringn(const char *text, size_t length) {                               \
    return from_text(text, length, is_latin1, false);                                            \
  }                                                                                              \
  SCM scm_from_##name##_symbol(const char *text) {                                               \
    return from_text(text, TO_NUL, is_latin1, true);                                             \
  }                                                                                              \
  SCM scm_from_##name##_symboln(const char *text, size_t length) {                               \
    return from_text(text, length, is_latin1, true);                                             \
  }                                                                                              \
  SCM scm_from_##name##_keyword(const char *text) {                                              \
    return scm_symbol_to_keyword(scm_from_##name##_symbol(text));                                \
  }                                                                                              \
  char *scm_to_##name##_string(SCM string) {                                                     \
    return to_text(string, NULL, is_latin1);                                                     \
  }                                                                                              \
  char *scm_to_##name##_stringn(SCM string, size_t *length) {                                    \
    return to_text(string, length, is_latin1);                                                   \
  }

ENCODING(utf8, false)
ENCODING(locale, false)
ENCODING(latin1, true)

size_t scm_to_locale_stringbuf(SCM string, char *buffer, size_t size) {
  size_t length;
  char *text = scm_to_locale_stringn(string, &length);
  if (size > 0)
    memcpy(buffer, text, length < size ? length : size);
  free(text);
  return length;
}

size_t scm_c_string_length(SCM string) {
  return scm_to_size_t(scm_string_length(string));
}

void scm_puts(const char *text, SCM port) {
  scm_display(scm_from_latin1_string(text), port);
}
