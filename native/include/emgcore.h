/* EmgCore: analysis and simulation of surface EMG. Link with -lemgcore. C99; also valid C++.
 * MIT licence. This is not a medical device.
 *
 * DATA. Samples are float. A frame is one sample of each channel, and frames are interleaved: channel c of frame i is
 * at [i * channels + c]. Buffers need only their type's own alignment, and no pointer is kept after a call returns.
 * One call takes at most 2^31 - 1 values. Buffers of one call may not overlap unless the call says so.
 *
 * ERRORS. A call returns EMG_OK or a negative code; emg_last_error() then says why. A failed call changes no object,
 * and a failed create stores NULL. The library never prints and never exits.
 *
 * OBJECTS. Each _create has a _destroy. A handle is checked on every call, so a null, destroyed or wrong one is an
 * error and not a crash; destroying NULL does nothing. One object belongs to one thread at a time. Separate objects
 * share nothing.
 *
 * REAL TIME. Calls marked [rt] never allocate, lock or make a system call while they succeed; a _destroy is never one.
 * Make one other call, such as emg_version(), on a thread before its first [rt] call. How a stream is cut into calls
 * never changes a bit of the result.
 *
 * SETTINGS. Fill a settings struct with its _init call, giving its sizeof, then change what you need. Later versions
 * add fields only at the end, so a program keeps working without being rebuilt.
 *
 * THREADS. A second thread that calls on an object in use gets EMG_ERROR_BUSY. Destroying an object in use is such an
 * error too: it is freed when the other call ends. Creating objects can cause a collection, which pauses threads that
 * are inside the library for up to a few milliseconds. One comes after each 16 MB of bookkeeping, on any machine: a
 * process's first 1000 analyzers or 20 simulators cause none.
 *
 * FLOATING POINT. A host may unmask exceptions, round otherwise or flush denormals. Each call computes in the default
 * mode, and puts the host's back, which takes some tens of nanoseconds if they differ. It may raise the sticky flags.
 * A progress function is called in the default mode, and must return in it.
 *
 * THE HOST PROCESS. The first call starts a small runtime. It ends the process if it cannot: when address space or
 * threads have run out, or a static library for one CPU path meets a lesser CPU.
 * - That call may come from a constructor of globals, before main, with the static library too.
 * - It reserves about 400 MB of address space, of which it uses 5 to 25 MB. mlockall works if the limit allows that much.
 * - It starts one idle thread.
 * - It sets SIGPIPE to ignored, so install a handler for that after the first call. It handles SIGSEGV and SIGFPE, and
 *   passes on those that are not its own. It needs SIGRTMIN: do not use, handle or block that one.
 * - Do not call the library from a signal handler, and do not leave a call by longjmp or by cancelling its thread.
 * - fork is allowed while no other thread is inside the library. The child can use inherited and new objects, and
 *   start threads.
 * - dlclose is allowed, and leaves the library loaded, as it does a plug-in that holds the static library.
 * - A wholly static program must be linked with -static-pie. With -static it fails to link.
 * - AddressSanitizer needs no suppressions. It reports the buffers of an object that is never destroyed.
 * On Windows there are no signals and no fork, and the rest holds.
 * - The first call loads the best CPU path, so do not make it from DllMain or from a constructor of a DLL's globals.
 * - The runtime adds a vectored exception handler, which passes on the faults that are not its own.
 * - Do not end a thread that is inside the library with TerminateThread. FreeLibrary leaves the library loaded.
 *
 * TEXT. Text is UTF-8. A call that takes (text, capacity, length) works like snprintf: it writes a terminated string,
 * cut to fit, and stores the whole length without the terminator in *length, which may be NULL.
 */
#ifndef EMGCORE_H
#define EMGCORE_H

#include <stddef.h>
#include <stdint.h>

/* The version of this header. emg_version() gives that of the library. */
#define EMG_VERSION_MAJOR 0
#define EMG_VERSION_MINOR 2
#define EMG_VERSION_PATCH 0

#if SIZE_MAX < UINT64_MAX
#error "EmgCore needs a 64-bit system."
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Library ---------------------------------------------------------------------------------------------------- */

typedef int32_t emg_status;
enum {
    EMG_OK = 0,
    EMG_ERROR_ARGUMENT = -1, /* a value, size or pointer that is not allowed */
    EMG_ERROR_HANDLE = -2,   /* a null, destroyed or wrong kind of handle */
    EMG_ERROR_MEMORY = -3,   /* the settings need more memory than there is */
    EMG_ERROR_BUSY = -4,     /* another thread is in a call on this object */
    EMG_ERROR_INTERNAL = -5, /* a fault in the library; please report it */
    EMG_ERROR_CANCELED = -6  /* a progress function asked for it; only a call that takes one gives this */
};

enum {
    EMG_AUTO = -1, /* where a setting allows it: let the library choose */
    EMG_MAX_CHANNELS = 16384,
    EMG_MAX_WINDOW_LENGTH = 16777216, /* samples in a window, segment or FFT */
    EMG_MAX_SECTIONS = 128,
    EMG_MAX_OBJECTS = 65536 /* alive at one time */
};

/* "major.minor.patch". */
const char *emg_version(void);
/* The build that the loader chose for this CPU: "x86-64", "x86-64-v3" (AVX2), "x86-64-v4" (AVX-512) or "arm64". */
const char *emg_cpu_path(void);
/* The best path that this CPU can run. Where emg_cpu_path() differs, the library is a static one for another path, or
 * the best path's file is absent or of another version. This call, unlike all others, starts no runtime. */
const char *emg_best_cpu_path(void);
/* Why this thread's latest failed call failed: the argument, its value and what is allowed. Never NULL. The text lasts
 * until the thread's next failure or its end. */
const char *emg_last_error(void);

/* What the library holds, for leak tests. Small bookkeeping lives in a heap that is collected now and then, which
 * briefly pauses threads that are inside the library. Only calls without [rt], and failures, add to that heap. */
typedef struct emg_usage {
    size_t size;
    uint64_t objects;           /* handles alive */
    uint64_t buffer_bytes;      /* their working memory */
    uint64_t thread_heap_bytes; /* what this thread has ever taken from the collected heap */
    uint64_t collections;       /* how often that heap was collected */
} emg_usage;
/* size is sizeof *out. */
emg_status emg_get_usage(emg_usage *out, size_t size);

/* ---- Filters ---------------------------------------------------------------------------------------------------- */
/* Second-order sections, run in double. Each channel starts in the steady state of its first finite sample, so an
 * electrode offset gives no transient. A non-finite sample comes out as NaN at that one place. */

typedef struct emg_filter emg_filter;

enum {
    EMG_FILTER_BAND_PASS = 0, /* Butterworth, low_hz to high_hz */
    EMG_FILTER_BAND_STOP = 1,
    EMG_FILTER_LOW_PASS = 2,  /* up to high_hz */
    EMG_FILTER_HIGH_PASS = 3, /* from low_hz */
    EMG_FILTER_NOTCH = 4      /* SciPy's iirnotch at notch_hz */
};

typedef struct emg_filter_settings {
    size_t size;
    double sample_rate_hz; /* must be set */
    int32_t kind;          /* EMG_FILTER_BAND_PASS */
    int32_t order;         /* 4; 1 to 8, for each edge */
    double low_hz;         /* 20 */
    double high_hz;        /* 450; below half the rate */
    double notch_hz;       /* 50 */
    double notch_quality;  /* 30: a notch's frequency over its width */
    size_t harmonics;      /* 1: how many multiples of notch_hz are notched, up to half the rate */
} emg_filter_settings;

