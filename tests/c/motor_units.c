#include "made_units.h"

static float x[MADE_FRAMES * MADE_CHANNELS], pulses[MADE_FRAMES * MADE_UNITS], train[MADE_FRAMES];

void make_units(float *frames, made_train *truth)
{
    memset(frames, 0, sizeof x);
    for (int unit = 0; unit < MADE_UNITS; unit++) {
        made_train made = {{0}, 0};
        for (int frame = 100 + 30 * unit; frame < MADE_FRAMES - 100; frame += 70 + 15 * unit + (int)(15 * uniform())) {
            made.frames[made.count++] = frame;
            for (int i = 0; i < 5 * MADE_CHANNELS; i++)
                frames[frame * MADE_CHANNELS + i] += (float)sin((1 + unit) * i * i);
        }
        if (truth)
            truth[unit] = made;
    }
    for (int i = 0; i < MADE_FRAMES * MADE_CHANNELS; i++)
        frames[i] += 0.2f * uniform();
}

emg_decomposition_settings made_settings(void)
{
    SETTINGS(decomposition, s);
    s.sample_rate_hz = MADE_RATE_HZ;
    s.channels = MADE_CHANNELS;
    s.taps = 5;
    s.starts = 32;
    return s;
}

static int32_t cancel_at(void *limit, double done) { return done >= *(double *)limit; }

static double best_agreement(const int64_t *frames, size_t count, const made_train *truth)
{
    double best = 0;
    for (int unit = 0; unit < MADE_UNITS; unit++) {
        emg_train_agreement agreement;
        OK(emg_compare_trains(frames, count, truth[unit].frames, truth[unit].count, MADE_RATE_HZ, 0, 0.05, &agreement));
        best = fmax(best, agreement.rate);
    }
    return best;
}

static emg_unit_model *through_bytes(const emg_decomposition *found)
{
    static uint8_t bytes[8192];
    emg_unit_model *model, *refused;
    size_t length;
    OK(emg_unit_model_create(found, &model));
    OK(emg_unit_model_get_bytes(model, NULL, 0, &length));
    REFUSED(emg_unit_model_get_bytes(model, bytes, length - 1, &length), "bytes holds");
    OK(emg_unit_model_get_bytes(model, bytes, sizeof bytes, &length));
    emg_unit_model_destroy(model);
    OK(emg_unit_model_create_from_bytes(bytes, length, &model));
    bytes[length / 2] ^= 1;
    REFUSED(emg_unit_model_create_from_bytes(bytes, length, &refused), "checksum");
    CHECK(refused == NULL);
    return model;
}

static void check_live(const emg_unit_model *model, const made_train *truth)
{
    static emg_unit_discharge discharges[MADE_UNITS * MADE_MOST];
    SETTINGS(decoder, s);
    emg_decoder *decoder;
    emg_decoder_state state;
    made_train decoded = {{0}, 0};
    size_t taken, count;
    double rates_hz[MADE_UNITS];
    s.adapt = 1;
    OK(emg_decoder_create(model, &s, &decoder));
    OK(emg_decoder_push(decoder, x, MADE_FRAMES, pulses, &taken));
    OK(emg_decoder_read(decoder, discharges, MADE_UNITS * MADE_MOST, &count));
    OK(emg_decoder_get_rates(decoder, rates_hz));
    for (size_t i = 0; i < count; i++) {
        NEAR(pulses[discharges[i].frame * MADE_UNITS + discharges[i].unit], 1, 0.5);
        if (discharges[i].unit == 0)
            decoded.frames[decoded.count++] = discharges[i].frame;
    }
    CHECK(taken == MADE_FRAMES && best_agreement(decoded.frames, decoded.count, truth) > 0.95);
    NEAR(rates_hz[0], decoded.count / 5.0, 2);
    OK(emg_decoder_report_lost(decoder, 1000));
    OK(emg_decoder_get_state(decoder, &state, sizeof state));
    CHECK(state.flags == EMG_DECODER_BLANKED && state.blanked_frames > 1000 && state.above_range_frames == 0);
    OK(emg_decoder_reset(decoder));
    emg_decoder_destroy(decoder);
}

