/* The functions that Guile 1.8 had and Guile 3 dropped. */

#include "common.h"

static int expansions;

/* (form-of ...) is its own form. */
static SCM form_of(SCM form, SCM environment SCM_UNUSED) {
  expansions++;
  return form;
}

/* (square x) becomes (* x x). */
static SCM square(SCM form, SCM environment SCM_UNUSED) {
  expansions++;
  return scm_list_3(symbol("*"), scm_cadr(form), scm_cadr(form));
}

static void try_macro(const char *name, SCM macro) {
  char source[100];
  scm_c_define(name, macro);
  expansions = 0;
  snprintf(source, sizeof source, "(map (lambda (n) (%s n)) '(1 2 3))", name);
  run(source);
  SHOW_INT(expansions);
  SHOW(scm_list_3(scm_macro_p(macro), scm_macro_type(macro), scm_macro_name(macro)));
  SHOW(scm_procedure_name(scm_macro_transformer(macro)));
}

static SCM make_bad_macro(void *data SCM_UNUSED) {
  return scm_makmacro(SCM_BOOL_F);
}

int main(void) {
  scm_init_guile();
  SCM quoter = scm_c_make_gsubr("form-of", 2, 0, 0, form_of);
  SCM squarer = scm_c_make_gsubr("square", 2, 0, 0, square);
  try_macro("answering", scm_makacro(quoter));
  try_macro("evaluating", scm_makmacro(squarer));
  try_macro("memoizing", scm_makmmacro(squarer));
  SHOW(scm_internal_catch(SCM_BOOL_T, make_bad_macro, NULL, return_key, NULL));

  SCM counter = scm_c_eval_string("(let ((count 5)) (lambda () (set! count (+ count 1)) count))");
  SHOW(scm_list_3(scm_closure_p(counter), scm_closure_p(squarer), scm_closure_p(SCM_EOL)));
  SHOW(scm_procedure_source(counter));
  SHOW(scm_procedure_source(squarer));
  SCM local_eval = scm_variable_ref(scm_c_lookup("local-eval"));
  scm_call_2(local_eval, scm_c_read_string("(set! count 41)"), scm_procedure_environment(counter));
  SHOW(scm_call_0(counter));
  return 0;
}
