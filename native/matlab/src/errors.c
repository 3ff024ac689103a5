/* An error jumps out of the gateway, so the library's object is destroyed before one is raised. */
#include <stdarg.h>
#include <stdio.h>

#include "gateway.h"

enum { MESSAGE_CAPACITY = 2048 };

library_objects held;

void destroy_held(void) {
    emg_filter_destroy(held.filter);
    emg_analyzer_destroy(held.analyzer);
    emg_front_end_destroy(held.front_end);
    emg_entropy_destroy(held.entropy);
    emg_bicoherence_destroy(held.bicoherence);
    emg_simulator_destroy(held.simulator);
    held = (library_objects){0};
}

static void raise_error(const char *identifier, const char *message) {
    destroy_held();
    mexErrMsgIdAndTxt(identifier, "%s", message);
}

void refuse(const char *format, ...) {
    char message[MESSAGE_CAPACITY];
    va_list values;
    va_start(values, format);
    vsnprintf(message, sizeof message, format, values);
    va_end(values);
    raise_error("emgcore:argument", message);
}

static const char *identifier_of(emg_status status) {
    switch (status) {
    case EMG_ERROR_ARGUMENT: return "emgcore:argument";
    case EMG_ERROR_MEMORY: return "emgcore:memory";
    default: return "emgcore:failed";
    }
}

void check(emg_status status) {
    if (status != EMG_OK) raise_error(identifier_of(status), emg_last_error());
}
