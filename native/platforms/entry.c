/* The library's exports, in every form that it takes. Each makes sure of the runtime and of the floating-point mode, and
 * passes its call on: to the compiled C# that is linked in here, with "managed_" before each name, or, with LOADS_TUNED,
 * to a tuned build beside the library. */
#include "float_mode.h"
#include "loader.h"

#include <emgcore.h>

#ifdef _WIN32
#include <windows.h>
#define FOLDER "cpu-paths"
#define TUNED "emgcore_simd.dll"
#else
#include <pthread.h>
#define FOLDER "glibc-hwcaps"
#define TUNED "libemgcore_simd.so"
#endif

#define DOES GIVES
#define GIVES(result, name, parameters, arguments, is_rt) result managed_##name parameters;
#include "managed.h"
#undef GIVES

typedef struct functions {
#define GIVES(result, name, parameters, arguments, is_rt) result(*name) parameters;
#include "managed.h"
#undef GIVES
} functions;

static functions chosen = {
#define GIVES(result, name, parameters, arguments, is_rt) managed_##name,
#include "managed.h"
#undef GIVES
};

static void choose(void)
{
#ifdef LOADS_TUNED
    void *library = open_best_path(FOLDER, TUNED, NULL);
    functions tuned;
    int is_whole = library != NULL;
#define GIVES(result, name, parameters, arguments, is_rt) \
    is_whole = is_whole && (tuned.name = (result(*) parameters)find_function(library, #name)) != NULL;
#include "managed.h"
#undef GIVES
    if (is_whole)
        chosen = tuned;
#endif
}

#undef DOES

static int has_started;

#ifdef _WIN32
/* Windows forbids loading one library while it loads another, so there the first call chooses. */
static BOOL CALLBACK start(PINIT_ONCE once, PVOID parameter, PVOID *context)
{
    (void)once, (void)parameter, (void)context;
    stay_loaded();
    choose();
    chosen.emg_version();
    __atomic_store_n(&has_started, 1, __ATOMIC_RELEASE);
    return TRUE;
}

static void start_once(void)
{
    static INIT_ONCE once = INIT_ONCE_STATIC_INIT;
    InitOnceExecuteOnce(&once, start, NULL, NULL);
}
#else
/* At load, because the host may change its folder or give up its rights before the first call. */
__attribute__((constructor)) static void prepare(void)
{
    stay_loaded();
    choose();
}

static void start(void)
{
    chosen.emg_version();
    __atomic_store_n(&has_started, 1, __ATOMIC_RELEASE);
}

static void start_once(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, start);
}
#endif

static inline int is_started(void) { return __atomic_load_n(&has_started, __ATOMIC_ACQUIRE); }

static inline int is_ready(void) { return is_started() && is_usual(get_float_mode()); }

/* Gives the host's mode. The threads that the runtime starts inherit the usual one. */
static inline float_mode get_ready(void)
{
    float_mode of_host = get_float_mode();
    set_float_mode(made_usual(of_host));
    if (!is_started())
        start_once();
    return of_host;
}

/* The long way of each call is a function of its own, so that the short way is a test and a jump. */
#define GIVES(result, name, parameters, arguments, is_rt) \
    __attribute__((noinline)) static result guarded_##name parameters \
    { \
        float_mode of_host = get_ready(); \
        result given = chosen.name arguments; \
        set_float_mode(of_host); \
        return given; \
    } \
    result name parameters { return (is_ready() ? chosen.name : guarded_##name)arguments; }
#define DOES(result, name, parameters, arguments, is_rt) \
    __attribute__((noinline)) static void guarded_##name parameters \
    { \
        float_mode of_host = get_ready(); \
        chosen.name arguments; \
        set_float_mode(of_host); \
    } \
    void name parameters { (is_ready() ? chosen.name : guarded_##name) arguments; }
#include "managed.h"
