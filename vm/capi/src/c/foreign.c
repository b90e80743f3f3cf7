/* Keeping values alive, and foreign objects, which are records of integers. */

#include <pthread.h>

#include "internal.h"

/* The objects that have finalizers, and a table from each type that has one to its address. */
static SCM guardian, finalizers;

static void make_guardian(void) {
  guardian = scm_permanent_object(sleight_call_library("make-guardian", NULL, 0));
  finalizers = scm_permanent_object(scm_c_make_hash_table(1));
}

static void ensure_guardian(void) {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  pthread_once(&once, make_guardian);
}

static scm_t_struct_finalize finalizer_of(SCM type) {
  ensure_guardian();
  return (scm_t_struct_finalize) scm_to_uintptr_t(scm_hashq_ref(finalizers, type, SCM_INUM0));
}

int scm_run_finalizers(void) {
  int count = 0;
  ensure_guardian();
  for (SCM object; scm_is_true(object = scm_call_0(guardian)); count++)
    finalizer_of(CALL("record-type-descriptor", object))(object);
  return count;
}

SCM scm_gc(void) {
  sleight_sweep();
  sleight_call_library("gc", NULL, 0);
  scm_run_finalizers();
  return SCM_UNSPECIFIED;
}

SCM scm_gc_protect_object(SCM value) {
  return sleight_checked(sleight_rs_protect(value, true));
}

SCM scm_gc_unprotect_object(SCM value) {
  return sleight_checked(sleight_rs_protect(value, false));
}

SCM scm_permanent_object(SCM value) {
  return scm_gc_protect_object(value);
}

/* The caller's compiler cannot see that these do nothing. */
void scm_remember_upto_here_1(SCM value SCM_UNUSED) {}
void scm_remember_upto_here_2(SCM a SCM_UNUSED, SCM b SCM_UNUSED) {}

SCM scm_make_foreign_object_type(SCM name, SCM slots, scm_t_struct_finalize finalizer) {
  SCM type = CALL("make-record-type", name, slots);
  ensure_guardian();
  if (finalizer)
    scm_hashq_set_x(finalizers, type, scm_from_uintptr_t((uintptr_t) finalizer));
  return type;
}

void scm_assert_foreign_object_type(SCM type, SCM value) {
  if (scm_is_false(CALL("$record?", type, value)))
    scm_error(scm_from_utf8_symbol("wrong-type-arg"), NULL, "Wrong type (expecting ~A): ~S",
              scm_list_2(CALL("record-type-name", type), value), scm_list_1(value));
}

SCM scm_make_foreign_object_n(SCM type, size_t count, void *slots[]) {
  size_t index = scm_ilength(CALL("record-type-fields", type));
  if (count > index)
    scm_out_of_range("make-foreign-object", scm_from_size_t(count));
  SCM fields = SCM_EOL;
  while (index-- > 0)
    fields = scm_cons(scm_from_uintptr_t(index < count ? (uintptr_t) slots[index] : 0), fields);
  SCM object = scm_apply_1(sleight_library_value("$make-record"), type, fields);
  if (finalizer_of(type)) {
    scm_call_1(guardian, object);
    scm_run_finalizers();
  }
  return object;
}

SCM scm_make_foreign_object_0(SCM type) {
  return scm_make_foreign_object_n(type, 0, NULL);
}

SCM scm_make_foreign_object_1(SCM type, void *a) {
  return scm_make_foreign_object_n(type, 1, &a);
}

SCM scm_make_foreign_object_2(SCM type, void *a, void *b) {
  return scm_make_foreign_object_n(type, 2, (void *[]){a, b});
}

SCM scm_make_foreign_object_3(SCM type, void *a, void *b, void *c) {
  return scm_make_foreign_object_n(type, 3, (void *[]){a, b, c});
}

scm_t_bits scm_foreign_object_unsigned_ref(SCM object, size_t slot) {
  return scm_to_uintptr_t(CALL("struct-ref", object, scm_from_size_t(slot)));
}

void scm_foreign_object_unsigned_set_x(SCM object, size_t slot, scm_t_bits value) {
  CALL("struct-set!", object, scm_from_size_t(slot), scm_from_uintptr_t(value));
}

scm_t_signed_bits scm_foreign_object_signed_ref(SCM object, size_t slot) {
  return scm_foreign_object_unsigned_ref(object, slot);
}

void scm_foreign_object_signed_set_x(SCM object, size_t slot, scm_t_signed_bits value) {
  scm_foreign_object_unsigned_set_x(object, slot, value);
}

void *scm_foreign_object_ref(SCM object, size_t slot) {
  return (void *) scm_foreign_object_unsigned_ref(object, slot);
}

void scm_foreign_object_set_x(SCM object, size_t slot, void *value) {
  scm_foreign_object_unsigned_set_x(object, slot, (scm_t_bits) value);
}
