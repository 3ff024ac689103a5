/* The MEX gateway behind the +emgcore package. A signal crosses it as a single matrix of channels by frames, which in
 * MATLAB's column order is the library's interleaved layout. */
#ifndef EMGCORE_GATEWAY_H
#define EMGCORE_GATEWAY_H

#include <stddef.h>
#include <stdint.h>

#include <emgcore.h>
#include <mex.h>

/* ---- Commands: each gives one result ---------------------------------------------------------------------------- */

mxArray *run_design_filter(const mxArray *arguments[]);
mxArray *run_filter_causal(const mxArray *arguments[]);
mxArray *run_filter_zero_phase(const mxArray *arguments[]);
mxArray *run_analyze(const mxArray *arguments[]);
mxArray *run_front_end(const mxArray *arguments[]);
mxArray *run_signal_flags(const mxArray *arguments[]);
mxArray *run_bursts(const mxArray *arguments[]);
mxArray *run_entropy_counts(const mxArray *arguments[]);
mxArray *run_bicoherence(const mxArray *arguments[]);
mxArray *run_simulate(const mxArray *arguments[]);

/* ---- errors.c: raising an error without leaking an object ------------------------------------------------------- */

/* The one library object of a command. A command creates it here, and never destroys it. */
typedef struct {
    emg_filter *filter;
    emg_analyzer *analyzer;
    emg_front_end *front_end;
    emg_entropy *entropy;
    emg_bicoherence *bicoherence;
    emg_simulator *simulator;
} library_objects;

extern library_objects held;

void destroy_held(void);
/* Raises emgcore:argument, and does not return. */
void refuse(const char *format, ...);
/* Raises the library's error unless the status is EMG_OK. */
void check(emg_status status);

/* ---- values.c: MATLAB values as C values. What is allocated is freed by the host when the command ends. --------- */

typedef struct {
    const float *samples;
    size_t channels;
    size_t frames;
} recording;

/* The values are in C's order, row by row. */
typedef struct {
    double *values;
    size_t rows;
    size_t columns;
} matrix;

enum { SECTION_LENGTH = 6 };

recording to_recording(const mxArray *value);
double to_real(const mxArray *value, const char *name);
int32_t to_whole(const mxArray *value, const char *name);
int32_t to_switch(const mxArray *value, const char *name);
const char *to_text(const mxArray *value, const char *name);
/* The place of a text among choices, which end with NULL. */
int32_t to_choice(const mxArray *value, const char *name, const char *const *choices);
matrix to_matrix(const mxArray *value, const char *name);
matrix to_sections(const mxArray *value, const char *name);
/* Adds a name to a list for a message, with a comma if it is not the first. */
void append_name(char *list, size_t capacity, const char *name);

/* ---- settings.c and records.c: C structs, described by tables of fields that end with END_OF_FIELDS ------------- */

typedef enum {
    AS_DOUBLE,
    AS_FLOAT,
    AS_INT32,
    AS_INT64,
    AS_SIZE,
    AS_SWITCH,  /* an int32_t that is true or false */
    AS_CHOICE,  /* an int32_t that has a name */
    AS_INDEX32, /* from 0 in C, and from 1 in MATLAB */
    AS_INDEX64,
    AS_TEXT,
    AS_CUSTOM /* a setting that the command reads itself */
} field_type;

typedef struct {
    const char *name;
    field_type type;
    size_t offset;
    const char *const *choices;
} field;

#define FIELD(owner, member, type) {#member, type, offsetof(owner, member), NULL}
#define CHOICE_FIELD(owner, member, choices) {#member, AS_CHOICE, offsetof(owner, member), choices}
#define END_OF_FIELDS {NULL, AS_CUSTOM, 0, NULL}

extern const char *const taper_names[];
extern const char *const match_rule_names[];

/* Copies a MATLAB struct into a C struct that holds its defaults. An empty value keeps the default. */
void read_settings(const mxArray *given, const char *name, const field *fields, void *settings);
/* NULL if the setting is absent or empty. */
const mxArray *find_setting(const mxArray *given, const char *name);

/* A list that grows. */
typedef struct {
    size_t record_size;
    size_t count;
    size_t capacity;
    char *bytes;
} records;

enum { RECORDS_PER_READ = 256 };

records no_records(size_t record_size);
/* Where the next RECORDS_PER_READ records can be written. The caller then adds to count. */
void *room_for_records(records *list);
mxArray *column_of(const records *list, const field *member);
/* A struct with one column for each field. */
mxArray *columns_of(const records *list, const field *fields);
mxArray *new_struct(void);
void add_field(mxArray *result, const char *name, mxArray *value);

/* ---- analyzer_settings.c ---------------------------------------------------------------------------------------- */

emg_analyzer_settings to_analyzer_settings(const mxArray *sample_rate_hz, const mxArray *given, size_t channels);

#endif