emg_status emg_filter_settings_init(emg_filter_settings *settings, size_t size);
/* Writes *sections rows of six to sos, which has room for capacity rows. Join designs by joining their rows. */
emg_status emg_filter_design(const emg_filter_settings *settings, double *sos, size_t capacity, size_t *sections);
emg_status emg_filter_create(const emg_filter_settings *settings, size_t channels, emg_filter **out);
/* sos: rows of b0 b1 b2 a0 a1 a2, as SciPy lays them out. Unstable rows are refused. */
emg_status emg_filter_create_sos(const double *sos, size_t sections, size_t channels, emg_filter **out);
/* [rt] Filters the next frames of the stream. in may equal out. */
emg_status emg_filter_process(emg_filter *filter, const float *in, float *out, size_t frames);
/* [rt] Filters a whole recording forwards and backwards, as SciPy's sosfiltfilt. Resets the filter. in may equal out. */
emg_status emg_filter_process_zero_phase(emg_filter *filter, const float *in, float *out, size_t frames);
/* The gain, phase and group delay at one frequency. Each output may be NULL. */
emg_status emg_filter_response(const emg_filter *filter, double sample_rate_hz, double frequency_hz, double *gain,
                               double *phase_rad, double *delay_s);
/* [rt] Forgets the stream so far. */
emg_status emg_filter_reset(emg_filter *filter);
void emg_filter_destroy(emg_filter *filter);

/* ---- Spectra ---------------------------------------------------------------------------------------------------- */

typedef struct emg_fft emg_fft;

/* Any length from 1; products of 2, 3 and 5 are the fastest. */
emg_status emg_fft_create(size_t length, emg_fft **out);
/* [rt] Real input, unscaled; out holds length/2 + 1 pairs of (re, im). in is left as it was. */
emg_status emg_fft_forward(emg_fft *fft, const float *in, float *out);
void emg_fft_destroy(emg_fft *fft);

/* The periodic shape that a segment is multiplied by. */
enum { EMG_TAPER_HANN = 0, EMG_TAPER_HAMMING = 1, EMG_TAPER_BLACKMAN = 2, EMG_TAPER_RECTANGULAR = 3 };

/* Welch's one-sided power density, equal to SciPy's welch: each segment's mean is removed. */
typedef struct emg_welch emg_welch;

typedef struct emg_welch_settings {
    size_t size;
    double sample_rate_hz;  /* must be set */
    size_t channels;        /* 1 */
    size_t segment_length;  /* 256 */
    int64_t overlap_length; /* EMG_AUTO: half a segment */
    size_t fft_length;      /* 0: the segment's; more pads with zeros */
    int32_t taper;          /* EMG_TAPER_HANN */
    int32_t reserved;
} emg_welch_settings;

emg_status emg_welch_settings_init(emg_welch_settings *settings, size_t size);
emg_status emg_welch_create(const emg_welch_settings *settings, emg_welch **out);
/* The values in one channel's spectrum, and the distance between them. Each output may be NULL. */
emg_status emg_welch_bins(const emg_welch *welch, size_t *bins, double *bin_width_hz);
/* [rt] Takes at least one segment of frames. Bin k of channel c goes to density[c * bins + k]. */
emg_status emg_welch_compute(emg_welch *welch, const float *in, size_t frames, double *density);
void emg_welch_destroy(emg_welch *welch);

typedef struct emg_band_summary {
    double power;
    double mean_hz; /* the three frequencies are NaN where there is no power */
    double median_hz;
    double peak_hz;
} emg_band_summary;

/* [rt] Summarizes one channel's density over low_hz <= f <= high_hz, without the bin at 0 Hz. */
emg_status emg_summarize_band(const double *density, size_t bins, double bin_width_hz, double low_hz, double high_hz,
                              emg_band_summary *out);

/* ---- Coherence -------------------------------------------------------------------------------------------------- */
/* The squared coherence of pairs of channels over a stream, as SciPy's coherence. A segment with a non-finite sample is
 * left out for the pairs of that channel. */

typedef struct emg_coherence emg_coherence;

typedef struct emg_coherence_settings {
    size_t size;
    double sample_rate_hz;  /* must be set */
    size_t channels;        /* 2 */
    const int32_t *pairs;   /* first, second, first, second ... */
    size_t pair_count;      /* 0: all, in the order (0, 1), (0, 2) ... (1, 2) ... */
    size_t segment_length;  /* 256 */
    int64_t overlap_length; /* EMG_AUTO: half a segment */
    int32_t taper;          /* EMG_TAPER_HANN */
    int32_t reserved;
} emg_coherence_settings;

emg_status emg_coherence_settings_init(emg_coherence_settings *settings, size_t size);
emg_status emg_coherence_create(const emg_coherence_settings *settings, emg_coherence **out);
/* The values for one pair, and the distance between them. Each output may be NULL. */
emg_status emg_coherence_bins(const emg_coherence *coherence, size_t *bins, double *bin_width_hz);
/* [rt] */
emg_status emg_coherence_push(emg_coherence *coherence, const float *in, size_t frames);
/* [rt] Frames that never arrived; the same as pushing them as NaN. */
emg_status emg_coherence_report_lost(emg_coherence *coherence, uint64_t frames);
/* [rt] A pair's values so far: the squared coherence, the radians by which the second channel leads, and the segments
 * that they rest on. With fewer than two segments, or a flat channel, they are NaN. Each output may be NULL. */
emg_status emg_coherence_get(const emg_coherence *coherence, size_t pair, double *squared, double *phase,
                             uint64_t *segments);
/* [rt] The squared coherence that a bin of unrelated channels stays under with this probability, such as 0.95. */
emg_status emg_coherence_get_limit(const emg_coherence *coherence, size_t pair, double confidence, double *out);
/* [rt] */
emg_status emg_coherence_reset(emg_coherence *coherence);
void emg_coherence_destroy(emg_coherence *coherence);

/* ---- Sample entropy --------------------------------------------------------------------------------------------- */

typedef struct emg_entropy emg_entropy;

enum { EMG_MATCH_BELOW = 0 /* distance < r */, EMG_MATCH_AT_MOST = 1 /* distance <= r */ };

emg_status emg_entropy_create(size_t max_length, emg_entropy **out);
/* [rt] The exact -ln(A/B) with EMG_MATCH_BELOW. m is 1 to 10, usually 2. r is in the signal's own unit, usually 0.2 of
 * its standard deviation. A = 0 gives +infinity; B = 0, or a non-finite sample, gives NaN. */
emg_status emg_entropy_sample(emg_entropy *entropy, const float *x, size_t length, int32_t m, double r, double *out);
/* [rt] The counts themselves: the pairs of templates that match over m + 1 samples (a) and over m (b). */
emg_status emg_entropy_count(emg_entropy *entropy, const float *x, size_t length, int32_t m, double r, int32_t match_rule,
                             int64_t *a, int64_t *b);
void emg_entropy_destroy(emg_entropy *entropy);

/* ---- Bispectrum ------------------------------------------------------------------------------------------------- */

typedef struct emg_bicoherence emg_bicoherence;

enum {
    EMG_NORMALIZATION_BOUNDED = 0, /* |B|^2 / (mean|X(j)X(k)|^2 mean|X(j+k)|^2), within 0 to 1 */
    EMG_NORMALIZATION_POWER = 1    /* |B|^2 / (P(j) P(k) P(j+k)), which can exceed 1 */
};

typedef struct emg_bicoherence_settings {
    size_t size;
    size_t segment_length;  /* 256; 4 to 16384 */
    int64_t overlap_length; /* EMG_AUTO: half a segment */
    int32_t taper;          /* EMG_TAPER_HANN */
    int32_t normalization;  /* EMG_NORMALIZATION_BOUNDED */
} emg_bicoherence_settings;

emg_status emg_bicoherence_settings_init(emg_bicoherence_settings *settings, size_t size);
emg_status emg_bicoherence_create(const emg_bicoherence_settings *settings, emg_bicoherence **out);
/* A map has segment_length/4 + 1 rows and segment_length/2 + 1 columns. Each output may be NULL. */
emg_status emg_bicoherence_shape(const emg_bicoherence *bicoherence, size_t *rows, size_t *columns);
/* [rt] Maps of B(j,k) = mean of X(j) X(k) conj X(j+k): the squared bicoherence, the biphase in radians, and B as pairs
 * of (re, im). Bins (j, k) are at [k * columns + j]; outside 1 <= k <= j, j + k <= segment_length/2 a map is NaN.
 * Each map may be NULL. */
