/* Each kernel against a plain loop or a closed form. Every processing call, the first included, must allocate nothing. */
#include "check.h"

static float x[40000], y[40000];
static double d[40000];

TEST(filter_equals_the_difference_equation)
{
    SETTINGS(filter, s);
    s.sample_rate_hz = 2048;
    s.order = 7;
    double sos[7 * 6];
    size_t sections;
    OK(emg_filter_design(&s, sos, 7, &sections));
    CHECK(sections == 7);
    for (size_t channels = 1; channels <= 19; channels++) {
        emg_filter *filter;
        OK(emg_filter_create_sos(sos, sections, channels, &filter));
        fill_noise(x, 200 * channels);
        memset(x, 0, channels * sizeof *x);
        y[200 * channels] = 7;
        OK(emg_filter_process(filter, x, y, 200));
        CHECK(y[200 * channels] == 7);
        for (size_t c = 0; c < channels; c++) {
            double past[7][4] = {{0}};
            for (size_t i = 0; i < 200; i++) {
                double v = x[i * channels + c];
                for (size_t k = 0; k < sections; k++) {
                    double *r = sos + 6 * k, *p = past[k], out = r[0] * v + r[1] * p[0] + r[2] * p[1] - r[4] * p[2] - r[5] * p[3];
                    p[1] = p[0], p[0] = v, p[3] = p[2], p[2] = v = out;
                }
                NEAR(y[i * channels + c], v, 1e-6);
            }
        }
        OK(emg_filter_reset(filter));
        OK(emg_filter_process(filter, x, x, 71));
        OK(emg_filter_process(filter, NULL, NULL, 0));
        OK(emg_filter_process(filter, x + 71 * channels, x + 71 * channels, 129));
        CHECK(memcmp(x, y, 200 * channels * sizeof *x) == 0);
        emg_filter_destroy(filter);
    }
}

TEST(zero_phase_halves_a_tone_at_the_edge_without_shifting_it)
{
    SETTINGS(filter, s);
    s.sample_rate_hz = 1000;
    s.kind = EMG_FILTER_LOW_PASS;
    s.high_hz = 100;
    emg_filter *filter;
    double gain, phase;
    OK(emg_filter_create(&s, 1, &filter));
    OK(emg_filter_response(filter, 1000, 100, &gain, &phase, NULL));
    NEAR(gain, sqrt(0.5), 1e-12);
    NEAR(fabs(phase), TAU / 2, 1e-9);
    for (int i = 0; i < 1000; i++)
        x[i] = (float)sin(TAU * i / 10);
    OK(emg_filter_process_zero_phase(filter, x, y, 1000));
    for (int i = 200; i < 800; i++)
        NEAR(y[i], x[i] / 2, 1e-6);
    emg_filter_destroy(filter);
}

TEST(fft_equals_the_plain_sum)
{
    static const size_t lengths[] = {1, 2, 7, 32, 64, 100, 128, 256, 512, 1024, 1259, 2048, 16384};
    for (size_t i = 0; i < sizeof lengths / sizeof *lengths; i++) {
        size_t n = lengths[i];
        emg_fft *fft;
        OK(emg_fft_create(n, &fft));
        fill_noise(x, n);
        y[n / 2 * 2 + 2] = 7;
        OK(emg_fft_forward(fft, x, y));
        CHECK(y[n / 2 * 2 + 2] == 7);
        for (size_t k = 0; k <= n / 2; k += 1 + n / 128 * 2) {
            double re = 0, im = 0;
            for (size_t t = 0; t < n; t++) {
                re += x[t] * cos(TAU * (double)(t * k % n) / (double)n);
                im -= x[t] * sin(TAU * (double)(t * k % n) / (double)n);
            }
            NEAR(hypot(y[2 * k] - re, y[2 * k + 1] - im), 0, 2e-6 * sqrt((double)n));
        }
        emg_fft_destroy(fft);
    }
}

TEST(welch_finds_each_channels_tone)
{
    SETTINGS(welch, s);
    s.sample_rate_hz = 1024;
    s.channels = 19;
    emg_welch *welch;
    size_t bins;
    double width;
    OK(emg_welch_create(&s, &welch));
    OK(emg_welch_bins(welch, &bins, &width));
    CHECK(bins == 129 && width == 4);
    for (int i = 0; i < 19 * 1024; i++)
        x[i] = (float)(5 + 2 * sin(TAU * (40 + 8 * (i % 19)) * (i / 19) / 1024));
    OK(emg_welch_compute(welch, x, 1024, d));
    for (int c = 0; c < 19; c++) {
        emg_band_summary band;
        OK(emg_summarize_band(d + c * 129, bins, width, 0, 512, &band));
        NEAR(band.power, 2, 1e-5);
        NEAR(band.mean_hz + band.median_hz + band.peak_hz, 3 * (40 + 8 * c), 1e-3);
    }
    emg_welch_destroy(welch);
}

