// The C++ wrapper: ownership, exceptions, and one known answer from each object.
#include <emgcore.hpp>

#include <cassert>
#include <cstring>

static bool near(double a, double b, double tolerance = 1e-3) { return std::abs(a - b) <= tolerance; }

template <class Settings> static Settings at_1024_hz()
{
    Settings settings;
    settings.sample_rate_hz = 1024;
    return settings;
}

static void ownership()
{
    emg_filter *handle;
    {
        emg::filter first(at_1024_hz<emg::filter_settings>()), second(std::move(first));
        handle = second.get();
        assert(near(second.response(1024, 20).gain, std::sqrt(0.5)));
        assert(first.get() == nullptr && emg_filter_reset(handle) == EMG_OK);
    }
    assert(emg_filter_reset(handle) != EMG_OK);
    try {
        emg::simulator never(R"({"preset": "calf"})");
        assert(false);
    } catch (const emg::error &e) {
        assert(e.status == EMG_ERROR_ARGUMENT && std::strstr(e.what(), "calf"));
    }
}

static void check_motor_units()
{
    const size_t frames = 10 * 2048;
    emg::simulator muscle(R"({"drive_pct": 10, "muscle": {"units": 40, "fibers": 6000}, "electrodes": {"columns": 2}, "noise": {"white_snr_db": 30}})");
    std::vector<float> recording(16 * frames);
    muscle.read(recording.data(), nullptr, frames);
    emg::decomposition_settings settings;
    settings.sample_rate_hz = 2048, settings.channels = 16, settings.taps = 12, settings.starts = 32;
    emg::decomposition found(settings, recording.data(), frames);
    emg::unit_model model(emg::unit_model(found).get_bytes());
    assert(model.get_info().units == found.get_info().units && model.get_unit(0).silhouette > 0.85 && model.uses_channel(15));

    emg::decoder decoder(model);
    assert(decoder.push(recording.data(), 2048) == 2048 && decoder.get_state().flags == 0);
    emg_unit_discharge first;
    assert(decoder.read(&first, 1) == 1 && first.frame == found.get_discharges(first.unit)[0]);
    auto train = emg::decomposition(model.get(), recording.data(), frames).get_discharges(0);
    assert(emg::compare_trains(train, found.get_discharges(0), 2048).rate > 0.95);
    assert(near(emg::summarize_firing(train, 2048).rate_hz, train.size() / 10.0, 0.5));

    emg::velocity_settings grid;
    grid.sample_rate_hz = 2048, grid.rows = 8, grid.columns = 2, grid.spacing_mm = 5, grid.window_length = 128;
    auto potential = emg::average_potential(recording.data(), frames, 16, train, 128);
    assert(near(emg::potential_velocity(grid, potential.data()).velocity_m_per_s, 4, 1));
}

