/* Usage: abi [CPU_PATH|any [PART_OF_A_NAME]]. Fails if the library runs another path than the one named.
 * Tests whose names start with long_ or host_ run only when they are asked for. The others run in both of watch.c's
 * modes, or under a slow emulator in the hostile one alone. */
#include "check.h"

#ifdef _WIN32
#include <windows.h>
#include <psapi.h>
#else
#include <unistd.h>
#endif

static struct {
    const char *name;
    void (*body)(void);
} tests[128];
static int count, failures;

void add_test(const char *name, void (*body)(void))
{
    tests[count].name = name;
    tests[count++].body = body;
}

void check(int holds, const char *text, const char *file, int line)
{
    if (!holds && __sync_add_and_fetch(&failures, 1) < 50)
        printf("%s:%d: failed: %s\n    last error: %s\n", file, line, text, emg_last_error());
}

int failures_so_far(void) { return failures; }

emg_usage usage(void)
{
    emg_usage u;
    OK(emg_get_usage(&u, sizeof u));
    return u;
}

long resident_kb(void)
{
#ifdef _WIN32
    PROCESS_MEMORY_COUNTERS counters;
    CHECK(GetProcessMemoryInfo(GetCurrentProcess(), &counters, sizeof counters));
    return (long)(counters.WorkingSetSize / 1024);
#else
    long pages = 0;
    FILE *file = fopen("/proc/self/statm", "r");
    CHECK(file && fscanf(file, "%*d %ld", &pages) == 1);
    fclose(file);
    return pages * (sysconf(_SC_PAGESIZE) / 1024);
#endif
}

float uniform(void)
{
    static __thread uint64_t state = 1;
    state = state * 6364136223846793005u + 1442695040888963407u;
    return (float)(state >> 40) / 8388608.0f - 1;
}

void fill_noise(float *x, size_t length)
{
    for (size_t i = 0; i < length; i++)
        x[i] = uniform();
}

static int passed, failed;

static void run(const char *name, void (*body)(void), watch mode)
{
    int before = failures;
    set_watch(mode);
    body();
    CHECK(usage().objects == 0 && usage().buffer_bytes == 0);
    if (failures != before)
        printf("FAILED %s%s\n", name, mode == IN_A_HOSTILE_MODE ? ", in a hostile floating-point mode" : "");
    *(failures == before ? &passed : &failed) += 1;
}

static int starts_with(const char *text, const char *start) { return strncmp(text, start, strlen(start)) == 0; }

int main(int argc, char **argv)
{
    const char *path = argc > 1 ? argv[1] : "any", *chosen = argc > 2 ? argv[2] : NULL;
    if (strcmp(path, "any") != 0 && strcmp(path, emg_cpu_path()) != 0) {
        printf("expected the path %s, got %s\n", path, emg_cpu_path());
        failed++;
    }
    for (int i = 0; i < count; i++) {
        const char *name = tests[i].name;
        int is_long = starts_with(name, "long_"), is_of_host = starts_with(name, "host_");
        if (chosen ? !strstr(name, chosen) : is_long || is_of_host)
            continue;
        if (is_of_host || !(is_long || getenv("EMGCORE_EMULATED")))
            run(name, tests[i].body, is_of_host ? UNWATCHED : IN_THE_USUAL_MODE);
        if (!is_of_host)
            run(name, tests[i].body, IN_A_HOSTILE_MODE);
    }
    if (!chosen)
        run("every_function_was_watched", check_that_every_function_was_watched, UNWATCHED);
    printf("%s: %d passed, %d failed\n", emg_cpu_path(), passed, failed);
    return failed > 0;
}
