#include "check.h"

TEST(the_library_has_the_version_of_its_header)
{
    char expected[32];
    snprintf(expected, sizeof expected, "%d.%d.%d", EMG_VERSION_MAJOR, EMG_VERSION_MINOR, EMG_VERSION_PATCH);
    CHECK(strcmp(emg_version(), expected) == 0);
}

/* The names of the paths sort from the slowest to the fastest. */
TEST(no_path_in_use_is_better_than_the_best) { CHECK(strcmp(emg_cpu_path(), emg_best_cpu_path()) <= 0); }

enum { FRAMES = 2048 };

typedef struct results {
    float signal[FRAMES], halved_denormal;
    double features[5];
} results;

static void compute(watch mode, results *out)
{
    const double halve[6] = {0.5, 0, 0, 1, 0, 0};
    const float denormal = 0x1p-140f;
    emg_simulator *muscle;
    emg_extractor *extractor;
    emg_filter *filter;
    set_watch(mode);
    OK(emg_simulator_create("{\"preset\":\"deltoid\",\"muscle\":{\"units\":5,\"fibers\":50}}", &muscle));
    OK(emg_extractor_create(1024, FRAMES, NULL, NULL, &extractor));
    OK(emg_filter_create_sos(halve, 1, 1, &filter));
    OK(emg_simulator_read(muscle, out->signal, NULL, FRAMES));
    OK(emg_extractor_compute(extractor, out->signal, out->features));
    OK(emg_filter_process(filter, &denormal, &out->halved_denormal, 1));
    emg_filter_destroy(filter);
    emg_extractor_destroy(extractor);
    emg_simulator_destroy(muscle);
}

TEST(the_floating_point_mode_of_a_host_changes_no_bit)
{
    static results usual, hostile;
    compute(IN_THE_USUAL_MODE, &usual);
    compute(IN_A_HOSTILE_MODE, &hostile);
    CHECK(usual.features[0] > 0 && memcmp(&usual, &hostile, sizeof usual) == 0);
}
