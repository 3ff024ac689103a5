/* The bursts of a whole recording. */
#include "gateway.h"

static const char *const method_names[] = {"live", "two-pass", "threshold", "tkeo", NULL};

static const field settings_fields[] = {
    CHOICE_FIELD(emg_bursts_settings, method, method_names),
    FIELD(emg_bursts_settings, sos, AS_CUSTOM),
    FIELD(emg_bursts_settings, threshold_db, AS_DOUBLE),
    FIELD(emg_bursts_settings, range_db, AS_DOUBLE),
    FIELD(emg_bursts_settings, min_burst_s, AS_DOUBLE),
    FIELD(emg_bursts_settings, min_rest_s, AS_DOUBLE),
    FIELD(emg_bursts_settings, rest_from_s, AS_DOUBLE),
    FIELD(emg_bursts_settings, rest_to_s, AS_DOUBLE),
    FIELD(emg_bursts_settings, threshold_sd, AS_DOUBLE),
    FIELD(emg_bursts_settings, tkeo_sd, AS_DOUBLE),
    END_OF_FIELDS,
};

static const field burst_fields[] = {
    FIELD(emg_burst, onset_s, AS_DOUBLE),
    FIELD(emg_burst, offset_s, AS_DOUBLE),
    FIELD(emg_burst, rms, AS_DOUBLE),
    FIELD(emg_burst, channel, AS_INDEX32),
    FIELD(emg_burst, open, AS_INT32),
    END_OF_FIELDS,
};

static int sets_the_live_method(const mxArray *given) {
    return find_setting(given, "threshold_db") || find_setting(given, "range_db") || find_setting(given, "min_burst_s") ||
           find_setting(given, "min_rest_s");
}

static emg_bursts_settings to_bursts_settings(const mxArray *sample_rate_hz, const mxArray *given, size_t channels) {
    emg_bursts_settings settings;
    check(emg_bursts_settings_init(&settings, sizeof settings));
    settings.sample_rate_hz = to_real(sample_rate_hz, "sample_rate_hz");
    settings.channels = channels;
    settings.method = sets_the_live_method(given) ? EMG_METHOD_LIVE : EMG_METHOD_TWO_PASS;
    settings.has_rest_stretch = find_setting(given, "rest_from_s") || find_setting(given, "rest_to_s");
    read_settings(given, "The burst detector", settings_fields, &settings);
    const mxArray *sos = find_setting(given, "sos");
    if (sos) {
        matrix sections = to_sections(sos, "sos");
        settings.sos = sections.values;
        settings.sections = sections.rows;
    }
    return settings;
}

/* (x, sample_rate_hz, settings) gives a struct of columns. */
mxArray *run_bursts(const mxArray *arguments[]) {
    recording x = to_recording(arguments[0]);
    emg_bursts_settings settings = to_bursts_settings(arguments[1], arguments[2], x.channels);
    size_t count;
    check(emg_find_bursts(&settings, x.samples, x.frames, NULL, 0, &count));
    records bursts = {.record_size = sizeof(emg_burst), .bytes = mxCalloc(count + 1, sizeof(emg_burst))};
    check(emg_find_bursts(&settings, x.samples, x.frames, (emg_burst *)bursts.bytes, count, &bursts.count));
    return columns_of(&bursts, burst_fields);
}
