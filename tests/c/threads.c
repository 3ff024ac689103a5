#include "check.h"

#include <pthread.h>
#include <sched.h>

/* Builds its own muscle and analyzer, again and again, and leaves the last RMS. */
static void *work_alone(void *result)
{
    for (int round = 0; round < 6; round++) {
        float x[2 * 2048];
        emg_simulator *muscle;
        emg_analyzer *analyzer;
        emg_row row;
        double values[5];
        size_t count;
        SETTINGS(analyzer, s);
        s.sample_rate_hz = 2048;
        s.channels = 2;
        OK(emg_simulator_create("{\"preset\":\"biceps-leads\",\"muscle\":{\"units\":5,\"fibers\":50}}", &muscle));
        OK(emg_analyzer_create(&s, &analyzer));
        OK(emg_simulator_read(muscle, x, NULL, 2048));
        OK(emg_analyzer_push(analyzer, x, 2048, &count));
        OK(emg_analyzer_read(analyzer, &row, values, 1, &count));
        /* Each failure fills the collected heap a little, so collections happen while the others are at work. */
        for (int i = 0; i < 300; i++)
            REFUSED(emg_simulator_set_drive(muscle, 1000 + round), "drive_pct is 100");
        CHECK(round == 0 || *(double *)result == values[0]);
        *(double *)result = values[0];
        emg_analyzer_destroy(analyzer);
        emg_simulator_destroy(muscle);
    }
    return NULL;
}

TEST(eight_threads_on_separate_objects_get_one_threads_result)
{
    pthread_t threads[8];
    double alone = 0, results[8];
    work_alone(&alone);
    for (int i = 0; i < 8; i++)
        CHECK(pthread_create(threads + i, NULL, work_alone, results + i) == 0);
    for (int i = 0; i < 8; i++)
        CHECK(pthread_join(threads[i], NULL) == 0 && results[i] == alone && alone > 0);
}

static emg_entropy *shared;
static float flat[30000];

/* Long calls on the shared object, until it is gone. */
static void *keep_busy(void *status)
{
    double out;
    while ((*(emg_status *)status = emg_entropy_sample(shared, flat, 30000, 2, 1, &out)) == EMG_OK || *(emg_status *)status == EMG_ERROR_BUSY)
        CHECK(*(emg_status *)status != EMG_OK || out == 0);
    return NULL;
}

TEST(an_object_in_use_refuses_another_thread_and_outlives_its_destroy)
{
    pthread_t other;
    emg_status last;
    double out;
    OK(emg_entropy_create(30000, &shared));
    CHECK(pthread_create(&other, NULL, keep_busy, &last) == 0);
    while (emg_entropy_sample(shared, flat, 10, 2, 1, &out) == EMG_OK)
        sched_yield();
    CHECK(strstr(emg_last_error(), "in use by another thread") != NULL);
    emg_entropy_destroy(shared);
    CHECK(pthread_join(other, NULL) == 0 && last == EMG_ERROR_HANDLE);
}
