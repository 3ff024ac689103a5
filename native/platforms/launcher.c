/* The emgcore command. Its code is in a library, of which this loads the best build for the CPU. */
#include "cpu_path.h"
#include "loader.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef _WIN32
#include <windows.h>
#define FOLDER "."
#define TUNED_FOLDER "cpu-paths"
#define COMMAND "emgcore_cli.dll"
#else
#define FOLDER "../lib/emgcore"
#define TUNED_FOLDER FOLDER "/glibc-hwcaps"
#define COMMAND "libemgcore_cli.so"
#endif

/* The command's own path is NULL if it is the baseline. */
static void tell_of_absent_builds(const char *path)
{
    for (const char *const *usable = usable_cpu_paths(); usable[1] && *usable != path; usable++) {
        fprintf(stderr, "warning: This CPU can run the faster path %s, but %s/%s/%s is absent or of another version.\n",
                *usable, TUNED_FOLDER, *usable, COMMAND);
    }
}

static int run(int argc, char **utf8_arguments)
{
    const char *path = NULL;
    void *library = open_best_path(TUNED_FOLDER, COMMAND, &path);
    if (!library)
        library = open_build(FOLDER, COMMAND);
    any_function entry = library ? find_function(library, "emgcore_main") : NULL;
    if (!entry) {
        fprintf(stderr,
                "error: %s holds no %s of this version that runs on %s. Keep the folders of a package together; in a "
                "checkout, make every-path builds the command for all CPUs.\n",
                FOLDER, COMMAND, *usable_cpu_paths());
        return 1;
    }
    if (argc == 2 && strcmp(utf8_arguments[1], "--version") == 0)
        tell_of_absent_builds(path);
    return ((int (*)(int, char **))entry)(argc, utf8_arguments);
}

#ifdef _WIN32
int wmain(int argc, wchar_t **argv)
{
    char **arguments = calloc((size_t)argc + 1, sizeof *arguments);
    for (int i = 0; i < argc; i++) {
        int bytes = WideCharToMultiByte(CP_UTF8, 0, argv[i], -1, NULL, 0, NULL, NULL);
        arguments[i] = malloc((size_t)bytes);
        WideCharToMultiByte(CP_UTF8, 0, argv[i], -1, arguments[i], bytes, NULL, NULL);
    }
    return run(argc, arguments);
}
#else
int main(int argc, char **argv) { return run(argc, argv); }
#endif
