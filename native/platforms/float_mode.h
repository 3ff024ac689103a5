/* A thread's floating-point mode: which exceptions trap, how results are rounded, and whether denormals are flushed.
 * .NET assumes the mode that a C program starts in. Nothing here computes on the x87, so its control word is left alone. */
#ifndef FLOAT_MODE_H
#define FLOAT_MODE_H

#include <stdint.h>

#if defined(__x86_64__)
typedef uint32_t float_mode; /* MXCSR */
enum { USUAL_FLOAT_MODE = 0x1F80, RAISED_EXCEPTIONS = 0x3F };

static inline float_mode get_float_mode(void) { return __builtin_ia32_stmxcsr(); }
static inline void set_float_mode(float_mode mode) { __builtin_ia32_ldmxcsr(mode); }

#elif defined(__aarch64__)
typedef uint64_t float_mode; /* FPCR */
enum { USUAL_FLOAT_MODE = 0, RAISED_EXCEPTIONS = 0 /* they have a register of their own */ };

static inline float_mode get_float_mode(void)
{
    float_mode mode;
    __asm__ volatile("mrs %0, fpcr" : "=r"(mode));
    return mode;
}

static inline void set_float_mode(float_mode mode) { __asm__ volatile("msr fpcr, %0" : : "r"(mode) : "memory"); }
#endif

static inline int is_usual(float_mode mode) { return (mode & ~(float_mode)RAISED_EXCEPTIONS) == USUAL_FLOAT_MODE; }

/* The same raised exceptions, in the usual mode. Changing those as well would cost several times as much. */
static inline float_mode made_usual(float_mode mode) { return (mode & RAISED_EXCEPTIONS) | USUAL_FLOAT_MODE; }

#endif