TEST(entropy_counts_are_exact)
{
    emg_entropy *entropy;
    OK(emg_entropy_create(2500, &entropy));
    for (int n = 100; n <= 2500; n += 1200) {
        int64_t a = 0, b = 0, got_a, got_b;
        fill_noise(x, (size_t)n);
        for (int i = 0; i < n - 2; i++) {
            for (int j = 0; j < i; j++) {
                int both = fabs((double)x[i] - x[j]) < 0.2 && fabs((double)x[i + 1] - x[j + 1]) < 0.2;
                b += both;
                a += both && fabs((double)x[i + 2] - x[j + 2]) < 0.2;
            }
        }
        OK(emg_entropy_count(entropy, x, (size_t)n, 2, 0.2, EMG_MATCH_BELOW, &got_a, &got_b));
        CHECK(a == got_a && b == got_b);
        OK(emg_entropy_sample(entropy, x, (size_t)n, 2, 0.2, d));
        NEAR(d[0], -log((double)a / (double)b), 1e-12);
    }
    emg_entropy_destroy(entropy);
}

TEST(bicoherence_finds_coupled_tones_and_their_biphase)
{
    SETTINGS(bicoherence, s);
    emg_bicoherence *bicoherence;
    size_t rows, columns;
    OK(emg_bicoherence_create(&s, &bicoherence));
    OK(emg_bicoherence_shape(bicoherence, &rows, &columns));
    CHECK(rows == 65 && columns == 129);
    for (int i = 0; i < 8192; i++)
        x[i] = (float)(cos(TAU * 40 * i / 256) + cos(TAU * 11 * i / 256) + cos(TAU * 51 * i / 256 - 1) + 0.1 * uniform());
    OK(emg_bicoherence_compute(bicoherence, x, 8192, d, d + 10000, d + 20000));
    size_t cell = 11 * columns + 40;
    NEAR(d[cell], 1, 0.01);
    NEAR(d[10000 + cell], 1, 0.01);
    NEAR(hypot(d[20000 + 2 * cell], d[20001 + 2 * cell]) / (64 * 64 * 64), 1, 0.01);
    CHECK(d[20 * columns + 70] < 0.1 && isnan(d[0]));
    emg_bicoherence_destroy(bicoherence);
}

TEST(hinich_tells_symmetric_from_skewed_noise)
{
    SETTINGS(hinich, s);
    s.sample_rate_hz = 1000;
    s.max_length = 5120;
    emg_hinich *hinich;
    emg_hinich_result result;
    OK(emg_hinich_create(&s, &hinich));
    fill_noise(x, 5120);
    OK(emg_hinich_test(hinich, x, 5120, &result));
    CHECK(result.pfa > 1e-4 && result.degrees_of_freedom == 24);
    for (int i = 0; i < 5120; i++)
        x[i] = expf(3 * x[i]);
    OK(emg_hinich_test(hinich, x, 5120, &result));
    CHECK(result.pfa < 1e-9 && result.sl_ratio < 2);
    emg_hinich_destroy(hinich);
}

TEST(montages_follow_their_formulas)
{
    SETTINGS(montage, s);
    s.kind = EMG_MONTAGE_LAPLACIAN;
    s.rows = s.columns = 8;
    emg_montage *montage;
    size_t channels, row, column;
    OK(emg_montage_create(&s, 64, &montage));
    OK(emg_montage_output_channels(montage, &channels));
    CHECK(channels == 36);
    fill_noise(x, 64 * 37);
    OK(emg_montage_process(montage, x, y, 37));
    for (size_t i = 0; i < 36 * 37; i++) {
        OK(emg_montage_place(montage, i % 36, &row, &column));
        const float *p = x + i / 36 * 64 + row * 8 + column;
        NEAR(y[i], 4 * p[0] - p[-8] - p[8] - p[-1] - p[1], 1e-5);
    }
    emg_montage_destroy(montage);

    const int32_t pairs[] = {5, 2};
    s.kind = EMG_MONTAGE_PAIRS;
    s.pairs = pairs;
    s.pair_count = 1;
    OK(emg_montage_create(&s, 64, &montage));
    OK(emg_montage_process(montage, x, y, 1));
    CHECK(y[0] == x[5] - x[2]);
    emg_montage_destroy(montage);
}

TEST(every_feature_can_be_computed_by_name)
{
    char table[8192], names[1024] = "rms,kurtosis";
    OK(emg_feature_table(table, sizeof table, NULL));
    for (char *line = strtok(table, "\n"); line; line = strtok(NULL, "\n")) {
        *strchr(line, '\t') = 0;
        if (strcmp(line, "rms") != 0 && strcmp(line, "kurtosis") != 0)
            strcat(strcat(names, ","), line);
    }

    emg_extractor *extractor;
    size_t columns, length;
    OK(emg_extractor_create(1000, 1000, names, NULL, &extractor));
    OK(emg_extractor_columns(extractor, &columns));
    OK(emg_extractor_column_names(extractor, table, 5, &length));
    CHECK(columns >= 10 && length >= strlen(names) && strcmp(table, "rms,") == 0);
    for (int i = 0; i < 1000; i++)
        x[i] = (float)sin(TAU * i / 20);
    OK(emg_extractor_compute(extractor, x, d));
    NEAR(d[0], sqrt(0.5), 1e-7);
    NEAR(d[1], -1.5, 1e-6);
    emg_extractor_destroy(extractor);
}
