/* Which builds this machine can run. */
#ifndef CPU_PATH_H
#define CPU_PATH_H

/* The names of those CPU paths, the best first and the baseline last, and then NULL. */
const char *const *usable_cpu_paths(void);

#endif
