#include "check.h"

static float x[20000], y[20000];

TEST(an_envelope_is_scaled_to_its_own_peak)
{
    SETTINGS(envelope, s);
    s.sample_rate_hz = 1000;
    s.channels = 2;
    for (int i = 0; i < 4000; i++)
        x[i] = (float)((1 + i % 2) * sin(TAU * (i / 2) / 10));
    for (s.kind = EMG_ENVELOPE_MOVING_RMS; s.kind <= EMG_ENVELOPE_TEAGER_KAISER; s.kind++) {
        const double steady[] = {sqrt(2), 0.8 * (sin(TAU / 10) + sin(TAU / 5)), pow(2 * sin(TAU / 10), 2)};
        emg_envelope *envelope;
        float peaks[2];
        OK(emg_envelope_create(&s, &envelope));
        OK(emg_envelope_process(envelope, x, y, 2000));
        NEAR(y[3999], steady[s.kind], 2e-3);
        OK(emg_envelope_get_peaks(envelope, peaks));
        OK(emg_envelope_set_reference(envelope, peaks));
        OK(emg_envelope_reset(envelope));
        OK(emg_envelope_process(envelope, x, y, 2000));
        NEAR(y[3998], 97, 3.01);
        emg_envelope_destroy(envelope);
    }
}

TEST(the_canceller_finds_and_removes_the_mains)
{
    SETTINGS(mains, s);
    s.sample_rate_hz = 1000;
    emg_mains *mains;
    double hz;
    OK(emg_mains_create(&s, &mains));
    for (int i = 0; i < 12000; i++)
        x[i] = (float)(0.01 * uniform() + sin(TAU * 0.0594 * i));
    OK(emg_mains_process(mains, x, x, 12000));
    OK(emg_mains_frequency_hz(mains, &hz));
    OK(emg_mains_reset(mains));
    NEAR(hz, 59.4, 0.01);
    for (int i = 11000; i < 12000; i++)
        NEAR(x[i], 0, 0.02);
    emg_mains_destroy(mains);
}

TEST(a_burst_is_seen_while_it_lasts_and_read_when_it_ends)
{
    SETTINGS(bursts, s);
    s.sample_rate_hz = 1000;
    emg_bursts *bursts;
    emg_burst burst;
    size_t count;
    OK(emg_bursts_create(&s, &bursts));
    for (int i = 0; i < 3000; i++)
        x[i] = uniform() * (i / 1000 == 1 ? 10.0f : 1.0f);
    OK(emg_bursts_report_lost(bursts, 500));
    OK(emg_bursts_push(bursts, x, 1100, &count));
    OK(emg_bursts_current(bursts, 0, &burst, &count));
    CHECK(count == 1 && burst.open == EMG_OPEN_END);
    OK(emg_bursts_push(bursts, x + 1100, 1900, &count));
    OK(emg_bursts_read(bursts, &burst, 1, &count));
    CHECK(count == 1 && burst.open == 0 && burst.channel == 0);
    NEAR(burst.onset_s, 1.5, 0.01);
    NEAR(burst.offset_s, 2.5, 0.03);
    OK(emg_bursts_reset(bursts));
    emg_bursts_destroy(bursts);
}

TEST(velocity_filling_and_the_centroid_work_on_a_grid)
{
    SETTINGS(velocity, s);
    s.sample_rate_hz = 2000;
    s.rows = 8;
    s.columns = 2;
    s.spacing_mm = 6;
    s.window_length = 1024;
    emg_velocity *velocity;
    emg_velocity_result result;
    fill_noise(y, 1100);
    for (int i = 0; i < 16 * 1024; i++)
        x[i] = y[i / 16 + 3 * (i % 16 / 2)];
    OK(emg_velocity_create(&s, &velocity));
    OK(emg_velocity_estimate(velocity, x, 1, &result));
    NEAR(result.velocity_m_per_s, 4, 0.01);
    CHECK(result.quality > 0.99 && result.direction == -1 && isnan(result.zone_row));
    emg_velocity_destroy(velocity);

    SETTINGS(montage, grid);
    grid.rows = grid.columns = 2;
    emg_montage *montage;
    float frame[] = {1, NAN, 3, 4};
    const int32_t bad[] = {1};
    const double map[] = {0, 1, 0, 3};
    double row, column;
    OK(emg_montage_create(&grid, 4, &montage));
    OK(emg_montage_fill(montage, frame, 1, bad, 1));
    OK(emg_montage_centroid(montage, map, &row, &column));
    CHECK(frame[1] == 1 && row == 0.75 && column == 1);
    emg_montage_destroy(montage);
}

TEST(neighbors_are_alike_in_the_right_layout)
{
    enum { ROWS = 4, COLUMNS = 4, FRAMES = 1024, APART = 2000 };
    SETTINGS(velocity, s);
    s.sample_rate_hz = 2000;
    s.rows = ROWS;
    s.columns = COLUMNS;
    s.spacing_mm = 6;
    s.window_length = FRAMES;
    emg_velocity *velocity;
    double likeness;

    /* A column shares one noise, and a row a weaker one. */
    fill_noise(y, 10 * APART);
    for (int i = 0; i < ROWS * COLUMNS * FRAMES; i++) {
        int frame = i / (ROWS * COLUMNS), row = i / COLUMNS % ROWS, column = i % COLUMNS;
        x[i] = y[frame + column * APART] + 0.3f * y[frame + (COLUMNS + row) * APART];
    }
    OK(emg_velocity_create(&s, &velocity));
    OK(emg_velocity_measure_likeness(velocity, x, &likeness));
    CHECK(likeness > 0.75);
    emg_velocity_destroy(velocity);
}

TEST(the_tracker_reads_fatigue)
{
    emg_fatigue *fatigue;
    emg_fatigue_report report;
    OK(emg_fatigue_create(1, 1, &fatigue));
    for (int t = 0; t <= 20; t++)
        OK(emg_fatigue_add(fatigue, 0, t, 100 + t, 90 - t, 4 - 0.01 * t, NAN));
    OK(emg_fatigue_get_report(fatigue, 0, &report, sizeof report));
    OK(emg_fatigue_reset(fatigue));
    CHECK(report.verdict == EMG_VERDICT_FATIGUE && report.working_windows == 21 && isnan(report.sampen.start));
    NEAR(report.rms.end + report.mdf.start, 210, 1e-9);
    NEAR(report.velocity.slope_per_s, -0.01, 1e-12);
    emg_fatigue_destroy(fatigue);
}

TEST(an_analyzer_with_every_stage_allocates_nothing_from_its_first_push)
{
    SETTINGS(montage, grid);
    SETTINGS(analyzer, s);
    grid.rows = grid.columns = 4;
    s.sample_rate_hz = 1000;
    s.channels = 16;
    s.montage = &grid;
    s.cancel_mains = 1;
    emg_analyzer *analyzer;
    size_t taken;
    fill_noise(x, 20000);
    OK(emg_analyzer_create(&s, &analyzer));
    OK(emg_analyzer_push(analyzer, x, 1250, &taken));
    CHECK(taken == 1250);
    emg_analyzer_destroy(analyzer);
}
