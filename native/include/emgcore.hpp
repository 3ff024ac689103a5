// EmgCore for C++17: each handle of emgcore.h as a movable object that frees itself, and each failure as an exception.
// emgcore.h documents every call and setting. Use get() for a call that has no method here.
#ifndef EMGCORE_HPP
#define EMGCORE_HPP

#include <emgcore.h>

#include <cmath>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

namespace emg {

class error : public std::runtime_error {
public:
    explicit error(emg_status code) : std::runtime_error(emg_last_error()), status(code) {}
    emg_status status;
};

inline void check(emg_status status)
{
    if (status != EMG_OK)
        throw error(status);
}

namespace detail {

// Calls a function whose last argument is its result.
template <class Result, class Call, class... Args> Result result(Call call, Args... args)
{
    Result out{};
    check(call(args..., &out));
    return out;
}

// The same for one that also takes the result's size.
template <class Result, class Call, class... Args> Result sized(Call call, Args... args)
{
    Result out{};
    check(call(args..., &out, sizeof out));
    return out;
}

template <class Call, class... Args> std::string text(Call call, Args... args)
{
    std::string out(result<size_t>(call, args..., nullptr, 0), '\0');
    check(call(args..., out.data(), out.size() + 1, nullptr));
    return out;
}

// Calls a function that ends with (items, capacity, count) twice: for the count, and then for the items.
template <class Item, class Call, class... Args> std::vector<Item> list(Call call, Args... args)
{
    std::vector<Item> out(result<size_t>(call, args..., nullptr, 0));
    result<size_t>(call, args..., out.data(), out.size());
    return out;
}

template <class Handle, void (*Destroy)(Handle *)> class object {
public:
    Handle *get() const noexcept { return handle_.get(); }

protected:
    template <class Create, class... Args> explicit object(Create create, Args... args) : handle_(result<Handle *>(create, args...), Destroy) {}

private:
    std::unique_ptr<Handle, void (*)(Handle *)> handle_;
};

template <class Settings, emg_status (*Init)(Settings *, size_t)> struct defaults : Settings {
    defaults() { check(Init(this, sizeof(Settings))); }
};

} // namespace detail

// The C structs, with their defaults filled in.
using filter_settings = detail::defaults<emg_filter_settings, emg_filter_settings_init>;
using welch_settings = detail::defaults<emg_welch_settings, emg_welch_settings_init>;
using coherence_settings = detail::defaults<emg_coherence_settings, emg_coherence_settings_init>;
using bicoherence_settings = detail::defaults<emg_bicoherence_settings, emg_bicoherence_settings_init>;
using hinich_settings = detail::defaults<emg_hinich_settings, emg_hinich_settings_init>;
using montage_settings = detail::defaults<emg_montage_settings, emg_montage_settings_init>;
using feature_settings = detail::defaults<emg_feature_settings, emg_feature_settings_init>;
using analyzer_settings = detail::defaults<emg_analyzer_settings, emg_analyzer_settings_init>;
using envelope_settings = detail::defaults<emg_envelope_settings, emg_envelope_settings_init>;
using mains_settings = detail::defaults<emg_mains_settings, emg_mains_settings_init>;
using bursts_settings = detail::defaults<emg_bursts_settings, emg_bursts_settings_init>;
using velocity_settings = detail::defaults<emg_velocity_settings, emg_velocity_settings_init>;
using decomposition_settings = detail::defaults<emg_decomposition_settings, emg_decomposition_settings_init>;
using decoder_settings = detail::defaults<emg_decoder_settings, emg_decoder_settings_init>;
using fiber_settings = detail::defaults<emg_fiber_settings, emg_fiber_settings_init>;

struct filter : detail::object<emg_filter, emg_filter_destroy> {
    explicit filter(const emg_filter_settings &settings, size_t channels = 1) : object(emg_filter_create, &settings, channels) {}
    filter(const double *sos, size_t sections, size_t channels) : object(emg_filter_create_sos, sos, sections, channels) {}
    void process(const float *in, float *out, size_t frames) { check(emg_filter_process(get(), in, out, frames)); }
    void process_zero_phase(const float *in, float *out, size_t frames) { check(emg_filter_process_zero_phase(get(), in, out, frames)); }
    struct response_at { double gain, phase_rad, delay_s; };
    response_at response(double sample_rate_hz, double frequency_hz) const
    {
        response_at r;
        check(emg_filter_response(get(), sample_rate_hz, frequency_hz, &r.gain, &r.phase_rad, &r.delay_s));
        return r;
    }
    void reset() { check(emg_filter_reset(get())); }
};

struct fft : detail::object<emg_fft, emg_fft_destroy> {
    explicit fft(size_t length) : object(emg_fft_create, length) {}
    void forward(const float *in, float *out) { check(emg_fft_forward(get(), in, out)); }
};

struct welch : detail::object<emg_welch, emg_welch_destroy> {
    explicit welch(const emg_welch_settings &settings) : object(emg_welch_create, &settings) {}
    size_t bins() const { return detail::result<size_t>([](auto self, size_t *out) { return emg_welch_bins(self, out, nullptr); }, get()); }
    double bin_width_hz() const { return detail::result<double>(emg_welch_bins, get(), nullptr); }
    void compute(const float *in, size_t frames, double *density) { check(emg_welch_compute(get(), in, frames, density)); }
};

struct coherence : detail::object<emg_coherence, emg_coherence_destroy> {
    explicit coherence(const emg_coherence_settings &settings) : object(emg_coherence_create, &settings) {}
    size_t bins() const { return detail::result<size_t>([](auto self, size_t *out) { return emg_coherence_bins(self, out, nullptr); }, get()); }
    double bin_width_hz() const { return detail::result<double>(emg_coherence_bins, get(), nullptr); }
    void push(const float *in, size_t frames) { check(emg_coherence_push(get(), in, frames)); }
    void report_lost(uint64_t frames) { check(emg_coherence_report_lost(get(), frames)); }
    using object::get;
    // Returns the segments that the values rest on.
    uint64_t get(size_t pair, double *squared, double *phase = nullptr) const
    {
        return detail::result<uint64_t>(emg_coherence_get, get(), pair, squared, phase);
    }
    double get_limit(size_t pair, double confidence = 0.95) const { return detail::result<double>(emg_coherence_get_limit, get(), pair, confidence); }
    void reset() { check(emg_coherence_reset(get())); }
};

struct entropy : detail::object<emg_entropy, emg_entropy_destroy> {
    explicit entropy(size_t max_length) : object(emg_entropy_create, max_length) {}
    double sample(const float *x, size_t length, int32_t m, double r) { return detail::result<double>(emg_entropy_sample, get(), x, length, m, r); }
};

struct bicoherence : detail::object<emg_bicoherence, emg_bicoherence_destroy> {
    explicit bicoherence(const emg_bicoherence_settings &settings) : object(emg_bicoherence_create, &settings) {}
    size_t rows() const { return columns() / 2 + columns() % 2; }
    size_t columns() const { return detail::result<size_t>(emg_bicoherence_shape, get(), nullptr); }
    void compute(const float *x, size_t length, double *squared, double *biphase = nullptr, double *bispectrum = nullptr)
    {
        check(emg_bicoherence_compute(get(), x, length, squared, biphase, bispectrum));
    }
    double get_limit(double confidence = 0.95) const { return detail::result<double>(emg_bicoherence_get_limit, get(), confidence); }
};

struct hinich : detail::object<emg_hinich, emg_hinich_destroy> {
    explicit hinich(const emg_hinich_settings &settings) : object(emg_hinich_create, &settings) {}
    emg_hinich_result test(const float *x, size_t length) { return detail::result<emg_hinich_result>(emg_hinich_test, get(), x, length); }
};

struct montage : detail::object<emg_montage, emg_montage_destroy> {
    montage(const emg_montage_settings &settings, size_t channels) : object(emg_montage_create, &settings, channels) {}
    size_t output_channels() const { return detail::result<size_t>(emg_montage_output_channels, get()); }
    void process(const float *in, float *out, size_t frames) { check(emg_montage_process(get(), in, out, frames)); }
    void fill(float *inout, size_t frames, const int32_t *bad_channels, size_t bad_count) { check(emg_montage_fill(get(), inout, frames, bad_channels, bad_count)); }
};

struct extractor : detail::object<emg_extractor, emg_extractor_destroy> {
    extractor(double sample_rate_hz, size_t window_length, const char *features = nullptr, const emg_feature_settings *settings = nullptr)
        : object(emg_extractor_create, sample_rate_hz, window_length, features, settings) {}
    size_t columns() const { return detail::result<size_t>(emg_extractor_columns, get()); }
    std::string column_names() const { return detail::text(emg_extractor_column_names, get()); }
    void compute(const float *window, double *values) { check(emg_extractor_compute(get(), window, values)); }
};

struct analyzer : detail::object<emg_analyzer, emg_analyzer_destroy> {
    explicit analyzer(const emg_analyzer_settings &settings) : object(emg_analyzer_create, &settings) {}
    size_t output_channels() const { return detail::result<size_t>(emg_analyzer_output_channels, get()); }
    size_t columns() const { return detail::result<size_t>(emg_analyzer_columns, get()); }
    std::string column_names() const { return detail::text(emg_analyzer_column_names, get()); }
    size_t window_length() const { return detail::result<size_t>(emg_analyzer_window_length, get()); }
    std::string notice() const { return detail::text(emg_analyzer_notice, get()); }
    // Each returns the frames taken: fewer than given only when rows wait to be read.
    [[nodiscard]] size_t push(const float *in, size_t frames) { return detail::result<size_t>(emg_analyzer_push, get(), in, frames); }
    [[nodiscard]] size_t push(const int16_t *in, size_t frames) { return detail::result<size_t>(emg_analyzer_push_int16, get(), in, frames); }
    [[nodiscard]] size_t push(const int32_t *in, size_t frames) { return detail::result<size_t>(emg_analyzer_push_int32, get(), in, frames); }
    [[nodiscard]] size_t push_int24(const uint8_t *in, size_t frames) { return detail::result<size_t>(emg_analyzer_push_int24, get(), in, frames); }
    void report_lost(uint64_t frames) { check(emg_analyzer_report_lost(get(), frames)); }
    size_t read(emg_row *rows, double *values, size_t capacity) { return detail::result<size_t>(emg_analyzer_read, get(), rows, values, capacity); }
    void flush() { check(emg_analyzer_flush(get())); }
    void reset() { check(emg_analyzer_reset(get())); }
};

struct front_end : detail::object<emg_front_end, emg_front_end_destroy> {
    explicit front_end(const emg_analyzer_settings &settings) : object(emg_front_end_create, &settings) {}
    size_t output_channels() const { return detail::result<size_t>(emg_front_end_output_channels, get()); }
    size_t delay_frames() const { return detail::result<size_t>(emg_front_end_delay_frames, get()); }
    // Each returns the frames written.
    size_t process(const float *in, float *out, size_t frames) { return detail::result<size_t>(emg_front_end_process, get(), in, out, frames); }
    size_t process(const int16_t *in, float *out, size_t frames) { return detail::result<size_t>(emg_front_end_process_int16, get(), in, out, frames); }
    size_t process(const int32_t *in, float *out, size_t frames) { return detail::result<size_t>(emg_front_end_process_int32, get(), in, out, frames); }
    size_t process_int24(const uint8_t *in, float *out, size_t frames) { return detail::result<size_t>(emg_front_end_process_int24, get(), in, out, frames); }
    size_t flush(float *out) { return detail::result<size_t>(emg_front_end_flush, get(), out); }
    void reset() { check(emg_front_end_reset(get())); }
};

struct envelope : detail::object<emg_envelope, emg_envelope_destroy> {
    explicit envelope(const emg_envelope_settings &settings) : object(emg_envelope_create, &settings) {}
    void process(const float *in, float *out, size_t frames) { check(emg_envelope_process(get(), in, out, frames)); }
    void get_peaks(float *peaks) const { check(emg_envelope_get_peaks(get(), peaks)); }
    void set_reference(const float *levels) { check(emg_envelope_set_reference(get(), levels)); }
    void reset() { check(emg_envelope_reset(get())); }
};

struct mains : detail::object<emg_mains, emg_mains_destroy> {
    explicit mains(const emg_mains_settings &settings) : object(emg_mains_create, &settings) {}
    void process(const float *in, float *out, size_t frames) { check(emg_mains_process(get(), in, out, frames)); }
    double frequency_hz() const { return detail::result<double>(emg_mains_frequency_hz, get()); }
    void reset() { check(emg_mains_reset(get())); }
};

struct bursts : detail::object<emg_bursts, emg_bursts_destroy> {
    explicit bursts(const emg_bursts_settings &settings) : object(emg_bursts_create, &settings) {}
    [[nodiscard]] size_t push(const float *in, size_t frames) { return detail::result<size_t>(emg_bursts_push, get(), in, frames); }
    void report_lost(uint64_t frames) { check(emg_bursts_report_lost(get(), frames)); }
    size_t read(emg_burst *out, size_t capacity) { return detail::result<size_t>(emg_bursts_read, get(), out, capacity); }
    std::optional<emg_burst> current(size_t channel) const
    {
        emg_burst burst;
        return detail::result<size_t>(emg_bursts_current, get(), channel, &burst) ? std::optional(burst) : std::nullopt;
    }
    emg_rest_level get_rest_level(size_t channel) const { return detail::result<emg_rest_level>(emg_bursts_get_rest_level, get(), channel); }
    void reset() { check(emg_bursts_reset(get())); }
};

inline std::vector<emg_burst> find_bursts(const emg_bursts_settings &settings, const float *recording, size_t frames)
{
    return detail::list<emg_burst>(emg_find_bursts, &settings, recording, frames);
}

// One for each output channel. Without settings of bursts, the method is two-pass.
inline std::vector<emg_summary> summarize_recording(const emg_analyzer_settings &settings, const float *recording, size_t frames,
                                                    const emg_bursts_settings *of_bursts = nullptr)
{
    std::vector<emg_summary> out(front_end(settings).output_channels());
    check(emg_summarize_recording(&settings, of_bursts, recording, frames, out.data(), out.size(), sizeof(emg_summary)));
    return out;
}

struct velocity : detail::object<emg_velocity, emg_velocity_destroy> {
    explicit velocity(const emg_velocity_settings &settings) : object(emg_velocity_create, &settings) {}
    emg_velocity_result estimate(const float *window, size_t column) { return detail::result<emg_velocity_result>(emg_velocity_estimate, get(), window, column); }
    double measure_likeness(const float *window) { return detail::result<double>(emg_velocity_measure_likeness, get(), window); }
};

struct decomposition : detail::object<emg_decomposition, emg_decomposition_destroy> {
    // Trains. The progress function must not throw.
    decomposition(const emg_decomposition_settings &settings, const float *recording, size_t frames)
        : object(emg_decomposition_create, &settings, recording, frames) {}
    decomposition(const emg_unit_model *model, const float *recording, size_t frames, const emg_decoder_settings *settings = nullptr)
        : object(emg_decomposition_create_from_model, model, settings, recording, frames) {}
    emg_decomposition_info get_info() const { return detail::sized<emg_decomposition_info>(emg_decomposition_get_info, get()); }
    std::vector<int64_t> get_discharges(size_t unit) const { return detail::list<int64_t>(emg_decomposition_get_discharges, get(), unit); }
    void get_pulse_train(size_t unit, float *out) const { check(emg_decomposition_get_pulse_train(get(), unit, out)); }
};

struct unit_model : detail::object<emg_unit_model, emg_unit_model_destroy> {
    explicit unit_model(const decomposition &trained) : object(emg_unit_model_create, trained.get()) {}
    explicit unit_model(const std::vector<uint8_t> &bytes) : object(emg_unit_model_create_from_bytes, bytes.data(), bytes.size()) {}
    std::vector<uint8_t> get_bytes() const { return detail::list<uint8_t>(emg_unit_model_get_bytes, get()); }
    emg_unit_model_info get_info() const { return detail::sized<emg_unit_model_info>(emg_unit_model_get_info, get()); }
    bool uses_channel(size_t channel) const { return detail::result<int32_t>(emg_unit_model_uses_channel, get(), channel) != 0; }
    struct unit_figures { double silhouette, threshold; };
    unit_figures get_unit(size_t unit, float *filter = nullptr) const
    {
        unit_figures figures;
        check(emg_unit_model_get_unit(get(), unit, &figures.silhouette, &figures.threshold, filter));
        return figures;
    }
};

struct decoder : detail::object<emg_decoder, emg_decoder_destroy> {
    explicit decoder(const unit_model &model, const emg_decoder_settings &settings = decoder_settings())
        : object(emg_decoder_create, model.get(), &settings) {}
    [[nodiscard]] size_t push(const float *in, size_t frames, float *pulses = nullptr) { return detail::result<size_t>(emg_decoder_push, get(), in, frames, pulses); }
    void report_lost(uint64_t frames) { check(emg_decoder_report_lost(get(), frames)); }
    size_t read(emg_unit_discharge *out, size_t capacity) { return detail::result<size_t>(emg_decoder_read, get(), out, capacity); }
    void get_rates(double *rates_hz) const { check(emg_decoder_get_rates(get(), rates_hz)); }
    emg_decoder_state get_state() const { return detail::sized<emg_decoder_state>(emg_decoder_get_state, get()); }
    void reset() { check(emg_decoder_reset(get())); }
};

inline emg_firing_summary summarize_firing(const std::vector<int64_t> &discharges, double sample_rate_hz, const float *force = nullptr, size_t frames = 0)
{
    return detail::result<emg_firing_summary>(emg_summarize_firing, discharges.data(), discharges.size(), sample_rate_hz, force, frames);
}

inline emg_train_agreement compare_trains(const std::vector<int64_t> &first, const std::vector<int64_t> &second, double sample_rate_hz,
                                          double tolerance_s = 0.0005, double max_lag_s = 0.05)
{
    return detail::result<emg_train_agreement>(emg_compare_trains, first.data(), first.size(), second.data(), second.size(), sample_rate_hz,
                                               tolerance_s, max_lag_s);
}

inline std::vector<float> average_potential(const float *recording, size_t frames, size_t channels, const std::vector<int64_t> &discharges,
                                            size_t window_length)
{
    std::vector<float> out(window_length * channels);
    check(emg_average_potential(recording, frames, channels, discharges.data(), discharges.size(), out.data(), window_length));
    return out;
}

inline emg_velocity_result potential_velocity(const emg_velocity_settings &settings, const float *potential)
{
    return detail::result<emg_velocity_result>(emg_potential_velocity, &settings, potential);
}

struct fatigue : detail::object<emg_fatigue, emg_fatigue_destroy> {
    fatigue(size_t channels, double window_s) : object(emg_fatigue_create, channels, window_s) {}
    void add(size_t channel, double time_s, double rms, double mdf_hz, double velocity_m_per_s = NAN, double sampen = NAN)
    {
        check(emg_fatigue_add(get(), channel, time_s, rms, mdf_hz, velocity_m_per_s, sampen));
    }
    void add_row(const emg_row &row, double rms, double mdf_hz, double velocity_m_per_s = NAN, double sampen = NAN)
    {
        check(emg_fatigue_add_row(get(), &row, rms, mdf_hz, velocity_m_per_s, sampen));
    }
    emg_fatigue_report get_report(size_t channel) const { return detail::sized<emg_fatigue_report>(emg_fatigue_get_report, get(), channel); }
    void set_band(double low_hz, double high_hz) { check(emg_fatigue_set_band(get(), low_hz, high_hz)); }
    void reset() { check(emg_fatigue_reset(get())); }
};

inline emg_fatigue_report fit_repetitions(const emg_repetition *repetitions, size_t count)
{
    return detail::sized<emg_fatigue_report>(emg_fit_repetitions, repetitions, count);
}

struct simulator : detail::object<emg_simulator, emg_simulator_destroy> {
    explicit simulator(const std::string &scenario_json) : object(emg_simulator_create, scenario_json.c_str()) {}
    size_t channels() const { return detail::result<size_t>(emg_simulator_channels, get()); }
    std::string scenario() const { return detail::text(emg_simulator_scenario, get()); }
    emg_simulator_state get_state() const { return detail::sized<emg_simulator_state>(emg_simulator_get_state, get()); }
    emg_motor_unit get_unit(size_t unit) const { return detail::sized<emg_motor_unit>(emg_simulator_get_unit, get(), unit); }
    void read(float *emg, float *force, size_t frames) { check(emg_simulator_read(get(), emg, force, frames)); }
    size_t read_discharges(emg_discharge *out, size_t capacity) { return detail::result<size_t>(emg_simulator_read_discharges, get(), out, capacity); }
    size_t read_artifacts(emg_artifact *out, size_t capacity) { return detail::result<size_t>(emg_simulator_read_artifacts, get(), out, capacity); }
    void get_potential(size_t unit, double fatigue, float *out) { check(emg_simulator_get_potential(get(), unit, fatigue, out)); }
    void set_drive(double drive_pct) { check(emg_simulator_set_drive(get(), drive_pct)); }
    void set_fatigue(double fatigue) { check(emg_simulator_set_fatigue(get(), fatigue)); }
    void restart(const std::string &changes_json = "{}") { check(emg_simulator_restart(get(), changes_json.c_str())); }
};

struct named_grid {
    explicit named_grid(const std::string &name, bool turned = false)
    {
        check(emg_named_grid(name.c_str(), turned, &rows, &columns, &spacing_mm, nullptr, 0));
        channel_map.resize(rows * columns);
        check(emg_named_grid(name.c_str(), turned, nullptr, nullptr, nullptr, channel_map.data(), channel_map.size()));
    }
    size_t rows = 0, columns = 0;
    double spacing_mm = 0;
    std::vector<int32_t> channel_map;
};

inline std::vector<float> fiber_potential(const emg_fiber_settings &settings)
{
    std::vector<float> out(detail::result<size_t>(emg_fiber_potential, &settings, nullptr, 0));
    detail::result<size_t>(emg_fiber_potential, &settings, out.data(), out.size());
    return out;
}

} // namespace emg

#endif
