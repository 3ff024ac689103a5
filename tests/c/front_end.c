#include "check.h"

enum { FRAMES = 3000 };

/* A tone in the middle of the pass band, under an offset, comes out scaled by its gain and without the offset. */
TEST(the_front_end_cleans_counts_and_floats_alike)
{
    static int16_t counts[FRAMES];
    static int32_t wide[FRAMES];
    static uint8_t packed[3 * FRAMES];
    static float x[FRAMES], y[FRAMES];
    const float gain = 0.5f;
    emg_front_end *front;
    size_t written, channels;
    SETTINGS(analyzer, s);
    s.sample_rate_hz = 1000;
    s.gains = &gain;
    for (int i = 0; i < FRAMES; i++) {
        x[i] = wide[i] = counts[i] = (int16_t)lround(2048 + 1000 * sin(TAU * i / 8));
        memcpy(packed + 3 * i, wide + i, 3);
    }
    OK(emg_front_end_create(&s, &front));
    CHECK(emg_front_end_output_channels(front, &channels) == EMG_OK && channels == 1);
    OK(emg_front_end_process(front, x, x, FRAMES, &written));
    CHECK(written == FRAMES);
    NEAR(hypot(x[FRAMES - 1], x[FRAMES - 3]), 500, 1);

    OK(emg_front_end_reset(front));
    OK(emg_front_end_process_int16(front, counts, y, 1000, &written));
    OK(emg_front_end_process_int24(front, packed + 3 * 1000, y + 1000, 1000, &written));
    OK(emg_front_end_process_int32(front, wide + 2000, y + 2000, 1000, &written));
    CHECK(memcmp(x, y, sizeof x) == 0);

    REFUSED(emg_front_end_process(front, x, x + 1, 10, &written), "overlaps");
    REFUSED(emg_front_end_process(front, x, y, 10, NULL), "written is NULL");
    emg_front_end_destroy(front);
    FAILS(emg_front_end_reset(front), EMG_ERROR_HANDLE, "front_end");
}

TEST(ecg_removal_holds_frames_back_and_changes_no_bit_without_a_heart)
{
    static float x[FRAMES], plain[FRAMES], y[FRAMES];
    emg_front_end *front;
    size_t written, held, delay;
    SETTINGS(analyzer, s);
    s.sample_rate_hz = 1000;
    fill_noise(x, FRAMES);
    OK(emg_front_end_create(&s, &front));
    OK(emg_front_end_process(front, x, plain, FRAMES, &written));
    OK(emg_front_end_flush(front, NULL, &held));
    CHECK(held == 0);
    emg_front_end_destroy(front);

    s.remove_ecg = 1;
    OK(emg_front_end_create(&s, &front));
    OK(emg_front_end_delay_frames(front, &delay));
    OK(emg_front_end_process(front, x, y, FRAMES, &written));
    OK(emg_front_end_flush(front, y + written, &held));
    NEAR(delay, 350, 25);
    CHECK(written == FRAMES - delay && held == delay && memcmp(plain, y, sizeof y) == 0);
    emg_front_end_destroy(front);
}
