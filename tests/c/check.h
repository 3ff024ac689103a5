/* The C tests' harness. Each TEST registers itself, and runs in the one process. */
#ifndef CHECK_H
#define CHECK_H

#define _GNU_SOURCE
#include <emgcore.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void add_test(const char *name, void (*body)(void));
void check(int holds, const char *text, const char *file, int line);

#define TEST(name) \
    static void name(void); \
    __attribute__((constructor)) static void add_##name(void) { add_test(#name, name); } \
    static void name(void)
#define CHECK(condition) check(condition, #condition, __FILE__, __LINE__)
#define OK(call) CHECK((call) == EMG_OK)
#define NEAR(actual, expected, tolerance) CHECK(fabs((double)(actual) - (double)(expected)) <= (tolerance))
#define FAILS(call, code, words) CHECK((call) == (code) && strstr(emg_last_error(), words))
#define REFUSED(call, words) FAILS(call, EMG_ERROR_ARGUMENT, words)
#define SETTINGS(kind, name) \
    emg_##kind##_settings name; \
    OK(emg_##kind##_settings_init(&name, sizeof name))

#define TAU 6.283185307179586

/* How watch.c treats the calls that follow. */
typedef enum watch { UNWATCHED, IN_THE_USUAL_MODE, IN_A_HOSTILE_MODE, WATCHES } watch;
void set_watch(watch wanted);
void check_that_every_function_was_watched(void);

int failures_so_far(void);
emg_usage usage(void);
long resident_kb(void);
/* Uniform in -1..1, the same on every run. */
float uniform(void);
void fill_noise(float *x, size_t length);

#endif