emg_status emg_bicoherence_compute(emg_bicoherence *bicoherence, const float *x, size_t length, double *squared,
                                   double *biphase, double *bispectrum);
/* [rt] The significance level of the latest compute: the squared bicoherence that a cell with no coupling stays under
 * with this probability, such as 0.95. */
emg_status emg_bicoherence_get_limit(const emg_bicoherence *bicoherence, double confidence, double *out);
void emg_bicoherence_destroy(emg_bicoherence *bicoherence);

/* Hinich's tests of Gaussianity and linearity. */
typedef struct emg_hinich emg_hinich;

typedef struct emg_hinich_settings {
    size_t size;
    double sample_rate_hz;  /* must be set */
    size_t max_length;      /* must be set: the longest signal to be tested */
    size_t segment_length;  /* 256 */
    size_t whitening_order; /* 48 */
    double low_hz;          /* 0; the signal's pass band, if known, which the linearity test keeps within */
    double high_hz;         /* 0: no edge */
} emg_hinich_settings;

typedef struct emg_hinich_result {
    double sg; /* chi-square if the signal is Gaussian */
    double degrees_of_freedom;
    double pfa;      /* below 0.05: not Gaussian */
    double sl;       /* NaN if the pass band is too narrow */
    double sl_ratio; /* above 2: not linear. This test is weak and fragile. */
} emg_hinich_result;

emg_status emg_hinich_settings_init(emg_hinich_settings *settings, size_t size);
emg_status emg_hinich_create(const emg_hinich_settings *settings, emg_hinich **out);
/* [rt] Needs two segments after whitening, and wants twenty or so. */
emg_status emg_hinich_test(emg_hinich *hinich, const float *x, size_t length, emg_hinich_result *out);
void emg_hinich_destroy(emg_hinich *hinich);

/* ---- Montages --------------------------------------------------------------------------------------------------- */
/* The row number of a grid advances along the fibers. Output channels are ordered row by row, and one that would need
 * a missing electrode is left out. */

typedef struct emg_montage emg_montage;

enum {
    EMG_MONTAGE_MONOPOLAR = 0,
    EMG_MONTAGE_BIPOLAR = 1,             /* the next row minus this one */
    EMG_MONTAGE_BIPOLAR_ACROSS = 2,      /* the next column minus this one */
    EMG_MONTAGE_DOUBLE_DIFFERENTIAL = 3, /* the rows before and after minus twice this one */
    EMG_MONTAGE_LAPLACIAN = 4,           /* four times this electrode minus its four neighbors */
    EMG_MONTAGE_COMMON_AVERAGE = 5,      /* this electrode minus the mean of all */
    EMG_MONTAGE_PAIRS = 6
};

typedef struct emg_montage_settings {
    size_t size;
    int32_t kind; /* EMG_MONTAGE_MONOPOLAR */
    int32_t reserved;
    size_t rows; /* 0, with columns 0: all channels in one column */
    size_t columns;
    const int32_t *channel_map; /* NULL: frames hold the grid row by row. Else each place's channel, or -1 for none. */
    const int32_t *pairs;       /* for EMG_MONTAGE_PAIRS: plus, minus, plus, minus ... */
    size_t pair_count;
} emg_montage_settings;

emg_status emg_montage_settings_init(emg_montage_settings *settings, size_t size);
emg_status emg_montage_create(const emg_montage_settings *settings, size_t channels, emg_montage **out);
emg_status emg_montage_output_channels(const emg_montage *montage, size_t *out);
/* Where an output channel's own electrode lies. Each output may be NULL. */
emg_status emg_montage_place(const emg_montage *montage, size_t channel, size_t *row, size_t *column);
/* [rt] */
emg_status emg_montage_process(emg_montage *montage, const float *in, float *out, size_t frames);
/* [rt] Replaces bad electrodes, in frames of input channels, by the mean of their good neighbors: those across the
 * fibers, else those along them, else those at the corners, else NaN. */
emg_status emg_montage_fill(emg_montage *montage, float *inout, size_t frames, const int32_t *bad_channels,
                            size_t bad_count);
/* [rt] The center of gravity, in rows and columns from 0, of one value for each output channel, such as its RMS. */
emg_status emg_montage_centroid(const emg_montage *montage, const double *map, double *row, double *column);
void emg_montage_destroy(emg_montage *montage);

/* A maker's grid, "GR04MM1305" or "GR08MM1305", as it lies or turned by 180 degrees. channel_map needs room for rows
 * times columns entries, and capacity says how many it has. Each output may be NULL. */
emg_status emg_named_grid(const char *name, int32_t turned, size_t *rows, size_t *columns, double *spacing_mm,
                          int32_t *channel_map, size_t capacity);

/* ---- Features of a window --------------------------------------------------------------------------------------- */
/* Features are chosen by name, as in "rms,mdf,sampen"; NULL means "rms,arv,mnf,mdf,sampen". What is undefined is NaN. */

/* One line for each feature: its name, unit and formula, separated by tabs. */
emg_status emg_feature_table(char *text, size_t capacity, size_t *length);

typedef struct emg_feature_settings {
    size_t size;
    double low_hz;         /* EMG_AUTO: spectral features count an analyzer's pass band, else all but 0 Hz */
    double high_hz;        /* EMG_AUTO */
    size_t segment_length; /* 0: half the window. Welch segments overlap by half and are padded to a power of two. */
    int32_t taper;         /* EMG_TAPER_HANN */
    int32_t entropy_m;     /* 2 */
    double entropy_r;      /* 0.2, of the window's standard deviation */
    int32_t entropy_r_is_absolute; /* 0; else entropy_r is in the signal's unit */
    int32_t match_rule;            /* EMG_MATCH_BELOW */
    size_t entropy_scales;         /* 5, for mse */
    size_t permutation_order;      /* 3, for permen */
    size_t model_order;            /* 4, for ar and cc */
    double threshold;              /* 0: the smallest step that zc and ssc count, in the signal's unit */
    double wamp_threshold;         /* EMG_AUTO: half the window's standard deviation */
} emg_feature_settings;

emg_status emg_feature_settings_init(emg_feature_settings *settings, size_t size);

/* Computes features of single windows of one channel, unfiltered. For a stream, use an analyzer. */
typedef struct emg_extractor emg_extractor;

/* settings may be NULL. */
emg_status emg_extractor_create(double sample_rate_hz, size_t window_length, const char *features,
                                const emg_feature_settings *settings, emg_extractor **out);
/* How many values a window gives, and their names, separated by commas. */
emg_status emg_extractor_columns(const emg_extractor *extractor, size_t *out);
emg_status emg_extractor_column_names(const emg_extractor *extractor, char *text, size_t capacity, size_t *length);
/* [rt] */
emg_status emg_extractor_compute(emg_extractor *extractor, const float *window, double *values);
void emg_extractor_destroy(emg_extractor *extractor);

/* ---- The analyzer ----------------------------------------------------------------------------------------------- */
/* Samples in, feature rows out: gains, montage, mains canceller, causal filters, ECG removal, then sliding windows. Each
 * window gives one row for each channel.
 *
 * WHEN ROWS COME. By default, from the push that completes their window, which so does all of that window's work. With
 * spread, the work is shared channel by channel among the pushes that follow, so that none takes long. The rows have
 * the same bits, and come min(step_s, window_s) later. remove_ecg adds emg_front_end_delay_frames, about 0.35 s. With
 * either, end a stream with emg_analyzer_flush. */

typedef struct emg_analyzer emg_analyzer;

