/* Where Sleight's rules are its own. */

#include <sys/resource.h>

#include "common.h"

static SCM use_first(void *values) {
  return scm_car(*(SCM *) values);
}

/* Only the last few can be left on the stack. */
static void fill(SCM *values, int count) {
  for (int n = 0; n < count; n++)
    values[n] = scm_list_1(scm_from_int(n));
}

static SCM unprotect(void *data SCM_UNUSED) {
  return scm_gc_unprotect_object(scm_list_1(SCM_EOL));
}

static SCM decode(void *text) {
  return scm_from_utf8_string(text);
}

static SCM via(SCM thunk) {
  SCM kept = scm_list_1(thunk);
  SCM result = scm_call_0(thunk);
  return scm_is_eq(scm_car(kept), thunk) ? result : SCM_BOOL_F;
}

static SCM collect(void) {
  scm_gc();
  return SCM_INUM0;
}

static SCM ignore(SCM value SCM_UNUSED) {
  return SCM_UNDEFINED;
}

static long peak_kilobytes(void) {
  struct rusage usage;
  getrusage(RUSAGE_SELF, &usage);
  return usage.ru_maxrss;
}

int main(void) {
  scm_init_guile();
  SCM *unprotected = malloc(100 * sizeof *unprotected);
  fill(unprotected, 100);
  scm_gc();
  SHOW(scm_internal_catch(SCM_BOOL_T, use_first, unprotected + 50, return_key, NULL));
  SHOW(scm_internal_catch(SCM_BOOL_T, unprotect, NULL, return_key, NULL));
  SHOW(scm_internal_catch(SCM_BOOL_T, decode, "\xff", return_key, NULL));

  /* Without sweeps, each of these would keep 2 GB. */
  scm_c_define_gsubr("ignore", 1, 0, 0, ignore);
  scm_c_eval_string("(do ((n 0 (+ n 1))) ((= n 2000)) (ignore (make-string 1000000)))");
  for (int n = 0; n < 2000; n++)
    scm_c_make_vector(125000, SCM_EOL);
  SHOW_INT(peak_kilobytes() < 700000);

  /* This is deep enough to move to other stacks, each with locals on it. */
  scm_c_define_gsubr("via", 1, 0, 0, via);
  scm_c_define_gsubr("collect", 0, 0, 0, collect);
  run("(let down ((n 9000)) (if (zero? n) (collect) (+ 1 (via (lambda () (down (- n 1)))))))");
  run("(catch #t (lambda () (let down () (via down))) (lambda (key . _) key))");
  run("(catch #t (lambda () ((via (lambda () (call/cc identity))) 1)) (lambda (key . _) key))");
  scm_c_eval_string("(exit 7)");
  return 0;
}
