#include "check.h"

enum { CHANNELS = 19, FRAMES = 1000 };

static emg_analyzer *create(size_t queue_windows)
{
    static float gains[CHANNELS];
    for (int c = 0; c < CHANNELS; c++)
        gains[c] = (float)c + 1;
    SETTINGS(analyzer, s);
    s.sample_rate_hz = 1000;
    s.channels = CHANNELS;
    s.gains = gains;
    s.window_s = s.step_s = 0.5;
    s.features = "rms,mdf";
    s.queue_windows = queue_windows;
    emg_analyzer *analyzer;
    OK(emg_analyzer_create(&s, &analyzer));
    return analyzer;
}

TEST(every_sample_format_gives_the_tones_rms_and_frequency)
{
    static float floats[CHANNELS * FRAMES];
    static int16_t shorts[CHANNELS * FRAMES];
    static int32_t ints[CHANNELS * FRAMES];
    static uint8_t packed[3 * CHANNELS * FRAMES];
    for (int i = 0; i < CHANNELS * FRAMES; i++) {
        floats[i] = ints[i] = shorts[i] = (int16_t)lround(-900 + 20000 * sin(TAU * (i / CHANNELS) / 8));
        memcpy(packed + 3 * i, ints + i, 3);
    }

    emg_analyzer *analyzer = create(2);
    for (int format = 0; format < 4; format++) {
        emg_row rows[3 * CHANNELS];
        double values[3 * CHANNELS][2];
        size_t taken, count;
        OK(emg_analyzer_reset(analyzer));
        OK(format == 0   ? emg_analyzer_push(analyzer, floats, FRAMES, &taken)
           : format == 1 ? emg_analyzer_push_int16(analyzer, shorts, FRAMES, &taken)
           : format == 2 ? emg_analyzer_push_int24(analyzer, packed, FRAMES, &taken)
                         : emg_analyzer_push_int32(analyzer, ints, FRAMES, &taken));
        OK(emg_analyzer_read(analyzer, rows, values[0], 3 * CHANNELS, &count));
        CHECK(taken == FRAMES && count == 2 * CHANNELS);
        for (int c = 0; c < CHANNELS; c++) {
            CHECK(rows[CHANNELS + c].time_s == 0.5 && rows[CHANNELS + c].channel == c && rows[CHANNELS + c].flags == 0);
            NEAR(values[CHANNELS + c][0] / (c + 1), 20000 * sqrt(0.5), 10);
            NEAR(values[CHANNELS + c][1], 125, 0.01);
        }
    }
    emg_analyzer_destroy(analyzer);
}

TEST(push_says_how_much_it_took_and_gaps_keep_time)
{
    static float x[CHANNELS * FRAMES];
    emg_row rows[CHANNELS];
    double values[CHANNELS][2];
    size_t taken, count;
    fill_noise(x, CHANNELS * FRAMES);
    emg_analyzer *analyzer = create(1);
    OK(emg_analyzer_push(analyzer, x, FRAMES, &taken));
    CHECK(taken == 500);
    OK(emg_analyzer_report_lost(analyzer, 40));
    for (int window = 1; window <= 2; window++) {
        OK(emg_analyzer_read(analyzer, rows, values[0], CHANNELS, &count));
        OK(emg_analyzer_push(analyzer, x, FRAMES, &taken));
        CHECK(count == CHANNELS && taken == (window == 1 ? 460 : 500));
    }
    CHECK(rows[0].time_s == 0.5 && rows[0].flags == (EMG_FLAG_GAP | EMG_FLAG_MISSING) && isnan(values[0][0]));
    emg_analyzer_destroy(analyzer);
}

TEST(an_analyzer_describes_itself)
{
    SETTINGS(montage, grid);
    SETTINGS(analyzer, s);
    grid.kind = EMG_MONTAGE_BIPOLAR;
    grid.rows = grid.columns = 8;
    s.sample_rate_hz = 200;
    s.channels = 64;
    s.montage = &grid;
    emg_analyzer *analyzer;
    char text[200];
    size_t n;
    OK(emg_analyzer_create(&s, &analyzer));
    CHECK(emg_analyzer_output_channels(analyzer, &n) == EMG_OK && n == 56);
    CHECK(emg_analyzer_window_length(analyzer, &n) == EMG_OK && n == 200);
    CHECK(emg_analyzer_columns(analyzer, &n) == EMG_OK && n == 5);
    CHECK(emg_analyzer_column_names(analyzer, text, sizeof text, NULL) == EMG_OK && strcmp(text, "rms,arv,mnf,mdf,sampen") == 0);
    CHECK(emg_analyzer_notice(analyzer, text, sizeof text, NULL) == EMG_OK && strstr(text, "90 Hz"));
    emg_analyzer_destroy(analyzer);
}