typedef struct emg_analyzer_settings {
    size_t size;
    double sample_rate_hz;               /* must be set */
    size_t channels;                     /* 1 */
    const float *gains;                  /* NULL, or a factor for each channel, such as microvolts a count */
    const emg_montage_settings *montage; /* NULL: none */
    double low_hz;                       /* EMG_AUTO: 20. 0 is no edge. */
    double high_hz;                      /* EMG_AUTO: 450, or 0.45 of the rate if that is lower. 0 is no edge. */
    int32_t order;                       /* 4 */
    int32_t cancel_mains;                /* 0; else an emg_mains runs before the filters */
    double notch_hz;         /* 0: none */
    double notch_quality;    /* 30 */
    size_t harmonics;        /* 1 */
    const double *extra_sos; /* NULL, or further sections to run after those */
    size_t extra_sections;
    double window_s;      /* 1; rounded to whole samples */
    double step_s;        /* 0.5; rounded to whole samples, and the rows' times follow suit */
    const char *features; /* NULL: "rms,arv,mnf,mdf,sampen" */
    const emg_feature_settings *feature_settings; /* NULL: the defaults */
    double clip_low;  /* the amplifier's range, after the gains. With both 0, clipping is recognized as a steep */
    double clip_high; /* arrival at a channel's extreme so far, where the signal stays or keeps returning. */
    size_t queue_windows; /* 64: how many windows' rows can wait to be read */
    size_t mains_harmonics; /* 0: cancel_mains removes all that the filters would let through; else 1 to 64 */
    int32_t remove_ecg;     /* 0; else heartbeats are learned and subtracted. Without any, no bit changes. */
    int32_t spread;         /* 0; else a window's work is spread over the pushes that follow it */
} emg_analyzer_settings;

/* Later versions may add flags. */
enum {
    EMG_FLAG_MISSING = 1,   /* a non-finite or lost sample; the values are NaN */
    EMG_FLAG_GAP = 2,       /* frames that the host reported lost */
    EMG_FLAG_FLAT = 4,      /* an electrode that did not change; features of shape are NaN */
    EMG_FLAG_CLIPPED = 8,   /* an electrode at the end of its range */
    EMG_FLAG_HUM = 16,      /* after the filters, the mains or its harmonics hold a good part of the power */
    EMG_FLAG_OUTLIER = 32,  /* with a montage on a grid: unlike its neighbors in amplitude or shape */
    EMG_FLAG_ARTIFACT = 64, /* pops or movement hold a quarter of the power, or an electrode was stuck for a while */
    EMG_FLAG_ECG = 128,     /* heartbeats hold a quarter of the power */
    EMG_FLAG_SETTLING = 256 /* at a stream's start, a notch or the canceller is still learning strong hum */
};

typedef struct emg_row {
    double time_s;   /* the window's start, counted from the first frame, lost frames included */
    int32_t channel; /* after the montage, from 0 */
    uint32_t flags;
} emg_row;

emg_status emg_analyzer_settings_init(emg_analyzer_settings *settings, size_t size);
emg_status emg_analyzer_create(const emg_analyzer_settings *settings, emg_analyzer **out);
/* Channels after the montage, and so rows for each window. */
emg_status emg_analyzer_output_channels(const emg_analyzer *analyzer, size_t *out);
/* Frames in a window; a shorter stream gives no rows. */
emg_status emg_analyzer_window_length(const emg_analyzer *analyzer, size_t *out);
/* How many values a row has, and their names, separated by commas. */
emg_status emg_analyzer_columns(const emg_analyzer *analyzer, size_t *out);
emg_status emg_analyzer_column_names(const emg_analyzer *analyzer, char *text, size_t capacity, size_t *length);
/* A sentence about a default that had to be changed, or "". */
emg_status emg_analyzer_notice(const emg_analyzer *analyzer, char *text, size_t capacity, size_t *length);
/* [rt] Takes frames, and stores how many in *taken. That is fewer than given only when the queue of rows is full: read
 * them, and push the rest. Nothing is dropped. int24 is three bytes a sample, the least significant first. */
emg_status emg_analyzer_push(emg_analyzer *analyzer, const float *in, size_t frames, size_t *taken);
emg_status emg_analyzer_push_int16(emg_analyzer *analyzer, const int16_t *in, size_t frames, size_t *taken);
emg_status emg_analyzer_push_int24(emg_analyzer *analyzer, const uint8_t *in, size_t frames, size_t *taken);
emg_status emg_analyzer_push_int32(emg_analyzer *analyzer, const int32_t *in, size_t frames, size_t *taken);
/* [rt] Reports frames that never arrived. Time stays true, and the windows that span them are flagged. */
emg_status emg_analyzer_report_lost(emg_analyzer *analyzer, uint64_t frames);
/* [rt] Finishes the work that is still owed, so that every window whose frames were pushed can be read. More may be
 * pushed afterwards, but remove_ecg leaves in a heartbeat that is within the frames it held back. */
emg_status emg_analyzer_flush(emg_analyzer *analyzer);
/* [rt] Takes up to capacity waiting rows, oldest first; none waits when *count is 0. Value v of row r goes to
 * values[r * columns + v]. */
emg_status emg_analyzer_read(emg_analyzer *analyzer, emg_row *rows, double *values, size_t capacity, size_t *count);
/* [rt] Forgets the stream and any waiting rows. Time starts again at 0. */
emg_status emg_analyzer_reset(emg_analyzer *analyzer);
void emg_analyzer_destroy(emg_analyzer *analyzer);

/* ---- The front end ---------------------------------------------------------------------------------------------- */
/* Raw frames in, clean frames out: the first half of an analyzer. With the same settings it gives the very samples that
 * the features are taken from; those of windows, features and flags play no part. Give NaN for frames that were lost. */

typedef struct emg_front_end emg_front_end;

emg_status emg_front_end_create(const emg_analyzer_settings *settings, emg_front_end **out);
/* Channels after the montage. */
emg_status emg_front_end_output_channels(const emg_front_end *front_end, size_t *out);
/* How many frames are held back: about 0.35 s with remove_ecg, and else 0. */
emg_status emg_front_end_delay_frames(const emg_front_end *front_end, size_t *out);
/* [rt] Takes all the frames, and stores how many it wrote in *written: fewer only until the delay is full. So the nth
 * frame written is always the nth frame given. out needs room for as many as are given. For floats, in may equal out
 * unless the montage adds channels. */
emg_status emg_front_end_process(emg_front_end *front_end, const float *in, float *out, size_t frames, size_t *written);
emg_status emg_front_end_process_int16(emg_front_end *front_end, const int16_t *in, float *out, size_t frames,
                                       size_t *written);
emg_status emg_front_end_process_int24(emg_front_end *front_end, const uint8_t *in, float *out, size_t frames,
                                       size_t *written);
emg_status emg_front_end_process_int32(emg_front_end *front_end, const int32_t *in, float *out, size_t frames,
                                       size_t *written);
/* [rt] At a stream's end, writes the frames that are held back. out needs room for the delay's frames. */
emg_status emg_front_end_flush(emg_front_end *front_end, float *out, size_t *written);
/* [rt] Forgets the stream so far. */
emg_status emg_front_end_reset(emg_front_end *front_end);
void emg_front_end_destroy(emg_front_end *front_end);

/* ---- Envelopes -------------------------------------------------------------------------------------------------- */

typedef struct emg_envelope emg_envelope;

enum {
    EMG_ENVELOPE_MOVING_RMS = 0,
    EMG_ENVELOPE_RECTIFIED = 1,    /* |x|, low-passed */
    EMG_ENVELOPE_TEAGER_KAISER = 2 /* |x[n-1]^2 - x[n] x[n-2]|, low-passed */
};

typedef struct emg_envelope_settings {
    size_t size;
    double sample_rate_hz;   /* must be set */
    size_t channels;         /* 1 */
    int32_t kind;            /* EMG_ENVELOPE_MOVING_RMS */
    int32_t smoothing_order; /* 2 */
    double window_s;         /* 0.1, for the moving RMS */
    double smoothing_hz;     /* 6, for the others */
} emg_envelope_settings;

emg_status emg_envelope_settings_init(emg_envelope_settings *settings, size_t size);
emg_status emg_envelope_create(const emg_envelope_settings *settings, emg_envelope **out);
/* [rt] Takes frames that are already band-passed. in may equal out. */
emg_status emg_envelope_process(emg_envelope *envelope, const float *in, float *out, size_t frames);
/* [rt] Each channel's highest envelope since the last reset, unscaled: after a reference contraction, its levels. */
emg_status emg_envelope_get_peaks(const emg_envelope *envelope, float *peaks);
/* [rt] From now on gives percent of a level for each channel; with NULL, the signal's own unit again. */
emg_status emg_envelope_set_reference(emg_envelope *envelope, const float *levels);
/* [rt] Forgets the stream and its peaks, and keeps the reference. */
emg_status emg_envelope_reset(emg_envelope *envelope);
void emg_envelope_destroy(emg_envelope *envelope);

