/* Printing, all of it through C's stdio. */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <libguile.h>

static inline void show(const char *label, SCM value) {
  char *text = scm_to_utf8_string(scm_object_to_string(value, SCM_UNDEFINED));
  printf("%s: %s\n", label, text);
  free(text);
}

static inline void run(const char *source) {
  show(source, scm_c_eval_string(source));
}

static inline SCM symbol(const char *name) {
  return scm_from_utf8_symbol(name);
}

static inline SCM return_key(void *data SCM_UNUSED, SCM key, SCM arguments SCM_UNUSED) {
  return key;
}

#define SHOW(expression) show(#expression, expression)
#define SHOW_INT(expression) printf("%s: %lld\n", #expression, (long long) (expression))
