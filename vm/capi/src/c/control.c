/* Entering C from Scheme, leaving it early, and finding the values that it holds.

   Each time C is entered, a stretch of C frames begins, and it ends where that calls the Rust half.
   An error comes back from there as a result. So the jump that follows stays within one stretch,
   and never passes a Rust frame. */

#define _GNU_SOURCE

#include <link.h>
#include <pthread.h>
#include <setjmp.h>
#include <stdlib.h>

#include "internal.h"

/* A handler of scm_dynwind_unwind_handler, or with none the mark of scm_dynwind_begin. */
typedef struct wind {
  void (*handler)(void *);
  void *data;
  bool runs_at_end;
  struct wind *earlier;
} wind;

typedef struct stretch {
  /* Where an error goes. The stretch that a thread begins with has nowhere. */
  jmp_buf *exit;
  sleight_error *error;
  wind *winds;
  /* Its part of the stack. LOW is known only while it waits for Scheme. */
  char *low, *high;
  struct stretch *outer;
} stretch;

static _Thread_local stretch first_stretch;
static _Thread_local stretch *later_stretch;

static stretch *current(void) {
  return later_stretch ? later_stretch : &first_stretch;
}

/* An address below all of the caller's frame. */
__attribute__((noinline)) static char *below_caller(void) {
  return __builtin_frame_address(0);
}

/* Finding values. */

static char *top_of_stack(void) {
  pthread_attr_t attributes;
  void *low;
  size_t size;
  if (pthread_getattr_np(pthread_self(), &attributes) != 0)
    abort();
  pthread_attr_getstack(&attributes, &low, &size);
  pthread_attr_destroy(&attributes);
  return (char *) low + size;
}

static int note_static_data(struct dl_phdr_info *object, size_t size SCM_UNUSED,
                            void *data SCM_UNUSED) {
  for (int index = 0; index < object->dlpi_phnum; index++) {
    const ElfW(Phdr) *segment = &object->dlpi_phdr[index];
    char *start = (char *) (object->dlpi_addr + segment->p_vaddr);
    if (segment->p_type == PT_LOAD && (segment->p_flags & PF_W))
      sleight_rs_note_words(start, start + segment->p_memsz);
  }
  return 0;
}

__attribute__((noinline)) void sleight_sweep(void) {
  /* This puts what the callers have in registers on the stack. */
  __builtin_unwind_init();
  current()->low = below_caller();
  if (!first_stretch.high)
    first_stretch.high = top_of_stack();
  /* A thread that Scheme started has no frames of the program's in its first stretch. */
  for (stretch *each = current(); each; each = each->outer)
    if (each->low)
      sleight_rs_note_words(each->low, each->high);
  dl_iterate_phdr(note_static_data, NULL);
  sleight_rs_sweep();
  __asm__ volatile("" ::: "memory");
}

/* Leaving early. */

/* Removes the latest wind, runs it if it is due, and tells whether it was a mark. */
static bool pop_wind(stretch *from, bool is_unwinding) {
  wind latest = *from->winds;
  free(from->winds);
  from->winds = latest.earlier;
  if (latest.handler && (is_unwinding || latest.runs_at_end))
    latest.handler(latest.data);
  return !latest.handler;
}

/* Reports ERROR. Ends the process if it asks for that, or IS_FATAL. */
static void report(sleight_error *error, bool is_fatal) {
  int status = EXIT_FAILURE;
  if (sleight_rs_report_error(error, &status) || is_fatal)
    exit(status);
}

SCM_NORETURN static void unwind(void) {
  stretch *here = current();
  /* An error in a handler takes the place of the one that it was running for. */
  sleight_error *error = sleight_rs_take_error();
  sleight_rs_drop_error(here->error);
  here->error = error;
  while (here->winds)
    pop_wind(here, true);
  if (!here->exit)
    report(error, true);
  _longjmp(*here->exit, 1);
}

SCM sleight_checked(SCM result) {
  if (scm_is_eq(result, FAILED))
    unwind();
  if (sleight_rs_is_sweep_due())
    sleight_sweep();
  return result;
}

static void push_wind(void (*handler)(void *), void *data, bool runs_at_end) {
  wind *latest = scm_malloc(sizeof *latest);
  *latest = (wind){handler, data, runs_at_end, current()->winds};
  current()->winds = latest;
}

void scm_dynwind_begin(scm_t_dynwind_flags flags SCM_UNUSED) {
  push_wind(NULL, NULL, false);
}

void scm_dynwind_end(void) {
  while (current()->winds && !pop_wind(current(), false))
    continue;
}

void scm_dynwind_unwind_handler(void (*handler)(void *), void *data, scm_t_wind_flags flags) {
  push_wind(handler, data, flags & SCM_F_WIND_EXPLICITLY);
}

void scm_dynwind_free(void *memory) {
  push_wind(free, memory, true);
}

/* Entering C. */

/* Apart from its caller, so that the jump disturbs none of that function's variables. */
__attribute__((noinline)) static SCM run_stretch(const callback *callee, const SCM *arguments) {
  jmp_buf exit;
  current()->exit = &exit;
  if (_setjmp(exit))
    return FAILED;
  sleight_checked(SCM_UNSPECIFIED);
  return callee->enter(callee, arguments);
}

