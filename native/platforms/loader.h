/* The one way in which the library and the command find their builds, on every platform. A folder is relative to the
 * program or library that holds this code. A build of another version counts as absent. */
#ifndef LOADER_H
#define LOADER_H

/* Opens FOLDER/PATH/NAME for the best tuned CPU path that this machine runs and that is there, or gives NULL. Unless
 * path is NULL, it receives the name of the one that was opened. */
void *open_best_path(const char *folder, const char *name, const char **path);

/* Opens FOLDER/NAME, or gives NULL. */
void *open_build(const char *folder, const char *name);

typedef void (*any_function)(void);
any_function find_function(void *library, const char *name);

/* Keeps the library or plug-in that holds this code from being unloaded, which the runtime would not survive. */
void stay_loaded(void);

#endif
