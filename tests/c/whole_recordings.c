#include "check.h"

enum { FRAMES = 10000, BURSTS = 3 };

static float x[FRAMES], y[FRAMES];

/* Ten seconds at 1000 Hz: a tone of 130 Hz and RMS 50 in seconds 2, 5 and 8, over noise. */
static void fill_with_bursts(void)
{
    for (int i = 0; i < FRAMES; i++) {
        int works = i / 1000 % 3 == 2;
        x[i] = (float)(uniform() + works * 50 * sqrt(2) * sin(TAU * 0.13 * i + 0.3));
    }
}

TEST(every_method_finds_the_bursts_of_a_whole_recording)
{
    SETTINGS(bursts, s);
    s.sample_rate_hz = 1000;
    fill_with_bursts();
    emg_burst found[BURSTS];
    size_t count;
    for (s.method = EMG_METHOD_LIVE; s.method <= EMG_METHOD_TKEO; s.method++) {
        OK(emg_find_bursts(&s, x, FRAMES, NULL, 0, &count));
        CHECK(count == BURSTS);
        OK(emg_find_bursts(&s, x, FRAMES, found, BURSTS, &count));
        for (int i = 0; i < BURSTS; i++) {
            NEAR(found[i].onset_s, 3 * i + 2, 0.03);
            NEAR(found[i].offset_s, 3 * i + 3, 0.08);
            NEAR(found[i].rms, 50, 3);
        }
    }
    REFUSED(emg_find_bursts(&s, x, FRAMES, found, BURSTS, &count), "method");
}

TEST(a_stream_learns_its_threshold_from_a_stretch_of_rest)
{
    SETTINGS(bursts, s);
    s.sample_rate_hz = 1000;
    fill_with_bursts();
    emg_bursts *bursts;
    emg_burst found[BURSTS + 1];
    emg_rest_level rest;
    size_t count;
    s.method = EMG_METHOD_TWO_PASS;
    REFUSED(emg_bursts_create(&s, &bursts), "whole recording");
    s.has_rest_stretch = 1;
    s.rest_from_s = 0.5;
    s.rest_to_s = 1.5;
    for (s.method = EMG_METHOD_THRESHOLD; s.method <= EMG_METHOD_TKEO; s.method++) {
        OK(emg_bursts_create(&s, &bursts));
        OK(emg_bursts_get_rest_level(bursts, 0, &rest));
        CHECK(isnan(rest.mean));
        OK(emg_bursts_push(bursts, x, FRAMES, &count));
        OK(emg_bursts_read(bursts, found, BURSTS + 1, &count));
        CHECK(count == BURSTS);
        OK(emg_bursts_get_rest_level(bursts, 0, &rest));
        /* The noise has a variance of a third, of which the band keeps 86 %. */
        if (s.method == EMG_METHOD_THRESHOLD)
            NEAR(rest.mean, 0.8 * sqrt(0.86 / 3), 0.05);
        emg_bursts_destroy(bursts);
    }
}

TEST(a_summary_measures_a_recording_that_is_too_short_for_a_trend)
{
    SETTINGS(analyzer, s);
    s.sample_rate_hz = 1000;
    fill_with_bursts();
    emg_summary summary;
    OK(emg_summarize_recording(&s, NULL, x, 4000, &summary, 1, sizeof summary));
    CHECK(summary.kind == EMG_KIND_EMG && summary.contractions == 1 && isnan(summary.mdf_change_pct));
    CHECK(summary.reading == EMG_READING_CANNOT_TELL && summary.cause == EMG_CAUSE_SHORT_RECORDING);
    NEAR(summary.rest_rms, sqrt(0.86 / 3), 0.05);
    NEAR(summary.work_rms, 50, 2);
    NEAR(summary.work_mdf_hz, 130, 2);
    REFUSED(emg_summarize_recording(&s, NULL, x, 4000, &summary, 2, sizeof summary), "count");
}

TEST(the_tracker_gives_no_verdict_in_a_band_that_cuts_off_the_spectrum)
{
    emg_fatigue *fatigue;
    emg_fatigue_report report;
    OK(emg_fatigue_create(1, 1, &fatigue));
    for (int t = 0; t <= 20; t++)
        OK(emg_fatigue_add(fatigue, 0, t, 100 + t, 70 - t, NAN, NAN));
    OK(emg_fatigue_get_report(fatigue, 0, &report, sizeof report));
    CHECK(report.reading == EMG_READING_FATIGUE && report.cause == EMG_CAUSE_NONE);
    OK(emg_fatigue_set_band(fatigue, 20, 90));
    OK(emg_fatigue_get_report(fatigue, 0, &report, sizeof report));
    CHECK(report.reading == EMG_READING_CANNOT_TELL && report.cause == EMG_CAUSE_NARROW_BAND);
    NEAR(report.mdf.slope_per_s, -1, 1e-9);
    emg_fatigue_destroy(fatigue);
}

TEST(each_epoch_is_one_window)
{
    SETTINGS(analyzer, s);
    s.sample_rate_hz = 1000;
    s.features = "rms,mdf";
    fill_with_bursts();
    x[5500] = NAN;
    emg_epoch epochs[2] = {{.first_frame = 2200, .end_frame = 2800}, {.first_frame = 5200, .end_frame = 5800}};
    double values[4];
    OK(emg_measure_epochs(&s, x, FRAMES, 0, epochs, 2, values));
    NEAR(values[0], 50, 0.5);
    NEAR(values[1], 130, 2);
    CHECK(epochs[0].flags == 0 && epochs[0].is_sound && epochs[1].flags != 0 && !epochs[1].is_sound);
    epochs[1].channel = 1;
    REFUSED(emg_measure_epochs(&s, x, FRAMES, 0, epochs, 2, values), "channel");
}

TEST(cycles_are_averaged_without_the_odd_one)
{
    SETTINGS(envelope, s);
    s.sample_rate_hz = 1000;
    for (int i = 0; i < FRAMES; i++)
        y[i] = (float)(1 - cos(TAU * (i - 49.5) / 1000)); /* as late as a moving RMS of 100 samples */
    const double events[] = {1, 2, 3, 4, 5, 8};
    double mean[EMG_CYCLE_POINTS], sd[EMG_CYCLE_POINTS], other[EMG_CYCLE_POINTS], index;
    int64_t count;
    int32_t is_used[5];
    OK(emg_average_cycles(&s, y, FRAMES, events, 6, 0, mean, sd, &count, is_used));
    CHECK(count == 4 && is_used[3] && !is_used[4]);
    for (int p = 0; p < EMG_CYCLE_POINTS; p++) {
        NEAR(mean[p], 1 - cos(TAU * p / 100), 1e-4);
        NEAR(sd[p], 0, 1e-4);
        other[p] = mean[p] / 3;
    }
    OK(emg_cocontraction(mean, other, 1, &index));
    NEAR(index, 50, 1e-6);
    OK(emg_cocontraction(mean, other, 0, &index));
    NEAR(index, 100, 1e-6);
}