/* ---- The mains canceller ---------------------------------------------------------------------------------------- */
/* Finds the mains at 50 or 60 Hz, follows it within 1 Hz, and subtracts it with its harmonics. Strong hum is gone
 * within a second, and hum that is weaker than the signal within about five. */

typedef struct emg_mains emg_mains;

typedef struct emg_mains_settings {
    size_t size;
    double sample_rate_hz; /* must be set; at least 130 */
    size_t channels;       /* 1 */
    size_t harmonics;      /* 10, of those below half the rate */
    double width_hz;       /* 0.6: a wider notch follows faster, and takes more of the signal */
} emg_mains_settings;

emg_status emg_mains_settings_init(emg_mains_settings *settings, size_t size);
emg_status emg_mains_create(const emg_mains_settings *settings, emg_mains **out);
/* [rt] in may equal out. */
emg_status emg_mains_process(emg_mains *mains, const float *in, float *out, size_t frames);
/* [rt] The mains frequency now, in Hz; NaN while no line stands clear of the signal. */
emg_status emg_mains_frequency_hz(const emg_mains *mains, double *out);
/* [rt] */
emg_status emg_mains_reset(emg_mains *mains);
void emg_mains_destroy(emg_mains *mains);

/* ---- Bursts ----------------------------------------------------------------------------------------------------- */
/* Onsets and offsets of activity, in a stream or in a whole recording. */

typedef struct emg_bursts emg_bursts;

enum {
    EMG_METHOD_LIVE = 0,      /* a CUSUM test of the power against a baseline that is learned during rest */
    EMG_METHOD_TWO_PASS = 1,  /* peaks of the level, parted by deep troughs; the best for a whole recording, and no stream's */
    EMG_METHOD_THRESHOLD = 2, /* the rectified signal, some standard deviations above its mean at rest */
    EMG_METHOD_TKEO = 3       /* the same with the Teager-Kaiser energy operator */
};

/* Of the rectified signal at rest, or for TKEO of its smoothed energy. */
typedef struct emg_rest_level {
    double mean;
    double sd;
} emg_rest_level;

typedef struct emg_bursts_settings {
    size_t size;
    double sample_rate_hz; /* must be set */
    size_t channels;       /* 1 */
    const double *sos;     /* NULL: an analyzer's default band-pass comes first; else these sections do */
    size_t sections;
    double threshold_db; /* 5, for the live method: how far the power must rise above the baseline */
    double range_db;     /* 20, which lets the live method judge each burst against the quiet beside it. Any other value:
                          * activity that far below the latest bursts counts as rest. */
    double min_burst_s;  /* 0.06; not for two-pass */
    double min_rest_s;   /* 0.15, which lets the live method take 0.06 for a deep rest after a short burst. Any other value
                          * holds for all. Not for two-pass. */
    int32_t method;           /* EMG_METHOD_LIVE */
    int32_t has_rest_stretch; /* 0: a threshold is set by the quietest steady stretch. Else by the next two fields. */
    double rest_from_s;       /* a stream gives no burst before the end of this stretch */
    double rest_to_s;
    const emg_rest_level *rest_levels; /* NULL, or each channel's, in place of learning them */
    double threshold_sd;               /* 3: how far EMG_METHOD_THRESHOLD lies above the mean at rest */
    double tkeo_sd;                    /* 15: the same for EMG_METHOD_TKEO */
} emg_bursts_settings;

/* A gap of over 0.25 s ends a burst, and gives those beside it open ends. */
enum { EMG_OPEN_START = 1 /* under way when the stream began */, EMG_OPEN_END = 2 /* not over yet */ };

typedef struct emg_burst {
    double onset_s;
    double offset_s;
    double rms;
    int32_t channel;
    uint32_t open;
} emg_burst;

emg_status emg_bursts_settings_init(emg_bursts_settings *settings, size_t size);
emg_status emg_bursts_create(const emg_bursts_settings *settings, emg_bursts **out);
/* [rt] As emg_analyzer_push and emg_analyzer_report_lost. */
emg_status emg_bursts_push(emg_bursts *bursts, const float *in, size_t frames, size_t *taken);
emg_status emg_bursts_report_lost(emg_bursts *bursts, uint64_t frames);
/* [rt] Takes up to capacity bursts that have ended. */
emg_status emg_bursts_read(emg_bursts *bursts, emg_burst *out, size_t capacity, size_t *count);
/* [rt] *count is 1 if a burst is under way in the channel, and 0 at rest. out, which may be NULL, gets it up to now. */
emg_status emg_bursts_current(const emg_bursts *bursts, size_t channel, emg_burst *out, size_t *count);
/* [rt] What a channel's threshold is set by. It is NaN until it is learned, and for the live method. */
emg_status emg_bursts_get_rest_level(const emg_bursts *bursts, size_t channel, emg_rest_level *out);
/* [rt] */
emg_status emg_bursts_reset(emg_bursts *bursts);
void emg_bursts_destroy(emg_bursts *bursts);

/* The bursts of a whole recording, with NaN in its gaps, by any method. A threshold holds from the first frame. Stores
 * their number, and writes as many as capacity allows, in order of onset. */
emg_status emg_find_bursts(const emg_bursts_settings *settings, const float *recording, size_t frames, emg_burst *out,
                           size_t capacity, size_t *count);

/* ---- Conduction velocity ---------------------------------------------------------------------------------------- */
/* The maximum-likelihood delay down one column of electrodes, and the place of the innervation zone. */

typedef struct emg_velocity emg_velocity;

typedef struct emg_velocity_settings {
    size_t size;
    double sample_rate_hz;      /* must be set */
    size_t channels;            /* 0: rows times columns */
    size_t rows;                /* must be set; 4 to 64 */
    size_t columns;             /* 1 */
    const int32_t *channel_map; /* as in emg_montage_settings */
    double spacing_mm;          /* must be set: from one row to the next */
    size_t window_length;       /* must be set: frames in a window, a quarter of a second or more */
    double low_hz;              /* 70 */
    double high_hz;             /* 450 */
    int32_t differential;       /* 0; else row r holds the difference of the electrodes in rows r and r + 1 */
    int32_t reserved;
} emg_velocity_settings;

typedef struct emg_velocity_result {
    double velocity_m_per_s; /* NaN unless a wave of 1.5 to 12 clearly travels along 4 usable electrodes */
    double quality;          /* 0 to 1: the share of the signal that travels at that velocity */
    double zone_row;         /* in rows from 0; NaN if nothing travels, or the zone is not within the column */
    double direction;        /* 1: towards later rows; -1: towards earlier ones; NaN if nothing travels */
} emg_velocity_result;

emg_status emg_velocity_settings_init(emg_velocity_settings *settings, size_t size);
emg_status emg_velocity_create(const emg_velocity_settings *settings, emg_velocity **out);
/* [rt] window is window_length frames, which need no filter. */
emg_status emg_velocity_estimate(emg_velocity *velocity, const float *window, size_t column, emg_velocity_result *out);
/* [rt] How alike the neighbors in the columns are: 1 if as alike as the most alike channels, and 0 if no more than any
 * two. Below 0.75 in most windows, the channel map or the grid's shape is wrong, and so is any velocity. NaN at rest. */
emg_status emg_velocity_measure_likeness(emg_velocity *velocity, const float *window, double *out);
void emg_velocity_destroy(emg_velocity *velocity);

/* ---- Motor units ------------------------------------------------------------------------------------------------ */
/* Single motor units from a grid: train on a recording, then decode a stream. It is proved on simulated signals only.
 * A discharge's frame is the peak of its pulse, which follows the true discharge by a fixed delay of the unit's own. */

