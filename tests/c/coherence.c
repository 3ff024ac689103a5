/* Coherence, its limit and that of bicoherence, and trends over repetitions. */
#include "check.h"

enum { FRAMES = 16384, SEGMENT = 128, BINS = SEGMENT / 2 + 1, CHANNELS = 3 };
static float x[CHANNELS * FRAMES];

/* Channel 1 is channel 0 one frame later, plus as much noise of its own; channel 2 is unrelated. */
TEST(coherence_finds_the_shared_half_and_its_delay)
{
    static const int32_t pairs[] = {0, 1, 0, 2};
    fill_noise(x, CHANNELS * FRAMES);
    for (int i = 1; i < FRAMES; i++)
        x[CHANNELS * i + 1] += x[CHANNELS * (i - 1)];
    SETTINGS(coherence, s);
    s.sample_rate_hz = 1024, s.channels = CHANNELS, s.segment_length = SEGMENT, s.overlap_length = 0;
    s.pairs = pairs, s.pair_count = 2;
    emg_coherence *coherence;
    size_t bins;
    uint64_t segments;
    double width, limit, squared[BINS], phase[BINS], mean = 0;
    OK(emg_coherence_create(&s, &coherence));
    OK(emg_coherence_bins(coherence, &bins, &width));
    CHECK(bins == BINS && width == 8);
    OK(emg_coherence_push(coherence, x, FRAMES));
    OK(emg_coherence_get(coherence, 0, squared, phase, &segments));
    for (int bin = 0; bin < BINS; bin++)
        mean += squared[bin] / BINS;
    NEAR(mean, 0.5, 0.03);
    NEAR(phase[32], -TAU / 4, 0.25);
    CHECK(segments == FRAMES / SEGMENT);
    OK(emg_coherence_get_limit(coherence, 1, 0.95, &limit));
    NEAR(limit, 1 - pow(0.05, 1.0 / (FRAMES / SEGMENT - 1)), 3e-4);
    REFUSED(emg_coherence_get(coherence, 2, squared, NULL, NULL), "pair is 2");
    REFUSED(emg_coherence_get_limit(coherence, 0, 95, &limit), "confidence is 95");

    OK(emg_coherence_reset(coherence));
    OK(emg_coherence_report_lost(coherence, 1));
    OK(emg_coherence_push(coherence, x, 2 * SEGMENT));
    OK(emg_coherence_get(coherence, 0, squared, NULL, &segments));
    CHECK(segments == 1 && isnan(squared[5]));
    emg_coherence_destroy(coherence);
    s.channels = 2;
    REFUSED(emg_coherence_create(&s, &coherence), "pairs has 0 and 2");
}

TEST(bicoherence_of_steady_noise_has_the_textbook_limit)
{
    SETTINGS(bicoherence, s);
    s.overlap_length = 0;
    emg_bicoherence *bicoherence;
    double limit;
    fill_noise(x, FRAMES);
    OK(emg_bicoherence_create(&s, &bicoherence));
    OK(emg_bicoherence_compute(bicoherence, x, FRAMES, NULL, NULL, NULL));
    OK(emg_bicoherence_get_limit(bicoherence, 0.95, &limit));
    NEAR(limit, 1 - pow(0.05, 1.0 / (FRAMES / 256 - 1)), 0.002);
    emg_bicoherence_destroy(bicoherence);
}

TEST(repetitions_that_grow_and_slow_read_as_fatigue)
{
    emg_repetition repetitions[12];
    emg_fatigue_report report;
    for (int i = 0; i < 12; i++)
        repetitions[i] = (emg_repetition){.time_s = 3 * i, .rms = 100 + 6 * i, .mdf_hz = 90 - 1.5 * i, .sampen = NAN};
    repetitions[4].rms = 900;
    OK(emg_fit_repetitions(repetitions, 12, &report, sizeof report));
    CHECK(report.verdict == EMG_VERDICT_FATIGUE && report.working_windows == 11 && isnan(report.sampen.start));
    NEAR(report.rms.slope_per_s, 2, 1e-9);
    NEAR(report.mdf.end, 73.5, 1e-9);
    OK(emg_fit_repetitions(repetitions, 4, &report, sizeof report));
    CHECK(report.verdict == EMG_VERDICT_UNDECIDED && isnan(report.rms.start));
}
