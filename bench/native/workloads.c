/* The published library's work, through the C ABI. */
#include "workload.h"

#include <emgcore.h>
#include <math.h>
#include <stdio.h>

static size_t length;

static emg_filter *filter;
static void prepare_filter(size_t channels) { must(emg_filter_create_sos(filter_sos, FILTER_SECTIONS, channels, &filter)); }
static void run_filter(void) { must(emg_filter_process(filter, signal_in, scratch, FILTER_FRAMES)); }

static void prepare_silence(size_t channels)
{
    prepare_filter(channels);
    run_filter();
    for (size_t i = 0; i < channels * FILTER_FRAMES; i++)
        signal_in[i] = 0;
}

static emg_fft *fft;
static void prepare_fft(size_t n) { must(emg_fft_create(n, &fft)); }
static void run_fft(void) { must(emg_fft_forward(fft, signal_in, scratch)); }

static emg_welch *welch;
static void prepare_welch(size_t channels)
{
    emg_welch_settings s;
    must(emg_welch_settings_init(&s, sizeof s));
    s.sample_rate_hz = 2048;
    s.channels = channels;
    s.segment_length = 2048;
    must(emg_welch_create(&s, &welch));
}
static void run_welch(void) { must(emg_welch_compute(welch, signal_in, 10240, scratch)); }

static emg_entropy *entropy;
static double tolerance;
static size_t window;
static void prepare_entropy(size_t n)
{
    double squares = 0;
    for (size_t i = 0; i < SIGNAL_LENGTH; i++)
        squares += (double)signal_in[i] * signal_in[i];
    tolerance = 0.2 * sqrt(squares / SIGNAL_LENGTH);
    must(emg_entropy_create(length = n, &entropy));
}
/* Each call takes new samples, or the branch predictor would learn a short window by heart. */
static void run_entropy(void)
{
    window = (window + 1) % (SIGNAL_LENGTH / length);
    must(emg_entropy_sample(entropy, signal_in + window * length, length, 2, tolerance, scratch));
}

static emg_bicoherence *bicoherence;
static void prepare_bicoherence(size_t n)
{
    emg_bicoherence_settings s;
    must(emg_bicoherence_settings_init(&s, sizeof s));
    must(emg_bicoherence_create(&s, &bicoherence));
    length = n;
}
static void run_bicoherence(void) { must(emg_bicoherence_compute(bicoherence, signal_in, length, scratch, NULL, NULL)); }

static emg_analyzer *analyzer;
static void prepare_analyzer(size_t with_entropy) { analyzer = create_analyzer(with_entropy > 0); }
/* One second of signal, in blocks of 16 frames. */
static void run_analyzer(void)
{
    static emg_row rows[256];
    size_t taken, count;
    for (size_t frame = 0; frame < 2048; frame += 16) {
        must(emg_analyzer_push(analyzer, signal_in + frame * 256, 16, &taken));
        must(emg_analyzer_read(analyzer, rows, scratch, 256, &count));
    }
}

static emg_mains *mains;
static emg_envelope *envelope;
static emg_bursts *bursts;
static emg_velocity *velocity;
static void prepare_live(size_t channels)
{
    emg_mains_settings m;
    emg_envelope_settings e;
    emg_bursts_settings b;
    emg_velocity_settings v;
    must(emg_mains_settings_init(&m, sizeof m) | emg_envelope_settings_init(&e, sizeof e) | emg_bursts_settings_init(&b, sizeof b) | emg_velocity_settings_init(&v, sizeof v));
    m.sample_rate_hz = e.sample_rate_hz = b.sample_rate_hz = v.sample_rate_hz = 2048;
    m.channels = e.channels = b.channels = v.channels = channels;
    v.rows = 8;
    v.spacing_mm = 5;
    v.window_length = 2048;
    must(emg_mains_create(&m, &mains) | emg_envelope_create(&e, &envelope) | emg_bursts_create(&b, &bursts) | emg_velocity_create(&v, &velocity));
}
/* One second of signal through each. */
static void run_live(void)
{
    size_t taken;
    must(emg_mains_process(mains, signal_in, scratch, 2048));
    must(emg_envelope_process(envelope, signal_in, scratch, 2048));
    must(emg_bursts_push(bursts, signal_in, 2048, &taken));
    must(emg_velocity_estimate(velocity, signal_in, 0, scratch));
}

static emg_simulator *muscle;
static char scenario[200];
static void describe_muscle(size_t fibers)
{
    /* The instruction count takes a muscle of few units, since it runs some hundred times slower. */
    sprintf(scenario, "{\"preset\":\"biceps-grid\",\"drive_pct\":100,\"muscle\":{\"fibers\":%zu,\"units\":%d}}", fibers, fibers < 10000 ? 12 : 352);
}
static void run_create(void)
{
    must(emg_simulator_create(scenario, &muscle));
    emg_simulator_destroy(muscle);
}

static void prepare_stream(size_t seconds)
{
    describe_muscle(seconds > 0 ? 60862 : 120);
    must(emg_simulator_create(scenario, &muscle));
    length = seconds > 0 ? seconds : 1;
}
static void run_stream(void)
{
    for (size_t frame = 0; frame < 2048 * length; frame += 64)
        must(emg_simulator_read(muscle, scratch, (float *)scratch + 64 * 64, 64));
}

const workload workloads[] = {
    {"filter-64", prepare_filter, run_filter, 64},
    {"filter-8", prepare_filter, run_filter, 8},
    {"filter-1", prepare_filter, run_filter, 1},
    {"filter-silence", prepare_silence, run_filter, 64},
    {"fft-256", prepare_fft, run_fft, 256},
    {"fft-2048", prepare_fft, run_fft, 2048},
    {"fft-16384", prepare_fft, run_fft, 16384},
    {"welch", prepare_welch, run_welch, 64},
    {"entropy-256", prepare_entropy, run_entropy, 256},
    {"entropy-2048", prepare_entropy, run_entropy, 2048},
    {"entropy-10240", prepare_entropy, run_entropy, 10240},
    {"entropy-100000", prepare_entropy, run_entropy, 100000},
    {"bicoherence", prepare_bicoherence, run_bicoherence, 10240},
    {"analyzer", prepare_analyzer, run_analyzer, 0},
    {"analyzer-entropy", prepare_analyzer, run_analyzer, 1},
    {"grid-create", describe_muscle, run_create, 60862},
    {"grid-create-10x", describe_muscle, run_create, 608620},
    {"grid-stream", prepare_stream, run_stream, 1},
    {"grid-stream-10x", prepare_stream, run_stream, 10},
    {"few-units-create", describe_muscle, run_create, 2000},
    {"few-units-stream", prepare_stream, run_stream, 0},
    {"live-measures", prepare_live, run_live, 64},
    {NULL, NULL, NULL, 0},
};