/* A recording's units: their model, discharges and pulse trains. */
typedef struct emg_decomposition emg_decomposition;
/* The units' filters, for one placing of one grid, with the same channels, rate and unit of measure. */
typedef struct emg_unit_model emg_unit_model;
typedef struct emg_decoder emg_decoder;

/* Is called often, on the thread that trains, with the share that is done. Any result but 0 cancels the training. */
typedef int32_t (*emg_progress)(void *context, double done);

typedef struct emg_decomposition_settings {
    size_t size;
    double sample_rate_hz;   /* must be set; 1000 to 100000 */
    size_t channels;         /* must be set; 8 to 1024, all of them EMG, in any order */
    double low_hz;           /* 20 */
    double high_hz;          /* 500 */
    size_t taps;             /* 0: 1500 over the channels, from 2 to 64. Else the frames in a unit's filter. */
    size_t starts;           /* 256: the places from which a unit is sought. Time grows with them. */
    double min_silhouette;   /* 0.85: how well a unit's pulses must stand apart from the other peaks */
    double max_interval_cov; /* 0.35 */
    double min_rate_hz;      /* 2: the fewest discharges of a unit, for each second that is trained on */
    double max_training_s;   /* 60: a longer recording is trained on its strongest stretch, and then decoded whole */
    size_t threads;          /* 1, the caller's included. They end with the call, and never change a bit. */
    emg_progress progress;   /* NULL */
    void *context;           /* NULL: it is given to progress */
} emg_decomposition_settings;

typedef struct emg_decoder_settings {
    size_t size;
    double look_ahead_s; /* 0.003, up to 0.02: how long a peak waits for a higher one before it is a discharge */
    double smoothing_s;  /* 0.4: the mean age of the discharges that make up a smoothed rate */
    int32_t adapt;       /* 0; else the filters follow the potentials as the muscle tires */
    int32_t reserved;
} emg_decoder_settings;

typedef struct emg_decomposition_info {
    size_t size;
    size_t units; /* the clearest first; there may be none */
    size_t frames;
    size_t training_start; /* the stretch that was trained on; it is empty if a model was applied */
    size_t training_frames;
    size_t blanked_frames;     /* without discharges, because of the start, a gap or an artifact */
    size_t above_range_frames; /* their discharges are left out, as they would be wrong */
    size_t doubtful_frames;    /* theirs are kept, but a third of the units or more were irregular or faded */
    size_t below_range_frames; /* far weaker than in training: at rest, or in another unit of measure */
} emg_decomposition_info;

emg_status emg_decomposition_settings_init(emg_decomposition_settings *settings, size_t size);
/* Trains on raw frames, with NaN in gaps. At least 5 s must be usable, and 20 s serve well. It takes seconds. */
emg_status emg_decomposition_create(const emg_decomposition_settings *settings, const float *recording, size_t frames,
                                    emg_decomposition **out);
/* Runs a decoder over a whole recording. settings may be NULL. */
emg_status emg_decomposition_create_from_model(const emg_unit_model *model, const emg_decoder_settings *settings,
                                               const float *recording, size_t frames, emg_decomposition **out);
emg_status emg_decomposition_get_info(const emg_decomposition *decomposition, emg_decomposition_info *out, size_t size);
/* Stores the number of a unit's discharges, and writes as many of their frames as capacity allows. */
emg_status emg_decomposition_get_discharges(const emg_decomposition *decomposition, size_t unit, int64_t *discharges,
                                            size_t capacity, size_t *count);
/* Writes a value for each frame of the recording. A usual discharge reaches 1. */
emg_status emg_decomposition_get_pulse_train(const emg_decomposition *decomposition, size_t unit, float *out);
void emg_decomposition_destroy(emg_decomposition *decomposition);

typedef struct emg_unit_model_info {
    size_t size;
    double sample_rate_hz;
    size_t channels;
    size_t units;
    size_t taps;
    size_t stride; /* the filters see one frame in so many; 1 below 3072 Hz */
} emg_unit_model_info;

/* A copy of a decomposition's model. */
emg_status emg_unit_model_create(const emg_decomposition *decomposition, emg_unit_model **out);
/* Opens what emg_unit_model_get_bytes gave, in this release or an earlier one. Damaged bytes are refused. */
emg_status emg_unit_model_create_from_bytes(const uint8_t *bytes, size_t length, emg_unit_model **out);
/* Stores the length of the stored model, and writes it unless capacity is 0. A model's file holds just these bytes. */
emg_status emg_unit_model_get_bytes(const emg_unit_model *model, uint8_t *bytes, size_t capacity, size_t *length);
emg_status emg_unit_model_get_info(const emg_unit_model *model, emg_unit_model_info *out, size_t size);
/* Stores 1, or 0 for a channel that was flat or often missing in training. */
emg_status emg_unit_model_uses_channel(const emg_unit_model *model, size_t channel, int32_t *out);
/* A unit's quality, up to 1, and the height above which a peak is a discharge. filter is taps frames, oldest first,
 * and applies to the band-passed signal. Each of the three may be NULL. */
emg_status emg_unit_model_get_unit(const emg_unit_model *model, size_t unit, double *silhouette, double *threshold,
                                   float *filter);
void emg_unit_model_destroy(emg_unit_model *model);

enum {
    EMG_DECODER_ABOVE_RANGE = 1, /* discharges are wrong: more drive than in training, a moved grid or a bad electrode */
    EMG_DECODER_BELOW_RANGE = 2, /* far weaker than in training: the muscle rests, or discharges are missed */
    EMG_DECODER_BLANKED = 4,     /* none are sought, for 50 ms after the start, a gap, a NaN or an artifact */
    EMG_DECODER_IRREGULAR = 8,   /* a unit fires much less regularly than in training; of a decoder, a third of them do */
    EMG_DECODER_FADED = 16       /* a unit's pulses have sunk to its threshold, as in fatigue; of a decoder, a third's have */
};

typedef struct emg_unit_discharge {
    int64_t frame; /* from the first frame, lost frames included */
    int32_t unit;
    uint32_t flags; /* EMG_DECODER_ bits */
} emg_unit_discharge;

typedef struct emg_decoder_state {
    size_t size;
    uint32_t flags; /* EMG_DECODER_ bits: what is wrong with the signal now */
    int32_t reserved;
    int64_t blanked_frames; /* so far, lost frames included */
    int64_t above_range_frames;
    int64_t below_range_frames;
    int64_t doubtful_frames; /* in range, but irregular or faded */
} emg_decoder_state;

emg_status emg_decoder_settings_init(emg_decoder_settings *settings, size_t size);
/* The model is copied. settings may be NULL. */
emg_status emg_decoder_create(const emg_unit_model *model, const emg_decoder_settings *settings, emg_decoder **out);
/* [rt] Takes raw frames; fewer than given only when discharges wait to be read. Unless pulses is NULL, it receives
 * each unit's pulse for each frame taken. */
emg_status emg_decoder_push(emg_decoder *decoder, const float *in, size_t frames, float *pulses, size_t *taken);
/* [rt] Frames that never arrived. Time stays true, and what was learned is kept. */
emg_status emg_decoder_report_lost(emg_decoder *decoder, uint64_t frames);
/* [rt] Takes up to capacity waiting discharges, in the order of their frames. */
emg_status emg_decoder_read(emg_decoder *decoder, emg_unit_discharge *discharges, size_t capacity, size_t *count);
/* [rt] Writes each unit's smoothed rate. */
emg_status emg_decoder_get_rates(const emg_decoder *decoder, double *rates_hz);
/* [rt] size is sizeof *out. */
emg_status emg_decoder_get_state(const emg_decoder *decoder, emg_decoder_state *out, size_t size);
/* [rt] Forgets the stream, and what adapting has learned. */
emg_status emg_decoder_reset(emg_decoder *decoder);
void emg_decoder_destroy(emg_decoder *decoder);

/* A figure that the discharges cannot give is NaN. */
typedef struct emg_firing_summary {
    double rate_hz;             /* one over the mean interval, without pauses of 250 ms or more */
    double interval_cov;        /* their standard deviation over their mean */
    double recruitment_force;   /* where steady firing starts; NaN if that is in the recording's first 250 ms */
    double derecruitment_force; /* the same where it ends */
} emg_firing_summary;

