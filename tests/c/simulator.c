#include "check.h"

static const char tiny[] = "{\"preset\":\"small-muscle\",\"muscle\":{\"units\":10,\"fibers\":200},\"fatigue\":0.3,"
                           "\"electrodes\":{\"rows\":4,\"columns\":7}}";

TEST(the_signal_is_rebuilt_from_the_ground_truth)
{
    enum { FRAMES = 1500, CHANNELS = 21 };
    static float emg[FRAMES * CHANNELS], force[FRAMES], potential[200 * CHANNELS];
    static double rebuilt[FRAMES * CHANNELS];
    static emg_discharge discharges[1000];
    emg_simulator *muscle;
    emg_simulator_state state;
    emg_motor_unit unit;
    size_t count;
    memset(rebuilt, 0, sizeof rebuilt);
    OK(emg_simulator_create(tiny, &muscle));
    CHECK(emg_simulator_channels(muscle, &count) == EMG_OK && count == CHANNELS);
    OK(emg_simulator_read(muscle, emg, force, 700));
    OK(emg_simulator_set_drive(muscle, 90));
    OK(emg_simulator_set_fatigue(muscle, 0.9));
    OK(emg_simulator_read(muscle, emg + 700 * CHANNELS, NULL, FRAMES - 700));
    OK(emg_simulator_get_state(muscle, &state, sizeof state));
    OK(emg_simulator_get_unit(muscle, 9, &unit, sizeof unit));
    OK(emg_simulator_read_discharges(muscle, discharges, 1000, &count));
    CHECK(state.position == FRAMES && state.units == 10 && state.drive_pct == 90 && state.fatigue == 0.9 && state.potential_frames <= 200);
    CHECK(unit.threshold_pct == 40 && unit.peak_force == 100 && unit.type == EMG_UNIT_FAST_FATIGABLE && count > 100 && force[699] > 1);

    for (size_t d = 0; d < count; d++) {
        OK(emg_simulator_get_potential(muscle, (size_t)discharges[d].unit, discharges[d].fatigue, potential));
        for (long i = 0, at = (discharges[d].frame - EMG_LEAD_FRAMES) * CHANNELS; i < (long)state.potential_frames * CHANNELS; i++, at++)
            if (at >= 0 && at < FRAMES * CHANNELS)
                rebuilt[at] += potential[i];
    }
    for (int i = 0; i < FRAMES * CHANNELS; i++)
        NEAR(emg[i], rebuilt[i], 1e-3);

    OK(emg_simulator_restart(muscle, "{\"electrodes\":{\"columns\":1}}"));
    CHECK(emg_simulator_channels(muscle, &count) == EMG_OK && count == 3);
    OK(emg_simulator_read(muscle, potential, NULL, 700));
    for (int i = 0; i < 700 * 3; i++)
        NEAR(potential[i], emg[i * 7 + 3], 5e-3); /* Each potential is rounded to its own grid's peak. */
    emg_simulator_destroy(muscle);
}

TEST(noise_allocates_nothing_on_its_first_frames)
{
    float x[300];
    emg_simulator *muscle;
    OK(emg_simulator_create("{\"preset\":\"biceps-leads\",\"drive_pct\":{\"shape\":\"table\",\"times_s\":[0,1],\"levels\":[5,9]},"
                            "\"pool\":{\"synchronization\":0.5},\"noise\":{\"white_uv\":1,\"hum_uv\":1,\"drift_uv\":1,"
                            "\"adc_step_uv\":0.5,\"adc_range_uv\":99,\"dead_channels\":[1]}}", &muscle));
    OK(emg_simulator_read(muscle, x, NULL, 150));
    CHECK(x[299] == 0 && fmod(x[298], 0.5) == 0);
    emg_simulator_destroy(muscle);
}

TEST(a_bad_scenario_names_its_key)
{
    static char text[8192];
    emg_simulator *muscle;
    REFUSED(emg_simulator_create("{\"muscle\":{\"fibres\":3}}", &muscle), "muscle.fibres is not a setting");
    REFUSED(emg_simulator_create("{\"Seed\":3}", &muscle), "Seed is not a setting");
    REFUSED(emg_simulator_create("{\"muscle\":{\"velocity_m_per_s\":0}}", &muscle), "muscle.velocity_m_per_s is 0");
    REFUSED(emg_simulator_create("", &muscle), "not valid JSON");
    REFUSED(emg_simulator_create(NULL, &muscle), "scenario_json is NULL");
    CHECK(emg_scenario_complete(tiny, text, sizeof text, NULL) == EMG_OK && strstr(text, "\"source\": \"tripole\""));
    OK(emg_simulator_create(text, &muscle));
    CHECK(emg_simulator_scenario(muscle, text, sizeof text, NULL) == EMG_OK && strstr(text, "\"fibers\": 200"));
    emg_simulator_destroy(muscle);
}

TEST(a_fiber_has_the_references_extremes)
{
    SETTINGS(fiber, s);
    s.sample_rate_hz = 8192;
    s.filtered = 0;
    float y[149];
    size_t length;
    OK(emg_fiber_potential(&s, y, 149, &length));
    CHECK(length == 149);
    NEAR(y[59], -1.6075, 1.6e-3);
    NEAR(y[109], 0.5436, 1.6e-3);
}
