/* How long one push takes: alone, and while another thread creates and destroys analyzers and simulators. */
#include "workload.h"

#include <emgcore.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

enum { PUSHES = 200000 };
static double took[PUSHES];
static int churning;

static void *churn(void *unused)
{
    static const char *const scenarios[] = {"{\"preset\":\"biceps-leads\"}", "{\"preset\":\"deltoid\",\"muscle\":{\"fibers\":2000}}"};
    for (int i = 0; __atomic_load_n(&churning, __ATOMIC_RELAXED); i++) {
        emg_simulator *muscle;
        must(emg_simulator_create(scenarios[i % 2], &muscle));
        emg_simulator_destroy(muscle);
        for (int k = 0; k < 200; k++)
            emg_analyzer_destroy(create_analyzer(0));
    }
    return unused;
}

static int ascending(const void *a, const void *b) { return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b); }

static void measure(const char *label)
{
    static emg_row rows[256];
    emg_analyzer *analyzer = create_analyzer(0);
    emg_usage before, after;
    size_t taken, count;
    must(emg_get_usage(&before, sizeof before));
    for (size_t i = 0; i < PUSHES; i++) {
        double start = now();
        must(emg_analyzer_push(analyzer, signal_in + i % 128 * 16 * 256, 16, &taken));
        took[i] = 1e6 * (now() - start);
        must(emg_analyzer_read(analyzer, rows, scratch, 256, &count));
    }
    must(emg_get_usage(&after, sizeof after));
    emg_analyzer_destroy(analyzer);
    qsort(took, PUSHES, sizeof *took, ascending);
    double slow = took[PUSHES - PUSHES / 1000];
    printf("| %s | %.1f µs | %.0f µs | 781 µs, %s | %.0f µs | %lu |\n", label, took[PUSHES / 2], slow, slow < 781 ? "met" : "MISSED",
           took[PUSHES - 1], (unsigned long)(after.collections - before.collections));
}

int main(void)
{
    pthread_t other;
    make_inputs();
    printf("| A push of 16 frames, %s | Median | 99.9th percentile | Target | Longest | Collections |\n|---|---|---|---|---|---|\n", emg_cpu_path());
    measure("Alone");
    churning = 1;
    if (pthread_create(&other, NULL, churn, NULL))
        return 1;
    measure("While another thread creates and destroys");
    __atomic_store_n(&churning, 0, __ATOMIC_RELAXED);
    return pthread_join(other, NULL);
}