typedef struct emg_train_agreement {
    double rate;        /* the common discharges over the common, missed and extra ones */
    int64_t lag_frames; /* how far the first train lies behind the second */
} emg_train_agreement;

/* discharges are one unit's rising frames, from any source. force has a value for each frame; frames may be 0. */
emg_status emg_summarize_firing(const int64_t *discharges, size_t count, double sample_rate_hz, const float *force,
                                size_t frames, emg_firing_summary *out);
/* The rate of agreement at the best lag. 0.0005 and 0.05 are usual, and the tolerance is at least one frame. */
emg_status emg_compare_trains(const int64_t *first, size_t first_count, const int64_t *second, size_t second_count,
                              double sample_rate_hz, double tolerance_s, double max_lag_s, emg_train_agreement *out);
/* The spike-triggered average of raw frames, in window_length frames whose middle one is the discharge's; 60 ms hold a
 * potential. Each channel's mean is taken out. A channel that has no whole and finite window is NaN. */
emg_status emg_average_potential(const float *recording, size_t frames, size_t channels, const int64_t *discharges,
                                 size_t count, float *out, size_t window_length);
/* The velocity of such a potential, of settings->window_length frames, about the column in which it is strongest. */
emg_status emg_potential_velocity(const emg_velocity_settings *settings, const float *potential, emg_velocity_result *out);

/* ---- The fatigue tracker ---------------------------------------------------------------------------------------- */
/* Straight lines through the features of the windows that lie within a contraction, without outliers, in fixed memory. */

typedef struct emg_fatigue emg_fatigue;

typedef struct emg_trend {
    double start; /* the line's value at the first and the last working window; all is NaN without enough steady work */
    double end;
    double slope_per_s;
    double standard_error; /* of the slope */
} emg_trend;

/* The amplitude changes when its slope is over two standard errors, and the spectrum when over three, and by 3 %. */
enum {
    EMG_VERDICT_UNDECIDED = 0,
    EMG_VERDICT_FATIGUE = 1,    /* spectrum down, and amplitude up or level */
    EMG_VERDICT_MORE_FORCE = 2, /* both up */
    EMG_VERDICT_LESS_FORCE = 3, /* both down; fatigue at full effort looks so too */
    EMG_VERDICT_RECOVERY = 4    /* amplitude down, spectrum up */
};

/* The verdict, with a difference between no trend and not knowing. */
enum {
    EMG_READING_CANNOT_TELL = 0,
    EMG_READING_NO_TREND = 1,
    EMG_READING_FATIGUE = 2,
    EMG_READING_FATIGUE_OR_LESS_FORCE = 3,
    EMG_READING_MORE_FORCE = 4,
    EMG_READING_RECOVERY = 5
};

/* Why it cannot tell. From EMG_CAUSE_NO_CLEAR_WORK on, the trends may be there all the same. */
enum {
    EMG_CAUSE_NONE = 0,
    EMG_CAUSE_SHORT_RECORDING = 1,    /* under 5 s, or five windows' lengths */
    EMG_CAUSE_FLAGGED_WINDOWS = 2,    /* most windows of work are flagged */
    EMG_CAUSE_SHORT_CONTRACTIONS = 3, /* too few windows lie wholly within one */
    EMG_CAUSE_FEW_REPETITIONS = 4,
    EMG_CAUSE_UNSTEADY_SPECTRUM = 5,
    EMG_CAUSE_UNSTEADY_EFFORT = 6,
    EMG_CAUSE_NO_CLEAR_WORK = 7,   /* no rest shows the work to be work, and an idle channel can change as much */
    EMG_CAUSE_WORK_NEAR_NOISE = 8, /* noise under weak work can explain the change of the spectrum */
    EMG_CAUSE_NARROW_BAND = 9,     /* the band ends under 200 Hz */
    EMG_CAUSE_LONE_CHANGE = 10,    /* the amplitude changes without the spectrum, or the spectrum rises alone */
    EMG_CAUSE_NOT_RAW_EMG = 11
};

typedef struct emg_fatigue_report {
    size_t size;
    int32_t verdict;
    int32_t reserved;
    int64_t working_windows;
    double working_rms; /* the RMS from which a window counts as working; 0 if all do */
    emg_trend rms;
    emg_trend mdf;
    emg_trend velocity;
    emg_trend sampen;
    int32_t reading;
    int32_t cause;
} emg_fatigue_report;

emg_status emg_fatigue_create(size_t channels, double window_s, emg_fatigue **out);
/* [rt] The band in which the median frequencies are measured, which tells what noise looks like. It is 20 to 450 Hz until
 * it is set, so set it for a rate under 1000 Hz, or other filters. A reset keeps it. */
emg_status emg_fatigue_set_band(emg_fatigue *fatigue, double low_hz, double high_hz);
/* [rt] Adds one window. Give NAN for what was not measured. */
emg_status emg_fatigue_add(emg_fatigue *fatigue, size_t channel, double time_s, double rms, double mdf_hz,
                           double velocity_m_per_s, double sampen);
/* [rt] The same for an analyzer's row. One that has any flag enters no trend, but still shows where the muscle rests. */
emg_status emg_fatigue_add_row(emg_fatigue *fatigue, const emg_row *row, double rms, double mdf_hz,
                               double velocity_m_per_s, double sampen);
/* [rt] size is sizeof *out. */
emg_status emg_fatigue_get_report(const emg_fatigue *fatigue, size_t channel, emg_fatigue_report *out, size_t size);
/* [rt] */
emg_status emg_fatigue_reset(emg_fatigue *fatigue);
void emg_fatigue_destroy(emg_fatigue *fatigue);

/* One contraction of cyclic work. A value that is not known is NaN. */
typedef struct emg_repetition {
    double time_s;
    double rms;
    double mdf_hz;
    double sampen;
} emg_repetition;

/* The same trends with one point for each repetition, of which they need five. Outliers among ten or more are left out,
 * and working_windows counts the others. size is sizeof *out. */
emg_status emg_fit_repetitions(const emg_repetition *repetitions, size_t count, emg_fatigue_report *out, size_t size);

/* ---- Whole recordings ------------------------------------------------------------------------------------------- */
/* What the command computes of a file, for raw frames in memory with NaN in their gaps. Unless the settings give the
 * amplifier's range, each channel's rails are found in the whole recording. */

enum {
    EMG_KIND_EMG = 0,
    EMG_KIND_RECTIFIED = 1,
    EMG_KIND_OTHER = 2 /* slow, as a force, an envelope or labels are */
};

/* A row of the command's --summary-out. What is not known is NaN. */
typedef struct emg_summary {
    size_t size;
    int32_t kind;
    int32_t reading;
    int32_t cause;
    int32_t reserved;
    int64_t contractions; /* without any, a channel has one level, which may be rest or work, and both amplitudes are that */
    double rest_rms;
    double work_rms;
    double work_mdf_hz;
    double mdf_change_pct; /* from the trend's start to its end */
    double mdf_change_se_pct;
    double rms_change_pct;
    double rms_change_se_pct;
} emg_summary;

/* Writes one summary for each of the count output channels; size is sizeof *out. bursts is NULL for the two-pass method;
 * else its rate, channels and sections play no part. */
emg_status emg_summarize_recording(const emg_analyzer_settings *settings, const emg_bursts_settings *bursts,
                                   const float *recording, size_t frames, emg_summary *out, size_t count, size_t size);

/* The caller sets the first three fields, and emg_measure_epochs the next two. */
typedef struct emg_epoch {
    int64_t first_frame;
    int64_t end_frame; /* the first that is not in it */
    int32_t channel;   /* after the montage */
    uint32_t flags;
    int32_t is_sound; /* 1 if it may enter a trend: it has no flag, or is only clipped in one sample of a hundred or fewer */
    int32_t reserved;
} emg_epoch;

/* Takes each epoch as one window of the clean signal; the settings' window and step play no part. Value v of epoch e goes
 * to values[e * columns + v], with the columns of an analyzer. A feature that an epoch's length does not allow is NaN. */