/* Calls CALLEE in a stretch of its own. If that fails, sets ERROR. */
SCM sleight_enter(const callback *callee, const SCM *given, size_t count, sleight_error **error) {
  SCM arguments[SCM_GSUBR_MAX] = {0};
  for (size_t index = 0; index < count; index++)
    arguments[index] = given[index];
  stretch here = {.high = (char *) (arguments + SCM_GSUBR_MAX), .outer = current()};
  later_stretch = &here;
  SCM result = run_stretch(callee, arguments);
  while (here.winds) {
    wind *unended = here.winds;
    here.winds = unended->earlier;
    free(unended);
  }
  later_stretch = here.outer;
  *error = here.error;
  return result;
}

SCM sleight_procedure(const char *name, callback callback) {
  return sleight_checked(sleight_rs_make_procedure(name, &callback));
}

static SCM enter_thunk(const callback *self, const SCM *arguments SCM_UNUSED) {
  return ((SCM (*)(void *)) self->function)(self->data);
}

SCM sleight_thunk(SCM (*function)(void *), void *data) {
  return sleight_procedure("c-thunk", (callback){enter_thunk, function, data, 0, 0, false});
}

static SCM enter_primitive(const callback *self, const SCM *a) {
#define S SCM
#define WITH(...) ((SCM (*)(__VA_ARGS__)) self->function)
  switch (self->required + self->optional + self->rest) {
  case 0: return WITH(void)();
  case 1: return WITH(S)(a[0]);
  case 2: return WITH(S, S)(a[0], a[1]);
  case 3: return WITH(S, S, S)(a[0], a[1], a[2]);
  case 4: return WITH(S, S, S, S)(a[0], a[1], a[2], a[3]);
  case 5: return WITH(S, S, S, S, S)(a[0], a[1], a[2], a[3], a[4]);
  case 6: return WITH(S, S, S, S, S, S)(a[0], a[1], a[2], a[3], a[4], a[5]);
  case 7: return WITH(S, S, S, S, S, S, S)(a[0], a[1], a[2], a[3], a[4], a[5], a[6]);
  case 8: return WITH(S, S, S, S, S, S, S, S)(a[0], a[1], a[2], a[3], a[4], a[5], a[6], a[7]);
  case 9:
    return WITH(S, S, S, S, S, S, S, S, S)(a[0], a[1], a[2], a[3], a[4], a[5], a[6], a[7], a[8]);
  default:
    return WITH(S, S, S, S, S, S, S, S, S, S)(a[0], a[1], a[2], a[3], a[4], a[5], a[6], a[7], a[8],
                                              a[9]);
  }
#undef WITH
#undef S
}

SCM scm_c_make_gsubr(const char *name, int required, int optional, int rest, scm_t_subr function) {
  long parameters = (long) required + optional + (rest != 0);
  if (required < 0 || optional < 0 || parameters > SCM_GSUBR_MAX)
    scm_out_of_range("make-subr", scm_from_long(parameters));
  callback primitive = {enter_primitive, function, NULL, required, optional, rest != 0};
  return sleight_procedure(name, primitive);
}

SCM scm_c_define_gsubr(const char *name, int required, int optional, int rest,
                       scm_t_subr function) {
  SCM primitive = scm_c_make_gsubr(name, required, optional, rest, function);
  scm_c_define(name, primitive);
  return primitive;
}

/* Entering Scheme. */

static void flush_ports(void) {
  if (scm_is_eq(sleight_rs_call_library("flush-all-ports", NULL, 0), FAILED))
    sleight_rs_report_error(sleight_rs_take_error(), &(int){0});
}

static void start(void) {
  sleight_rs_start();
  atexit(flush_ports);
}

void scm_init_guile(void) {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  pthread_once(&once, start);
}

static SCM enter_program(const callback *self, const SCM *arguments SCM_UNUSED) {
  return ((void *(*)(void *)) self->function)(self->data);
}

void *scm_c_with_continuation_barrier(void *(*function)(void *), void *data) {
  __builtin_unwind_init();
  current()->low = below_caller();
  sleight_error *error;
  void *result = sleight_enter(&(callback){enter_program, function, data, 0, 0, false}, NULL, 0,
                               &error);
  if (!error)
    return result;
  report(error, false);
  return NULL;
}

void *scm_with_guile(void *(*function)(void *), void *data) {
  scm_init_guile();
  return scm_c_with_continuation_barrier(function, data);
}

void *scm_without_guile(void *(*function)(void *), void *data) {
  return function(data);
}

void scm_boot_guile(int argc, char **argv, void (*function)(void *, int, char **), void *data) {
  scm_init_guile();
  scm_set_program_arguments(argc, argv, NULL);
  function(data, argc, argv);
  exit(EXIT_SUCCESS);
}

/* Scheme may enter C again, and sweep there, so this says where the stretch ends. */
__attribute__((noinline)) static SCM call(const char *name, SCM procedure, const SCM *arguments,
                                          size_t count) {
  __builtin_unwind_init();
  current()->low = below_caller();
  SCM result = name ? sleight_rs_call_library(name, arguments, count)
                    : sleight_rs_call(procedure, arguments, count);
  return sleight_checked(result);
}

SCM sleight_call_library(const char *name, const SCM *arguments, size_t count) {
  return call(name, SCM_BOOL_F, arguments, count);
}

SCM sleight_library_value(const char *name) {
  return sleight_checked(sleight_rs_library_value(name));
}

SCM scm_call_n(SCM procedure, SCM *arguments, size_t count) {
  return call(NULL, procedure, arguments, count);
}
