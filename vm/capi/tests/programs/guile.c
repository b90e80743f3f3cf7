/* What libguile 3.0 has too. The expected output is Guile's. */

#include <errno.h>
#include <pthread.h>

#include "common.h"

static void data(void) {
  SCM one = scm_from_int(1), text = scm_from_utf8_string("text"), pair = scm_cons(one, text);
  scm_set_car_x(pair, SCM_EOL);
  SHOW(pair);
  SHOW(scm_list_n(text, symbol("s"), SCM_BOOL_T, SCM_EOF_VAL, SCM_MAKE_CHAR('x'), SCM_UNDEFINED));
  SHOW(scm_append(scm_list_2(scm_list_3(one, one, text), scm_list_1(SCM_UNSPECIFIED))));
  SHOW(scm_caddr(scm_list_5(one, one, text, one, one)));
  SHOW_INT(scm_ilength(scm_list_4(one, one, one, one)));
  SHOW_INT(scm_ilength(pair));
  SHOW_INT(scm_is_null(SCM_CAR(pair)) && scm_is_pair(pair) && !scm_is_pair(text));
  SHOW_INT(scm_is_eq(symbol("s"), scm_c_eval_string("'s")) && scm_is_eq(scm_cdr(pair), text));
  SHOW_INT(scm_is_eq(text, scm_from_utf8_string("text")));
  SHOW(scm_equal_p(text, scm_from_locale_string("text")));
  SHOW(scm_list_2(scm_from_int64(INT64_MIN), scm_from_uint64(UINT64_MAX)));
  SHOW_INT(scm_to_int64(scm_from_int64(INT64_MIN)) == INT64_MIN);
  SHOW_INT(scm_to_uint64(scm_c_eval_string("(- (expt 2 64) 1)")) == UINT64_MAX);
  SHOW_INT(scm_to_int(scm_from_long(-5)));
  SHOW(scm_list_2(scm_from_double(0.25), scm_from_double(1e300)));
  SHOW_INT(scm_to_double(scm_divide(one, scm_from_int(8))) * 1000);
  SHOW(scm_difference(one, SCM_UNDEFINED));
  SHOW_INT(scm_is_integer(scm_from_double(2)) + 2 * scm_is_exact_integer(scm_from_double(2)));
  SHOW_INT(scm_is_number(one) + scm_is_string(text) + scm_is_symbol(text) + scm_is_bool(one));
  SHOW_INT(scm_to_bool(scm_from_bool(7)) + scm_is_unsigned_integer(scm_from_int(-1), 0, 9));
  SHOW_INT(scm_c_string_length(scm_from_utf8_string("a\xc3\xb1o")));
  SHOW_INT(SCM_CHAR(scm_string_ref(scm_from_latin1_stringn("\xe9tude", 2), SCM_INUM0)));
  size_t length;
  free(scm_to_utf8_stringn(scm_from_utf8_stringn("a\0\xc3\xb1", 4), &length));
  SHOW_INT(length);
  SHOW(scm_from_utf8_keyword("key"));
  SCM vector = scm_c_make_vector(2, SCM_BOOL_F), table = scm_c_make_hash_table(7);
  scm_c_vector_set_x(vector, 1, text);
  scm_hash_set_x(table, text, vector);
  SHOW(scm_list_2(scm_hash_ref(table, text, SCM_UNDEFINED), scm_hash_ref(table, one, one)));
}

static SCM describe(SCM a, SCM b, SCM c, SCM rest) {
  return scm_list_4(a, SCM_UNBNDP(b) ? symbol("none") : b, scm_from_bool(SCM_UNBNDP(c)), rest);
}

static SCM ten(SCM a, SCM b, SCM c, SCM d, SCM e, SCM f, SCM g, SCM h, SCM i, SCM j) {
  return scm_list_n(j, i, h, g, f, e, d, c, b, a, SCM_UNDEFINED);
}

static SCM split(SCM n) {
  SCM base = scm_from_int(10);
  return scm_values(scm_list_2(scm_quotient(n, base), scm_remainder(n, base)));
}

static SCM via(SCM thunk) {
  return scm_call_0(thunk);
}

static SCM store(SCM pair, SCM value) {
  return scm_set_car_x(pair, value);
}

static SCM first(SCM pair) {
  return scm_car(pair);
}

static void fill_module(void *data) {
  scm_c_define("answer", scm_from_int(*(int *) data));
  scm_c_define("hidden", SCM_BOOL_T);
  scm_c_export("answer", NULL);
}

