/* The floating-point mode, as a host sets it. The hostile one traps on every exception, rounds upwards and flushes
 * denormals. Only the library may compute in it. */
#ifndef HOST_MODE_H
#define HOST_MODE_H

#include <stdint.h>

typedef struct host_mode {
    uint64_t vector;
    uint16_t x87;
} host_mode;

#ifdef __x86_64__
#define HOSTILE_MODE ((host_mode){0xC040, 0x0B40})

static inline host_mode get_host_mode(void)
{
    enum { RAISED = 0x3F };
    host_mode mode = {__builtin_ia32_stmxcsr() & ~(unsigned)RAISED, 0};
    __asm__ volatile("fnstcw %0" : "=m"(mode.x87));
    return mode;
}

static inline void set_host_mode(host_mode mode)
{
    __builtin_ia32_ldmxcsr((unsigned)mode.vector);
    __asm__ volatile("fnclex; fldcw %0" : : "m"(mode.x87));
}
#else
/* Few ARM cores can trap; on the others, those bits read as 0. */
#define HOSTILE_MODE ((host_mode){0x01409F00, 0})

static inline host_mode get_host_mode(void)
{
    host_mode mode = {0, 0};
    __asm__ volatile("mrs %0, fpcr" : "=r"(mode.vector));
    return mode;
}

static inline void set_host_mode(host_mode mode) { __asm__ volatile("msr fpcr, %0" : : "r"(mode.vector) : "memory"); }
#endif

static inline int same_mode(host_mode a, host_mode b) { return a.vector == b.vector && a.x87 == b.x87; }

#endif
