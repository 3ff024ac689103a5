#include "check.h"

static const double pass[6] = {1, 0, 0, 1, 0, 0};
static float x[64], y[64];

TEST(null_destroyed_and_wrong_handles_are_errors)
{
    emg_filter *filter, *successor;
    emg_fft *fft;
    OK(emg_filter_create_sos(pass, 1, 1, &filter));
    OK(emg_fft_create(8, &fft));
    FAILS(emg_filter_process(NULL, x, y, 8), EMG_ERROR_HANDLE, "filter is NULL");
    FAILS(emg_filter_process((emg_filter *)fft, x, y, 8), EMG_ERROR_HANDLE, "another kind");
    FAILS(emg_filter_process((emg_filter *)x, x, y, 8), EMG_ERROR_HANDLE, "never created");
    emg_filter_destroy((emg_filter *)fft);
    OK(emg_fft_forward(fft, x, y));

    emg_filter_destroy(filter);
    OK(emg_filter_create_sos(pass, 1, 1, &successor));
    FAILS(emg_filter_process(filter, x, y, 8), EMG_ERROR_HANDLE, "destroyed");
    emg_filter_destroy(filter);
    emg_filter_destroy(NULL);
    OK(emg_filter_process(successor, x, y, 8));
    emg_filter_destroy(successor);
    emg_fft_destroy(fft);
}

TEST(null_and_overlapping_buffers_are_errors)
{
    emg_filter *filter;
    emg_fft *fft;
    REFUSED(emg_fft_create(8, NULL), "out is NULL");
    REFUSED(emg_filter_create_sos(NULL, 1, 1, &filter), "sos is NULL");
    REFUSED(emg_filter_create(NULL, 1, &filter), "settings is NULL");
    OK(emg_filter_create_sos(pass, 1, 2, &filter));
    OK(emg_fft_create(8, &fft));
    REFUSED(emg_filter_process(filter, NULL, y, 8), "in is NULL");
    REFUSED(emg_filter_process(filter, x, x + 15, 8), "out overlaps");
    REFUSED(emg_filter_process(filter, x + 1, x, 8), "out overlaps");
    OK(emg_filter_process(filter, x, x + 16, 8));
    REFUSED(emg_fft_forward(fft, x, x), "out overlaps");
    REFUSED(emg_filter_process(filter, x, y, (size_t)-1), "frames is 18446744073709551615");
    REFUSED(emg_filter_process(filter, x, y, (size_t)1 << 30), "1073741823");
    emg_filter_destroy(filter);
    emg_fft_destroy(fft);
}

TEST(limits_hold_and_are_refused_when_passed)
{
    emg_filter *filter;
    emg_fft *fft = (emg_fft *)x;
    emg_entropy *entropy;
    REFUSED(emg_fft_create(EMG_MAX_WINDOW_LENGTH + 1, &fft), "length is 16777217; it must be 1 to 16777216");
    CHECK(fft == NULL);
    REFUSED(emg_fft_create(0, &fft), "length is 0");
    REFUSED(emg_fft_create(((size_t)1 << 32) + 8, &fft), "4294967304");
    REFUSED(emg_entropy_create(EMG_MAX_WINDOW_LENGTH + 1, &entropy), "max_length is 16777217");
    REFUSED(emg_filter_create_sos(pass, EMG_MAX_SECTIONS + 1, 1, &filter), "sections is 129");
    REFUSED(emg_filter_create_sos(pass, 1, EMG_MAX_CHANNELS + 1, &filter), "channels is 16385");
    OK(emg_filter_create_sos(pass, 1, EMG_MAX_CHANNELS, &filter));
    emg_filter_destroy(filter);

    float *in = calloc(EMG_MAX_WINDOW_LENGTH, sizeof *in), *out = calloc(EMG_MAX_WINDOW_LENGTH + 2, sizeof *out);
    in[1] = 1;
    OK(emg_fft_create(EMG_MAX_WINDOW_LENGTH, &fft));
    OK(emg_fft_forward(fft, in, out));
    NEAR(out[2 * 1234567], cos(TAU * 1234567 / EMG_MAX_WINDOW_LENGTH), 1e-6);
    emg_fft_destroy(fft);
    free(in);
    free(out);
}

TEST(bad_settings_name_the_field_its_value_and_what_is_allowed)
{
    SETTINGS(analyzer, good);
    emg_analyzer *analyzer;
    REFUSED(emg_analyzer_create(&good, &analyzer), "sample_rate_hz is 0; it must be above 0");
    good.sample_rate_hz = 1000;
    emg_analyzer_settings s = good;
    s.high_hz = 500;
    REFUSED(emg_analyzer_create(&s, &analyzer), "high_hz is 500; it must be above 0 and below half the sample rate, 500 Hz");
    s = good, s.window_s = NAN;
    REFUSED(emg_analyzer_create(&s, &analyzer), "window_s is NaN");
    s = good, s.features = "rms,nope";
    REFUSED(emg_analyzer_create(&s, &analyzer), "\"nope\"");
    s = good, s.size = 0;
    REFUSED(emg_analyzer_create(&s, &analyzer), "size is 0");
    s = good, s.channels = EMG_MAX_CHANNELS, s.window_s = 16000;
    FAILS(emg_analyzer_create(&s, &analyzer), EMG_ERROR_MEMORY, "MB");

    SETTINGS(filter, f);
    emg_filter *filter;
    f.kind = 9;
    REFUSED(emg_filter_create(&f, 1, &filter), "kind is 9; it must be one of");
}

TEST(the_address_reservation_is_capped)
{
    long pages = 0;
    FILE *file = fopen("/proc/self/statm", "r");
    CHECK(file && fscanf(file, "%ld", &pages) == 1);
    fclose(file);
    /* Under an emulator, the figure is the emulator's own. */
    CHECK(pages * 4 < 900 * 1024 || getenv("EMGCORE_EMULATED"));
}
