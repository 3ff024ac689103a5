#include "cpu_path.h"

#include <emgcore.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef _WIN32
#include <windows.h>
#endif

#ifdef __x86_64__
#include <cpuid.h>

typedef enum cpu_level { V4, V3, BASELINE } cpu_level;
static const char *const names[] = {"x86-64-v4", "x86-64-v3", "x86-64", NULL};

static int has_all(unsigned bits, unsigned wanted) { return (bits & wanted) == wanted; }

/* The system must save the wider registers too. */
static cpu_level level_of_cpu(void)
{
    enum { SAVES_256_BITS = 0x06, SAVES_512_BITS = 0xE6 };
    unsigned basic, extended, structured, saved, unused;
    if (!__get_cpuid(1, &unused, &unused, &basic, &unused) || !__get_cpuid(0x80000001, &unused, &unused, &extended, &unused))
        return BASELINE;
    if (!__get_cpuid_count(7, 0, &unused, &structured, &unused, &unused) || !has_all(basic, bit_OSXSAVE))
        return BASELINE;
    __asm__("xgetbv" : "=a"(saved), "=d"(unused) : "c"(0));
#ifdef _WIN32
    /* The runtime asks this too, and ends the process if it lacks what a build needs. Wine 8 leaves out AVX-512. */
    saved &= (unsigned)GetEnabledXStateFeatures();
#endif

    int has_v3 = has_all(basic, bit_AVX | bit_FMA | bit_F16C | bit_MOVBE) && has_all(extended, bit_LZCNT) &&
                 has_all(structured, bit_AVX2 | bit_BMI | bit_BMI2) && has_all(saved, SAVES_256_BITS);
    int has_v4 = has_all(structured, bit_AVX512F | bit_AVX512BW | bit_AVX512CD | bit_AVX512DQ | bit_AVX512VL) &&
                 has_all(saved, SAVES_512_BITS);
    return !has_v3 ? BASELINE : has_v4 ? V4 : V3;
}

/* GLIBC_TUNABLES=glibc.cpu.hwcaps=-AVX512F or -AVX2 takes a path away. Older loaders, and Windows, would not heed it. */
static cpu_level level_allowed(void)
{
    static const char *const of_v3[] = {"-AVX2", "-AVX,", "-AVX:", "-FMA,", "-FMA:", "-BMI", "-F16C", "-LZCNT", "-MOVBE"};
    const char *tunables = getenv("GLIBC_TUNABLES");
    const char *start = tunables ? strstr(tunables, "glibc.cpu.hwcaps=") : NULL;
    char list[512];
    if (!start)
        return V4;
    snprintf(list, sizeof list, "%.*s:", (int)strcspn(start, ":"), start);
    for (size_t i = 0; i < sizeof of_v3 / sizeof *of_v3; i++) {
        if (strstr(list, of_v3[i]))
            return BASELINE;
    }
    return strstr(list, "-AVX512") ? V3 : V4;
}

const char *const *usable_cpu_paths(void)
{
    cpu_level possible = level_of_cpu(), allowed = level_allowed();
    return names + (possible > allowed ? possible : allowed);
}
#else
static const char *const names[] = {"arm64", NULL};

const char *const *usable_cpu_paths(void) { return names; }
#endif

const char *emg_best_cpu_path(void) { return *usable_cpu_paths(); }

#ifdef PRINTS_BEST_PATH
/* As a program, this tells make which build of the command this machine needs. */
int main(void) { return puts(emg_best_cpu_path()) < 0; }
#endif
