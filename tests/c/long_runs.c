/* These take seconds each, so they run only when asked for by name. */
#include "check.h"

TEST(long_day_of_a_small_muscle_keeps_time_and_memory)
{
    enum { RATE = 1000 };
    static float x[RATE];
    static emg_discharge discharges[1000];
    emg_simulator *muscle;
    size_t count = 0;
    long resident = 0, total = 0;
    int64_t first = 0;
    OK(emg_simulator_create("{\"preset\":\"small-muscle\",\"sample_rate_hz\":1000,\"muscle\":{\"units\":4,\"fibers\":80},"
                            "\"pool\":{\"strategy\":\"fixed-interval\",\"interval_ms\":77.7,\"interval_cv\":0}}", &muscle));
    emg_usage before = usage();
    for (int second = 0; second < 86400; second++) {
        OK(emg_simulator_read(muscle, x, NULL, RATE));
        OK(emg_simulator_read_discharges(muscle, discharges, 1000, &count));
        for (size_t d = 0; d < count; d++) {
            if (discharges[d].unit == 0) {
                first = total == 0 ? discharges[d].frame : first;
                NEAR(discharges[d].frame - first, 77.7 * (double)total++, 1.01);
            }
        }
        if (second == 60)
            resident = resident_kb();
    }
    NEAR(total, 86400 / 0.0777, 2);
    CHECK(resident_kb() - resident < 200 && usage().thread_heap_bytes == before.thread_heap_bytes);
    emg_simulator_destroy(muscle);
}