emg_status emg_measure_epochs(const emg_analyzer_settings *settings, const float *recording, size_t frames,
                              int32_t zero_phase, emg_epoch *epochs, size_t count, double *values);

enum { EMG_CYCLE_POINTS = 101 /* one at each percent of a cycle */ };

/* Averages what emg_envelope_process gave with these settings, less its delay, from each event to the next. A cycle that is
 * far longer or shorter than the others is left out unless keep_odd is set. Point p of channel c goes to
 * mean[c * EMG_CYCLE_POINTS + p], and so for sd. counts gets each channel's cycles that miss no sample, and is_used 1 or 0
 * for each cycle; those two may be NULL. */
emg_status emg_average_cycles(const emg_envelope_settings *settings, const float *envelope, size_t frames,
                              const double *events_s, size_t events, int32_t keep_odd, double *mean, double *sd,
                              int64_t *counts, int32_t *is_used);
/* Falconer and Winter's index of two such means: 0 for muscles that take turns, and 100 for equal ones. Unless they are in
 * percent of a reference, each is divided by its own peak. */
emg_status emg_cocontraction(const double *first, const double *second, int32_t are_in_percent, double *out);

/* ---- The simulator ---------------------------------------------------------------------------------------------- */
/* A simulated muscle that streams like an amplifier, in microvolts, for ever, with its ground truth. */

typedef struct emg_simulator emg_simulator;

/* A potential starts this many frames before its discharge, and a live change takes effect this many frames later. */
enum { EMG_LEAD_FRAMES = 16 };

/* The same scenario JSON as the command line takes: a preset (lifelike-bipolar, lifelike-grid, or a paper's: biceps-bipolar,
 * biceps-leads, small-muscle, biceps-grid or deltoid) and any changes, e.g.
 * {"preset":"lifelike-grid","seed":1,"drive_pct":30,"artifacts":{"pop_peak_uv":3000}}. */
emg_status emg_simulator_create(const char *scenario_json, emg_simulator **out);
/* Checks a scenario, and writes it with every key filled in. */
emg_status emg_scenario_complete(const char *scenario_json, char *text, size_t capacity, size_t *length);
emg_status emg_simulator_scenario(const emg_simulator *simulator, char *text, size_t capacity, size_t *length);
emg_status emg_simulator_channels(const emg_simulator *simulator, size_t *out);
/* [rt] Fills the next frames, and one force value for each. force may be NULL. */
emg_status emg_simulator_read(emg_simulator *simulator, float *emg, float *force, size_t frames);
/* [rt] Hold the drive (0 to 100) or fatigue (0 to 1) from now on, in place of the scenario's profile. */
emg_status emg_simulator_set_drive(emg_simulator *simulator, double drive_pct);
emg_status emg_simulator_set_fatigue(emg_simulator *simulator, double fatigue);
/* Starts again at time 0 with some keys changed, or none if NULL, and rebuilds only what differs. With
 * {"electrodes":{...}} the same muscle and discharges are recorded by another grid; the channel count may change. */
emg_status emg_simulator_restart(emg_simulator *simulator, const char *changes_json);
void emg_simulator_destroy(emg_simulator *simulator);

typedef struct emg_simulator_state {
    size_t size;
    double sample_rate_hz;
    size_t channels;
    size_t units;
    size_t potential_frames;
    int64_t position; /* frames read so far */
    double drive_pct; /* at the last of them */
    double fatigue;
    int64_t lost_discharges; /* overwritten because more than 524288 waited to be read */
    int64_t lost_artifacts;  /* the same, beyond 65536 */
} emg_simulator_state;

typedef struct emg_discharge {
    int64_t frame; /* the onset at the end plates */
    int32_t unit;  /* from 0 */
    float fatigue; /* the level that shaped its potential */
} emg_discharge;

enum {
    EMG_ARTIFACT_POP = 0,
    EMG_ARTIFACT_TUG = 1,
    EMG_ARTIFACT_HEARTBEAT = 2, /* its R wave lies a third of the way in */
    EMG_ARTIFACT_HUM = 3,       /* from frame 0, with the largest length */
    EMG_ARTIFACT_JOLT = 4
};

typedef struct emg_artifact {
    int64_t frame;
    int64_t length;
    int32_t kind;
    int32_t channel; /* an artifact has one entry for each channel that it reaches */
    double peak_uv;
} emg_artifact;

enum { EMG_UNIT_SLOW = 0, EMG_UNIT_FAST_RESISTANT = 1, EMG_UNIT_FAST_INTERMEDIATE = 2, EMG_UNIT_FAST_FATIGABLE = 3 };

typedef struct emg_motor_unit {
    size_t size;
    int32_t type;
    int32_t is_lost;
    size_t fibers;
    double x_mm; /* its territory's center and radius */
    double depth_mm;
    double territory_radius_mm;
    double velocity_m_per_s; /* when fresh */
    double threshold_pct;
    double peak_force;
    double contraction_ms;
} emg_motor_unit;

/* [rt] size is sizeof *out. */
emg_status emg_simulator_get_state(const emg_simulator *simulator, emg_simulator_state *out, size_t size);
emg_status emg_simulator_get_unit(const emg_simulator *simulator, size_t unit, emg_motor_unit *out, size_t size);
/* [rt] Takes up to capacity waiting discharges, in order. They reach EMG_LEAD_FRAMES past the frames read. */
emg_status emg_simulator_read_discharges(emg_simulator *simulator, emg_discharge *discharges, size_t capacity,
                                         size_t *count);
/* [rt] Takes up to capacity of the artifacts that start within the frames read, in order. */
emg_status emg_simulator_read_artifacts(emg_simulator *simulator, emg_artifact *artifacts, size_t capacity, size_t *count);
/* [rt] The potential_frames frames that a discharge adds, starting EMG_LEAD_FRAMES before it. */
emg_status emg_simulator_get_potential(emg_simulator *simulator, size_t unit, double fatigue, float *out);

/* One fiber under one electrode. The fiber runs along z; conductivities are in S/m. */
enum { EMG_SOURCE_ROSENFALCK = 0, EMG_SOURCE_TRIPOLE = 1 };
enum { EMG_CONDUCTOR_CYLINDER = 0, EMG_CONDUCTOR_INFINITE = 1 };

typedef struct emg_fiber_settings {
    size_t size;
    double sample_rate_hz; /* must be set */
    int32_t filtered;      /* 1: low-passed before sampling. 0: instantaneous samples, which alias. */
    int32_t source;        /* EMG_SOURCE_ROSENFALCK */
    int32_t conductor;     /* EMG_CONDUCTOR_CYLINDER */
    int32_t reserved;
    double muscle_radius_mm;     /* 42 */
    double fat_mm;               /* 2 */
    double skin_mm;              /* 1 */
    double sigma_radial_s_per_m; /* 0.1 */
    double sigma_axial_s_per_m;  /* 0.5 */
    double sigma_fat_s_per_m;    /* 0.05 */
    double sigma_skin_s_per_m;   /* 1 */
    double sigma_inside_s_per_m; /* 1.01 */
    double wave_scale;           /* 1; less lengthens the wave */
    double depth_mm;             /* 4, under the skin */
    double angle_deg;            /* 0: the electrode's angle about the cylinder's axis */
    double offset_mm;            /* 0: its sideways distance along the skin */
    double electrode_z_mm;       /* 25 */
    double electrode_radius_mm;  /* 0: a point */
    double end_plate_mm;         /* 0 */
    double left_length_mm;       /* 50.5 */
    double right_length_mm;      /* 50.5 */
    double velocity_m_per_s;     /* 4 */
    double diameter_um;          /* 50 */
} emg_fiber_settings;

emg_status emg_fiber_settings_init(emg_fiber_settings *settings, size_t size);
/* The monopolar potential in microvolts, from the onset at the end plate until it has died out. Stores its whole length,
 * and writes as much of it as capacity allows. */
emg_status emg_fiber_potential(const emg_fiber_settings *settings, float *out, size_t capacity, size_t *length);

#ifdef __cplusplus
}
#endif

#endif
