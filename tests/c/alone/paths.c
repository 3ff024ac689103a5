/* Prints the CPU path in use and the best one. */
#include <emgcore.h>
#include <stdio.h>

int main(void) { return printf("%s %s\n", emg_cpu_path(), emg_best_cpu_path()) < 0; }