static void procedures(void) {
  SCM primitive = scm_c_define_gsubr("describe", 1, 2, 1, describe);
  scm_c_define_gsubr("split", 1, 0, 0, split);
  scm_c_define_gsubr("via", 1, 0, 0, via);
  scm_c_define("ten", scm_c_make_gsubr("ten", 10, 0, 0, ten));
  run("(list (describe 1) (describe 1 2) (describe 1 2 3 4 5))");
  run("(apply ten (iota 10))");
  run("(call-with-values (lambda () (split 42)) list)");
  run("(let down ((n 1000)) (if (zero? n) 0 (+ 1 (via (lambda () (down (- n 1)))))))");
  run("(let ((p (make-parameter 1))) (parameterize ((p 2)) (via p)))");
  SCM values = scm_c_eval_string("(values 'a 'b 'c)");
  SHOW(scm_c_value_ref(values, scm_c_nvalues(values) - 1));
  SHOW(scm_list_2(scm_procedure_p(primitive), scm_thunk_p(primitive)));
  SHOW(scm_procedure_name(primitive));
  SHOW(scm_procedure_minimum_arity(primitive));
  SCM list = scm_variable_ref(scm_c_lookup("list")), one = SCM_INUM1;
  SHOW(scm_list_3(scm_call_1(list, one), scm_call_3(list, one, one, one), scm_call_0(list)));
  SHOW(scm_apply_1(list, one, scm_call(list, one, SCM_EOL, SCM_UNDEFINED)));
  SHOW(scm_apply(list, one, scm_list_2(one, scm_list_1(one))));
  SCM lambda = scm_c_eval_string("(lambda () \"Its documentation.\" 1)");
  SHOW(scm_procedure_documentation(lambda));
  scm_set_procedure_property_x(lambda, symbol("colour"), symbol("red"));
  SHOW(scm_procedure_property(lambda, symbol("colour")));
  scm_set_procedure_properties_x(lambda, scm_acons(symbol("name"), symbol("renamed"), SCM_EOL));
  SHOW(scm_assq(symbol("name"), scm_procedure_properties(lambda)));
  scm_set_procedure_property_x(lambda, symbol("source"), symbol("given"));
  SHOW(scm_procedure_source(lambda));

  SCM getter = scm_c_make_gsubr("first", 1, 0, 0, first);
  SCM setter = scm_c_make_gsubr("store", 2, 0, 0, store);
  SCM accessor = scm_make_procedure_with_setter(getter, setter);
  SHOW(scm_variable_p(scm_c_define("head", accessor)));
  run("(let ((p (list 1))) (set! (head p) 2) (head p))");
  SHOW(scm_list_2(scm_procedure_with_setter_p(accessor), scm_procedure_with_setter_p(getter)));
  SHOW_INT(scm_is_eq(scm_procedure(accessor), getter) && scm_is_eq(scm_setter(accessor), setter));

  SCM form = scm_list_1(one);
  scm_set_source_properties_x(form, scm_acons(symbol("line"), one, SCM_EOL));
  SHOW(scm_assq(symbol("line"), scm_source_properties(form)));
  scm_set_source_property_x(form, symbol("filename"), scm_from_utf8_string("f.scm"));
  SHOW(scm_source_property(scm_cons_source(form, one, one), symbol("filename")));

  SCM transformer = scm_c_eval_string("(syntax-rules () ((_ e) (list e e)))");
  SCM macro = scm_make_syntax_transformer(symbol("twice"), symbol("macro"), transformer);
  scm_c_define("twice", macro);
  run("(twice 3)");
  SHOW(scm_list_2(scm_macro_p(macro), scm_macro_p(one)));
  SHOW(scm_list_2(scm_macro_type(macro), scm_macro_name(macro)));
  SHOW(scm_eq_p(scm_macro_binding(macro), scm_macro_transformer(macro)));

  scm_c_define_module("from c", fill_module, &(int){42});
  scm_c_use_module("from c");
  run("(list answer (defined? 'hidden))");
  SHOW(scm_list_2(scm_c_public_ref("from c", "answer"), scm_c_private_ref("from c", "hidden")));
  scm_c_primitive_load("loaded.scm");
  run("loaded");
}

static SCM fail(SCM how) {
  SCM text = scm_from_utf8_string("text");
  switch (scm_to_int(how)) {
  case 0: scm_throw(symbol("custom"), scm_list_2(how, text));
  case 1: scm_misc_error("fail", "Bad ~S", scm_list_1(text));
  case 2: SCM_ASSERT(0, text, SCM_ARG1, "fail"); break;
  case 3: SCM_ASSERT_TYPE(0, text, SCM_ARG2, "fail", "widget"); break;
  case 4: scm_out_of_range("fail", how);
  case 5: scm_to_int(text); break;
  case 6: errno = ENOENT; scm_syserror("fail");
  case 7: scm_to_uint8(scm_from_int(256)); break;
  case 8: scm_car(text); break;
  case 9: scm_c_lookup("no-such-variable"); break;
  case 10: scm_to_double(text); break;
  case 11: scm_to_utf8_string(how); break;
  case 12: scm_call_0(how); break;
  case 13: scm_c_eval_string("(if)"); break;
  case 14: scm_c_eval_string("(fail)"); break;
  }
  return symbol("returned");
}

static void say(void *text) {
  puts(text);
}

static SCM guarded(SCM thunk) {
  scm_dynwind_begin(0);
  scm_dynwind_free(malloc(100));
  scm_dynwind_unwind_handler(say, "left early", 0);
  scm_dynwind_unwind_handler(say, "left", SCM_F_WIND_EXPLICITLY);
  SCM result = scm_call_0(thunk);
  scm_dynwind_end();
  return result;
}

