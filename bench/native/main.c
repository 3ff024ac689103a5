/* Usage: time NAME | once NAME | list | signal | path */
#include "workload.h"

#include <stdio.h>
#include <string.h>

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
