/* With -static, gcc leaves out the index of the unwind tables, and the runtime would end the process at the first failed
 * call or collection. Only such a program has no _DYNAMIC. So it fails to link, and the error names this function. */
extern const char _DYNAMIC[];

__attribute__((constructor)) static void emgcore_needs_static_pie_in_place_of_static(void) { __asm__ volatile("" : : "r"(_DYNAMIC)); }
