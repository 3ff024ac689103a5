/* Usage: time NAME | once NAME | list | signal | path */
#define _POSIX_C_SOURCE 200809L
#include "workload.h"

#include <emgcore.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

float *signal_in;
void *scratch;
double filter_sos[FILTER_SECTIONS * 6];

void must(int status)
{
    if (status != EMG_OK) {
        fprintf(stderr, "%s\n", emg_last_error());
        exit(1);
    }
}

double now(void)
{
    struct timespec t;
    clock_gettime(CLOCK_MONOTONIC, &t);
    return (double)t.tv_sec + 1e-9 * (double)t.tv_nsec;
}

static void make_inputs(void)
{
    void *memory;
    if (posix_memalign(&memory, 64, SIGNAL_LENGTH * sizeof(float)) || posix_memalign(&scratch, 64, SIGNAL_LENGTH * sizeof(double)))
        exit(1);
    signal_in = memory;
    memset(scratch, 0, SIGNAL_LENGTH * sizeof(double));

    uint64_t state = 1;
    double last = 0, before = 0;
    for (size_t i = 0; i < SIGNAL_LENGTH; i++) {
        double noise = -2;
        for (int k = 0; k < 4; k++) {
            state = state * 6364136223846793005u + 1442695040888963407u;
            noise += (double)(state >> 11) / 9007199254740992.0;
        }
        double x = 1.5 * last - 0.65 * before + 50 * noise;
        before = last;
        signal_in[i] = (float)(last = x);
    }

    emg_filter_settings settings;
    size_t sections;
    must(emg_filter_settings_init(&settings, sizeof settings));
    settings.sample_rate_hz = 2048;
    settings.order = FILTER_SECTIONS;
    must(emg_filter_design(&settings, filter_sos, FILTER_SECTIONS, &sections));
}

/* The best of many batches of at least 2 ms: other load on the machine only ever adds time. */
static double best_seconds(const workload *w)
{
    double best = 1e9, end = now() + 0.3;
    long repeats = 1;
    for (int batches = 0; batches < 3 || now() < end; batches++) {
        double start = now();
        for (long i = 0; i < repeats; i++)
            w->run();
        double took = now() - start;
        if (took < 0.002) {
            repeats *= 2;
            batches = -1;
        } else if (took / (double)repeats < best) {
            best = took / (double)repeats;
        }
    }
    return best;
}

/* Callgrind counts what happens inside this function. */
__attribute__((noinline)) void counted(const workload *w)
{
    w->run();
    __asm__ volatile("" ::: "memory");
}

int main(int argc, char **argv)
{
    const char *mode = argc > 1 ? argv[1] : "list";
    if (strcmp(mode, "path") == 0)
        return puts(emg_cpu_path()) < 0;
    make_inputs();
    if (strcmp(mode, "signal") == 0)
        return fwrite(signal_in, sizeof(float), SIGNAL_LENGTH, stdout) != SIGNAL_LENGTH;

    for (const workload *w = workloads; w->name; w++) {
        if (argc < 3) {
            puts(w->name);
        } else if (strcmp(argv[2], w->name) == 0) {
            emg_usage before, after;
            w->prepare(w->size);
            if (strcmp(mode, "time") == 0)
                return printf("%.6g\n", best_seconds(w)) < 0;
            must(emg_get_usage(&before, sizeof before));
            counted(w);
            must(emg_get_usage(&after, sizeof after));
            return printf("%lu\n", (unsigned long)(after.thread_heap_bytes - before.thread_heap_bytes + after.buffer_bytes - before.buffer_bytes)) < 0;
        }
    }
    if (argc > 2)
        fprintf(stderr, "no workload is named %s\n", argv[2]);
    return argc > 2;
}
