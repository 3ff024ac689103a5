/* The linker sends each call of the tests through here, for every function that emgcore.h declares. So whatever a test
 * is about, it also shows that a call leaves the floating-point mode as it was, and that an [rt] call allocates nothing. */
#include "check.h"
#include "host_mode.h"

enum {
#define GIVES(result, name, parameters, arguments, is_rt) index_of_##name,
#define DOES GIVES
#include "functions.h"
#undef GIVES
    FUNCTIONS
};

static struct {
    const char *name;
    int is_rt;
    int has_succeeded[WATCHES];
} functions[FUNCTIONS] = {
#define GIVES(result, name, parameters, arguments, is_rt) {#name, is_rt, {0}},
#include "functions.h"
#undef GIVES
};

#define GIVES(result, name, parameters, arguments, is_rt) result __real_##name parameters;
#include "functions.h"
#undef GIVES
#undef DOES

static watch current;

/* The bytes of buffers are counted for the whole process, so only the thread that runs the tests can be held to them. */
static __thread int runs_the_tests;

void set_watch(watch wanted)
{
    current = wanted;
    runs_the_tests = 1;
}

typedef struct call {
    int function;
    uint64_t bytes_before;
    host_mode of_tests, given;
} call;

static uint64_t allocated_bytes(void)
{
    emg_usage usage;
    __real_emg_get_usage(&usage, sizeof usage);
    return usage.thread_heap_bytes + (runs_the_tests ? usage.buffer_bytes : 0);
}

static call begin(int function)
{
    call c = {function, functions[function].is_rt ? allocated_bytes() : 0, get_host_mode(), get_host_mode()};
    if (current == IN_A_HOSTILE_MODE)
        set_host_mode(HOSTILE_MODE);
    c.given = get_host_mode();
    return c;
}

static void end(call c, int has_succeeded)
{
    host_mode left = get_host_mode();
    set_host_mode(c.of_tests);
    const char *name = functions[c.function].name;
    check(same_mode(left, c.given), "the floating-point mode is kept", name, 0);
    if (!has_succeeded)
        return;
    functions[c.function].has_succeeded[current] = 1;
    if (functions[c.function].is_rt)
        check(allocated_bytes() == c.bytes_before, "nothing is allocated", name, 0);
}

/* A function that gives text always succeeds. */
#define IS_SUCCESS(given) (sizeof(given) != sizeof(emg_status) || !(given))

#define GIVES(result, name, parameters, arguments, is_rt) \
    result __wrap_##name parameters \
    { \
        if (current == UNWATCHED) \
            return __real_##name arguments; \
        call call_ = begin(index_of_##name); \
        result given = __real_##name arguments; \
        end(call_, IS_SUCCESS(given)); \
        return given; \
    }
#define DOES(result, name, parameters, arguments, is_rt) \
    void __wrap_##name parameters \
    { \
        if (current == UNWATCHED) { \
            __real_##name arguments; \
            return; \
        } \
        call call_ = begin(index_of_##name); \
        __real_##name arguments; \
        end(call_, 1); \
    }
#include "functions.h"

void check_that_every_function_was_watched(void)
{
    int rt_functions = 0;
    for (int f = 0; f < FUNCTIONS; f++) {
        check(functions[f].has_succeeded[IN_A_HOSTILE_MODE], "a test calls it", functions[f].name, 0);
        rt_functions += functions[f].is_rt;
    }
    CHECK(rt_functions > FUNCTIONS / 3);
}