int main()
{
    ownership();
    constexpr size_t n = 8192;
    std::vector<float> tone(n), out(n + 2);
    std::vector<double> values(n * 2);
    for (size_t i = 0; i < n; i++)
        tone[i] = float(std::sin(2 * M_PI * 128 * double(i) / 1024));

    emg::fft(n).forward(tone.data(), out.data());
    assert(near(out[2 * 1024 + 1], -4096, 0.1));
    emg::welch welch(at_1024_hz<emg::welch_settings>());
    welch.compute(tone.data(), n, values.data());
    assert(welch.bins() == 129 && welch.bin_width_hz() == 4 && near(values[32], 0.5 / (1.5 * 4)));
    assert(near(emg::entropy(n).sample(tone.data(), n, 2, 0.1), 0));

    emg::bicoherence bicoherence{emg::bicoherence_settings()};
    size_t rows, columns;
    emg::check(emg_bicoherence_shape(bicoherence.get(), &rows, &columns));
    assert(bicoherence.rows() == rows && bicoherence.columns() == columns && std::isnan(bicoherence.get_limit()));

    // Read as two channels, the tone's odd samples lead its even ones by an eighth of a turn.
    emg::coherence coherence(at_1024_hz<emg::coherence_settings>());
    coherence.push(tone.data(), n / 2);
    assert(coherence.get(0, values.data(), &values[coherence.bins()]) == n / 256 - 1 && coherence.bin_width_hz() == 4);
    assert(near(values[64], 1) && near(values[129 + 64], std::atan(1)) && coherence.get_limit(0) < 0.2);
    assert(emg::fit_repetitions(nullptr, 0).verdict == EMG_VERDICT_UNDECIDED);

    emg::extractor extractor(1024, n, "rms,mdf");
    extractor.compute(tone.data(), values.data());
    assert(extractor.column_names() == "rms,mdf" && near(values[0], std::sqrt(0.5)) && near(values[1], 128, 1));
    emg::envelope(at_1024_hz<emg::envelope_settings>()).process(tone.data(), out.data(), n);
    assert(near(out[n - 1], std::sqrt(0.5), 0.01));
    assert(std::isnan(emg::mains(at_1024_hz<emg::mains_settings>()).frequency_hz()));
    assert(!emg::bursts(at_1024_hz<emg::bursts_settings>()).current(0));
    assert(std::isnan(emg::bursts(at_1024_hz<emg::bursts_settings>()).get_rest_level(0).mean));
    assert(emg::find_bursts(at_1024_hz<emg::bursts_settings>(), tone.data(), n).empty());
    assert(near(emg::summarize_recording(at_1024_hz<emg::analyzer_settings>(), tone.data(), n).at(0).work_rms, 0.707, 0.02));

    assert(emg::analyzer(at_1024_hz<emg::analyzer_settings>()).window_length() == 1024);
    assert(emg::front_end(at_1024_hz<emg::analyzer_settings>()).process(tone.data(), out.data(), n) == n);
    assert(near(std::hypot(out[n - 1], out[n - 3]), 1, 0.01));

    auto heartless = at_1024_hz<emg::analyzer_settings>();
    heartless.remove_ecg = 1;
    emg::front_end delayed(heartless);
    assert(delayed.process(tone.data(), out.data(), n) == n - delayed.delay_frames());
    assert(delayed.flush(out.data()) == delayed.delay_frames() && delayed.delay_frames() > 0);
    emg::named_grid turned("GR08MM1305", true);
    assert(turned.rows == 13 && turned.spacing_mm == 8 && turned.channel_map.back() == -1);

    emg::montage_settings bipolar;
    bipolar.kind = EMG_MONTAGE_BIPOLAR;
    assert(emg::montage(bipolar, 5).output_channels() == 4);

    emg::fatigue fatigue(1, 1);
    for (int t = 0; t < 30; t++)
        fatigue.add(0, t, 50 + t, 100 - t);
    assert(near(fatigue.get_report(0).mdf.slope_per_s, -1));

    emg::simulator muscle(R"({"preset": "biceps-grid", "electrodes": {"columns": 1}, "muscle": {"velocity_m_per_s": 4, "velocity_rise_m_per_s": 0}})");
    std::vector<float> column(8 * n);
    muscle.read(column.data(), nullptr, n);
    assert(muscle.get_state().position == n && muscle.get_unit(0).velocity_m_per_s == 4);
    emg::velocity_settings along;
    along.sample_rate_hz = 2048, along.channels = along.rows = 8, along.columns = 1, along.spacing_mm = 5, along.window_length = n;
    assert(near(emg::velocity(along).estimate(column.data(), 0).velocity_m_per_s, 4, 0.2));

    auto tests = at_1024_hz<emg::hinich_settings>();
    tests.max_length = n;
    for (size_t i = 0; i < n; i++)
        out[i] = std::abs(column[8 * i]);
    assert(emg::hinich(tests).test(out.data(), n).pfa < 0.05);
    check_motor_units();
    auto fiber = at_1024_hz<emg::fiber_settings>();
    assert(emg::fiber_potential(fiber).size() > 2 * EMG_LEAD_FRAMES);
}