static void check_model(const emg_unit_model *model, const made_train *truth)
{
    emg_unit_model_info info;
    emg_decomposition *decoded;
    made_train got;
    int32_t is_used;
    double silhouette;
    OK(emg_unit_model_get_info(model, &info, sizeof info));
    OK(emg_unit_model_uses_channel(model, 0, &is_used));
    OK(emg_unit_model_get_unit(model, 0, &silhouette, NULL, NULL));
    CHECK(info.units == MADE_UNITS && info.channels == MADE_CHANNELS && is_used && silhouette >= 0.85);
    OK(emg_decomposition_create_from_model(model, NULL, x, MADE_FRAMES, &decoded));
    OK(emg_decomposition_get_discharges(decoded, 0, got.frames, MADE_MOST, &got.count));
    CHECK(best_agreement(got.frames, got.count, truth) > 0.95);
    emg_decomposition_destroy(decoded);
}

/* A pulse every 100 ms moves down the channels, 8 mm in 2 ms. */
TEST(a_regular_unit_has_its_rate_potential_and_velocity)
{
    enum { INTERVAL = 100, DISCHARGES = MADE_FRAMES / INTERVAL, WINDOW = 61 };
    int64_t discharges[DISCHARGES];
    float potential[WINDOW * MADE_CHANNELS];
    emg_firing_summary firing;
    emg_velocity_result wave;
    for (int i = 0; i < DISCHARGES; i++)
        discharges[i] = i * INTERVAL + INTERVAL / 2;
    for (int i = 0; i < MADE_FRAMES * MADE_CHANNELS; i++) {
        double t = (i / MADE_CHANNELS % INTERVAL - INTERVAL / 2 - 2 * (i % MADE_CHANNELS)) / 2.0;
        x[i] = (float)(t * exp(-t * t));
    }
    SETTINGS(velocity, s);
    s.sample_rate_hz = MADE_RATE_HZ;
    s.rows = MADE_CHANNELS;
    s.spacing_mm = 8;
    s.window_length = WINDOW;
    OK(emg_summarize_firing(discharges, DISCHARGES, MADE_RATE_HZ, NULL, 0, &firing));
    OK(emg_average_potential(x, MADE_FRAMES, MADE_CHANNELS, discharges, DISCHARGES, potential, WINDOW));
    OK(emg_potential_velocity(&s, potential, &wave));
    NEAR(firing.rate_hz, 10, 1e-9);
    NEAR(potential[(WINDOW / 2 + 2) * MADE_CHANNELS], exp(-1), 1e-5);
    NEAR(wave.velocity_m_per_s, 4, 0.05);
}

TEST(made_up_units_are_found_on_two_threads_stored_and_decoded)
{
    emg_decomposition_settings s = made_settings();
    emg_decomposition *found;
    emg_decomposition_info info;
    made_train truth[MADE_UNITS], got;
    make_units(x, truth);
    s.threads = 2;
    OK(emg_decomposition_create(&s, x, MADE_FRAMES, &found));
    if (!found)
        return;
    OK(emg_decomposition_get_info(found, &info, sizeof info));
    CHECK(info.units == MADE_UNITS && info.frames == MADE_FRAMES && info.training_frames == MADE_FRAMES);
    for (size_t unit = 0; unit < MADE_UNITS; unit++) {
        OK(emg_decomposition_get_discharges(found, unit, got.frames, MADE_MOST, &got.count));
        OK(emg_decomposition_get_pulse_train(found, unit, train));
        CHECK(best_agreement(got.frames, got.count, truth) > 0.95);
        NEAR(train[got.frames[9]], 1, 0.3);
    }
    REFUSED(emg_decomposition_get_pulse_train(found, MADE_UNITS, train), "there are 3 units");
    emg_unit_model *model = through_bytes(found);
    emg_decomposition_destroy(found);
    check_model(model, truth);
    check_live(model, truth);
    emg_unit_model_destroy(model);
}

TEST(training_is_refused_or_canceled_and_leaves_nothing)
{
    emg_decomposition_settings s = made_settings();
    emg_decomposition *found;
    double limit = 0.05;
    make_units(x, NULL);
    REFUSED(emg_decomposition_create(&s, x, 2000, &found), "recording lasts 2 s");
    s.progress = cancel_at;
    s.context = &limit;
    FAILS(emg_decomposition_create(&s, x, MADE_FRAMES, &found), EMG_ERROR_CANCELED, "canceled");
    CHECK(found == NULL);
    s.max_training_s = 1;
    REFUSED(emg_decomposition_create(&s, x, MADE_FRAMES, &found), "max_training_s is 1");
}
