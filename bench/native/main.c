/* Usage: PROGRAM time NAME   for each line of input, prints the seconds that the workload takes
 *        PROGRAM once NAME   runs it once for an instruction count, and prints the bytes that it allocated
 *        PROGRAM gated       lists the workloads of the gate
 *        PROGRAM signal      writes the input samples
 *        PROGRAM version     prints the library's version and CPU path */
#define _POSIX_C_SOURCE 200809L
#include "workload.h"

#include <stdio.h>
#include <string.h>
#include <time.h>

static const double BATCH_SECONDS = 0.001, RUN_SECONDS = 0.06;

static double cpu_seconds(void)
{
    struct timespec t;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &t);
    return (double)t.tv_sec + 1e-9 * (double)t.tv_nsec;
}

static double batch_seconds(const workload *w, long repeats)
{
    double start = cpu_seconds();
    for (long i = 0; i < repeats; i++)
        w->run();
    return cpu_seconds() - start;
}

/* A run is the best of many short batches: other load on the machine only ever adds time. */
static double run_seconds(const workload *w)
{
    double end = cpu_seconds() + RUN_SECONDS;
    long repeats = 1;
    double best = batch_seconds(w, repeats);
    while (best < BATCH_SECONDS) {
        repeats *= 2;
        best = batch_seconds(w, repeats);
    }
    while (cpu_seconds() < end) {
        double took = batch_seconds(w, repeats);
        best = took < best ? took : best;
    }
    return best / (double)repeats;
}

static void time_on_request(const workload *w)
{
    char line[16];
    while (fgets(line, sizeof line, stdin)) {
        printf("%.6g\n", run_seconds(w));
        fflush(stdout);
    }
}

/* Callgrind counts what happens inside this function. */
__attribute__((noinline)) void counted(const workload *w)
{
    w->run();
    __asm__ volatile("" ::: "memory");
}

static unsigned long allocated_bytes(void)
{
    emg_usage usage;
    must(emg_get_usage(&usage, sizeof usage));
    return (unsigned long)(usage.thread_heap_bytes + usage.buffer_bytes);
}

static void run_once(const workload *w)
{
    unsigned long before = allocated_bytes();
    counted(w);
    printf("%lu\n", allocated_bytes() - before);
}

static void list_gated(void)
{
    for (const workload *w = workloads; w->name; w++) {
        if (w->gating == GATED)
            puts(w->name);
    }
}

static const workload *named(const char *name)
{
    const workload *w = workloads;
    while (w->name && strcmp(w->name, name) != 0)
        w++;
    return w->name ? w : NULL;
}

int main(int argc, char **argv)
{
    const char *mode = argc > 1 ? argv[1] : "gated";
    const char *name = argc > 2 ? argv[2] : "";
    const workload *w = named(name);
    if (strcmp(mode, "version") == 0) {
        printf("%s %s\n", emg_version(), emg_cpu_path());
    } else if (strcmp(mode, "gated") == 0) {
        list_gated();
    } else if (strcmp(mode, "signal") == 0) {
        make_inputs();
        return fwrite(signal_in, sizeof(float), SIGNAL_LENGTH, stdout) != SIGNAL_LENGTH;
    } else if (w) {
        make_inputs();
        w->prepare(w->size);
        if (strcmp(mode, "time") == 0)
            time_on_request(w);
        else
            run_once(w);
    } else {
        fprintf(stderr, "no workload is named \"%s\"\n", name);
        return 1;
    }
    return 0;
}