static SCM evaluate(void *source) {
  return scm_c_eval_string(source);
}

static SCM return_all(void *label, SCM key, SCM arguments) {
  show(label, key);
  return scm_cons(key, arguments);
}

static SCM catch_other(void *source) {
  return scm_internal_catch(symbol("other"), evaluate, source, return_all, "wrong");
}

static void errors(void) {
  scm_c_define_gsubr("fail", 1, 0, 0, fail);
  scm_c_define_gsubr("guarded", 1, 0, 0, guarded);
  for (int how = 0; how < 16; how++) {
    scm_c_define("how", scm_from_int(how));
    run(how < 7 ? "(catch #t (lambda () (via (lambda () (fail how)))) list)"
                : "(catch #t (lambda () (fail how)) (lambda (key . _) key))");
  }
  run("(guarded (const 1))");
  run("(catch 'k (lambda () (guarded (lambda () (throw 'k)))) list)");
  run("(call-with-prompt 'p (lambda () (guarded (lambda () (abort-to-prompt 'p 2))))"
      " (lambda (k n) n))");
  run("(call/cc (lambda (k) (via (lambda () (k 3))) 0))");
  run("(with-exception-handler list (lambda () (via (lambda () (raise-exception 4))))"
      " #:unwind? #t)");
  SHOW(scm_c_catch(SCM_BOOL_T, catch_other, "(fail 0)", return_all, "after", return_all, "before"));
  SHOW(scm_internal_catch(SCM_BOOL_T, evaluate, "5", return_key, NULL));
}

static SCM in_static;
static int finalized;

static void finalize(SCM object) {
  free(scm_foreign_object_ref(object, 0));
  __atomic_add_fetch(&finalized, 1, __ATOMIC_SEQ_CST);
}

static SCM churn(void) {
  for (int n = 0; n < 20000; n++)
    scm_cons(SCM_EOL, SCM_EOL);
  scm_gc();
  return SCM_UNSPECIFIED;
}

static void memory(void) {
  SCM local = scm_c_eval_string("(iota 3)"), *protected = malloc(sizeof *protected);
  in_static = scm_c_eval_string("(iota 4)");
  *protected = scm_gc_protect_object(scm_c_eval_string("(iota 5)"));
  scm_c_define_gsubr("churn", 0, 0, 0, churn);
  churn();
  run("(via (lambda () (churn) (gc) 'collected))");
  SHOW(scm_list_3(local, in_static, *protected));
  scm_gc_unprotect_object(*protected);
  free(protected);
  SCM list = SCM_EOL;
  long sum = 0;
  for (int n = 0; n < 100000; n++)
    list = scm_cons(scm_list_1(scm_from_int(n)), list);
  for (; !scm_is_null(list); list = scm_cdr(list))
    sum += scm_to_long(scm_caar(list));
  SHOW_INT(sum);

  SCM slots = scm_list_2(symbol("data"), symbol("size"));
  SCM type = scm_make_foreign_object_type(symbol("buffer"), slots, finalize);
  SCM buffer = scm_make_foreign_object_1(type, strdup("kept"));
  scm_foreign_object_signed_set_x(buffer, 1, -4);
  for (int n = 0; n < 100; n++)
    scm_make_foreign_object_1(type, strdup("lost"));
  for (int n = 0; n < 1000 && __atomic_load_n(&finalized, __ATOMIC_SEQ_CST) < 90; n++) {
    scm_gc();
    scm_run_finalizers();
  }
  scm_assert_foreign_object_type(type, buffer);
  printf("%s %d %d\n", (char *) scm_foreign_object_ref(buffer, 0),
         (int) scm_foreign_object_signed_ref(buffer, 1), finalized >= 90);
}

static void *count_in_scheme(void *total) {
  SCM sum = scm_c_eval_string("(lambda (items) (apply + items))"), items = SCM_EOL;
  for (int n = 0; n < 30000; n++)
    items = scm_cons(scm_from_int(n), items);
  scm_gc();
  *(long *) total = scm_to_long(scm_call_1(sum, items));
  return total;
}

static void *worker(void *total) {
  return scm_with_guile(count_in_scheme, total);
}

static void threads(void) {
  pthread_t workers[4];
  long totals[4];
  for (int n = 0; n < 4; n++)
    pthread_create(&workers[n], NULL, worker, &totals[n]);
  for (int n = 0; n < 4; n++) {
    pthread_join(workers[n], NULL);
    SHOW_INT(totals[n]);
  }
}

static void *everything(void *result) {
  data();
  procedures();
  errors();
  memory();
  threads();
  return result;
}

static void *uncaught(void *result) {
  scm_c_eval_string("(fail 1)");
  return result;
}

int main(void) {
  puts(scm_with_guile(everything, "returned"));
  SHOW_INT(scm_with_guile(uncaught, "returned") == NULL);
  scm_init_guile();
  fflush(stdout);
  scm_display(scm_from_utf8_string("written at exit\n"), scm_current_output_port());
  return 0;
}
