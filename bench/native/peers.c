/* The same work in FFTW and liquid-dsp. They are linked into this benchmark only, never into the product. */
#include "workload.h"

#include <complex.h>
#include <fftw3.h>
#include <liquid/liquid.h>
#include <string.h>

static fftwf_plan plan;
static void prepare_fftw(size_t n)
{
    float *in = fftwf_alloc_real(n);
    plan = fftwf_plan_dft_r2c_1d((int)n, in, scratch, FFTW_MEASURE);
    memcpy(in, signal_in, n * sizeof *in);
}
static void run_fftw(void) { fftwf_execute(plan); }

/* liquid-dsp filters one channel at a time, in single precision; each gets its samples in one piece. */
static iirfilt_rrrf filters[64];
static void prepare_liquid(size_t channels)
{
    float b[FILTER_SECTIONS * 3], a[FILTER_SECTIONS * 3];
    for (int i = 0; i < FILTER_SECTIONS * 3; i++) {
        b[i] = (float)filter_sos[i / 3 * 6 + i % 3];
        a[i] = (float)filter_sos[i / 3 * 6 + i % 3 + 3];
    }
    for (size_t c = 0; c < channels; c++)
        filters[c] = iirfilt_rrrf_create_sos(b, a, FILTER_SECTIONS);
}
static void run_liquid(void)
{
    for (size_t c = 0; c < 64; c++)
        iirfilt_rrrf_execute_block(filters[c], signal_in + c * FILTER_FRAMES, FILTER_FRAMES, (float *)scratch + c * FILTER_FRAMES);
}

/* The machine's limits: 65,536 independent multiply-adds of 512 bits, and one pass over 4 MB, which lives in the outer cache. */
typedef float wide __attribute__((vector_size(64)));
static void prepare_nothing(size_t unused) { (void)unused; }
static void run_multiply_adds(void)
{
    wide *x = (wide *)signal_in, sums[16], factor = x[16] * 1e-9f, term = x[17];
    memcpy(sums, x, sizeof sums);
    for (int i = 0; i < 4096; i++) {
        _Pragma("GCC unroll 16") for (int k = 0; k < 16; k++) sums[k] = sums[k] * factor + term;
    }
    memcpy(scratch, sums, sizeof sums);
}
static void run_reads(void)
{
    wide *x = scratch, sums[4] = {{0}};
    for (int i = 0; i < 65536; i += 4) {
        _Pragma("GCC unroll 4") for (int k = 0; k < 4; k++) sums[k] += x[i + k];
    }
    x[0] = sums[0] + sums[1] + sums[2] + sums[3];
}

const workload workloads[] = {
    {"multiply-adds", prepare_nothing, run_multiply_adds, 0},
    {"reads", prepare_nothing, run_reads, 0},
    {"filter-64", prepare_liquid, run_liquid, 64},
    {"fft-256", prepare_fftw, run_fftw, 256},
    {"fft-2048", prepare_fftw, run_fftw, 2048},
    {"fft-16384", prepare_fftw, run_fftw, 16384},
    {NULL, NULL, NULL, 0},
};
