/* A dirty simulated muscle, through every call that a device would make on it. */
#include "check.h"

enum { RATE = 2000, SECONDS = 30, BLOCK = 16, WINDOWS = 2 * SECONDS - 1 };

static const char scenario[] =
    "{\"preset\":\"lifelike-bipolar\",\"muscle\":{\"fibers\":5000},\"fatigue\":{\"shape\":\"ramp\",\"level\":1,\"ramp_s\":30},"
    "\"artifacts\":{\"pop_peak_uv\":20000,\"heartbeat_peak_uv\":1000,\"hum_peak_uv\":500}}";

static size_t analyze(int spread, emg_row *rows, double (*values)[2])
{
    emg_simulator *muscle;
    emg_analyzer *analyzer;
    size_t total = 0, taken, count;
    SETTINGS(analyzer, s);
    s.sample_rate_hz = RATE;
    s.features = "rms,mdf";
    s.cancel_mains = s.remove_ecg = 1;
    s.spread = spread;
    OK(emg_simulator_create(scenario, &muscle));
    OK(emg_analyzer_create(&s, &analyzer));
    for (int frame = 0; frame < SECONDS * RATE; frame += BLOCK) {
        float block[BLOCK];
        OK(emg_simulator_read(muscle, block, NULL, BLOCK));
        OK(emg_analyzer_push(analyzer, block, BLOCK, &taken));
        OK(emg_analyzer_read(analyzer, rows + total, values[total], 1, &count));
        total += count;
    }
    CHECK(total == (size_t)(WINDOWS - 1 - spread));
    OK(emg_analyzer_flush(analyzer));
    OK(emg_analyzer_read(analyzer, rows + total, values[total], WINDOWS - total, &count));
    emg_analyzer_destroy(analyzer);
    emg_simulator_destroy(muscle);
    return total + count;
}

TEST(a_dirty_muscle_tires_with_the_same_rows_spread_or_not)
{
    static emg_row rows[WINDOWS], late_rows[WINDOWS];
    static double values[WINDOWS][2], late_values[WINDOWS][2];
    emg_fatigue *fatigue;
    emg_fatigue_report report;
    CHECK(analyze(0, rows, values) == WINDOWS && analyze(1, late_rows, late_values) == WINDOWS);
    CHECK(memcmp(rows, late_rows, sizeof rows) == 0 && memcmp(values, late_values, sizeof values) == 0);
    CHECK(rows[WINDOWS - 1].time_s == SECONDS - 1);

    OK(emg_fatigue_create(1, 1, &fatigue));
    for (int i = 0; i < WINDOWS; i++)
        OK(emg_fatigue_add_row(fatigue, rows + i, values[i][0], values[i][1], NAN, NAN));
    OK(emg_fatigue_get_report(fatigue, 0, &report, sizeof report));
    CHECK(report.verdict == EMG_VERDICT_FATIGUE && report.working_windows < WINDOWS);
    emg_fatigue_destroy(fatigue);
}

TEST(a_pop_is_where_its_ground_truth_says)
{
    static float x[SECONDS * RATE];
    emg_artifact pops[16];
    emg_simulator *muscle;
    size_t count;
    OK(emg_simulator_create("{\"preset\":\"deltoid\",\"drive_pct\":0,\"artifacts\":{\"pop_peak_uv\":1000}}", &muscle));
    OK(emg_simulator_read(muscle, x, NULL, SECONDS * RATE));
    OK(emg_simulator_read_artifacts(muscle, pops, 16, &count));
    CHECK(count > 0 && pops[0].kind == EMG_ARTIFACT_POP && pops[0].channel == 0 && x[pops[0].frame - 1] == 0);
    NEAR(fabs(x[pops[0].frame]), fabs(pops[0].peak_uv), 1);
    emg_simulator_destroy(muscle);
}

TEST(a_named_grid_gives_its_map_either_way_round)
{
    int32_t map[65], turned[65];
    size_t rows, columns;
    double spacing_mm;
    OK(emg_named_grid("GR04MM1305", 0, &rows, &columns, &spacing_mm, map, 65));
    OK(emg_named_grid("GR04MM1305", 1, NULL, NULL, NULL, turned, 65));
    CHECK(rows == 13 && columns == 5 && spacing_mm == 4);
    CHECK(map[0] == -1 && map[1] == 24 && map[64] == 63 && turned[0] == 63 && turned[64] == -1);
    REFUSED(emg_named_grid("GR04MM1305", 0, NULL, NULL, NULL, map, 64), "at least 65");
    REFUSED(emg_named_grid("GR", 0, NULL, NULL, NULL, NULL, 0), "GR08MM1305");
}
