#define _GNU_SOURCE
#include "loader.h"

#include "cpu_path.h"
#include "version.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { PATH_LENGTH = 4096 };

/* An address within the program or library that holds this code. */
static const char anchor = 0;

#ifdef _WIN32
#include <windows.h>

static HMODULE own_module(DWORD flags)
{
    HMODULE self = NULL;
    GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | flags, (LPCWSTR)(const void *)&anchor, &self);
    return self;
}

void stay_loaded(void) { own_module(GET_MODULE_HANDLE_EX_FLAG_PIN); }

/* Puts the file that a symbolic link leads to in place of the link. */
static void follow_links(wchar_t *path, DWORD capacity)
{
    wchar_t target[PATH_LENGTH];
    HANDLE file = CreateFileW(path, 0, FILE_SHARE_READ | FILE_SHARE_DELETE, NULL, OPEN_EXISTING, 0, NULL);
    if (file == INVALID_HANDLE_VALUE)
        return;
    DWORD length = GetFinalPathNameByHandleW(file, target, capacity, FILE_NAME_NORMALIZED);
    if (length > 0 && length < capacity)
        wcscpy(path, target);
    CloseHandle(file);
}

static void *open_beside(const char *relative, int follows_links)
{
    const DWORD capacity = PATH_LENGTH - MAX_PATH;
    wchar_t path[PATH_LENGTH];
    DWORD length = GetModuleFileNameW(own_module(GET_MODULE_HANDLE_EX_FLAG_UNCHANGED_REFCOUNT), path, capacity);
    if (length == 0 || length == capacity)
        return NULL;
    if (follows_links)
        follow_links(path, capacity);

    wchar_t *end = wcsrchr(path, L'\\') + 1;
    for (const char *c = strncmp(relative, "./", 2) == 0 ? relative + 2 : relative; *c; c++)
        *end++ = *c == '/' ? L'\\' : (wchar_t)*c;
    *end = 0;
    return LoadLibraryW(path);
}

any_function find_function(void *library, const char *name) { return (any_function)GetProcAddress(library, name); }

#else
#include <dlfcn.h>
#include <link.h>

/* The name under which this library was loaded. A program has none. */
static const char *own_name(void)
{
    Dl_info unused;
    struct link_map *self;
    int is_known = dladdr1(&anchor, &unused, (void **)&self, RTLD_DL_LINKMAP);
    return is_known && *self->l_name ? self->l_name : NULL;
}

void stay_loaded(void)
{
    if (own_name())
        dlopen(own_name(), RTLD_LAZY | RTLD_NOLOAD | RTLD_NODELETE);
}

static void *open_beside(const char *relative, int follows_links)
{
    char target[PATH_LENGTH], path[PATH_LENGTH];

    /* The loader puts a program's folder in place of $ORIGIN. A library cannot use that: a second copy would get the
     * first one's builds, and under a sanitizer it is the sanitizer's folder. */
    const char *own = own_name() ? own_name() : "$ORIGIN/";
    if (follows_links && realpath(own, target))
        own = target;
    const char *slash = strrchr(own, '/');
    int length = snprintf(path, sizeof path, "%.*s%s", slash ? (int)(slash + 1 - own) : 0, own, relative);
    void *library = length < PATH_LENGTH ? dlopen(path, RTLD_NOW | RTLD_LOCAL) : NULL;
    if (!library)
        dlerror(); /* or the host would take the failure for its own */
    return library;
}

any_function find_function(void *library, const char *name)
{
    any_function function;
    void *address = dlsym(library, name);
    if (!address)
        dlerror();
    memcpy(&function, &address, sizeof function);
    return function;
}
#endif

static int has_this_version(void *library)
{
    int (*version)(void) = (int (*)(void))find_function(library, "emgcore_build_version");
    return version && version() == BUILD_VERSION;
}

/* The builds lie beside a symbolic link where a package manager links each file, and else beside its target. */
void *open_build(const char *folder, const char *name)
{
    char relative[256];
    snprintf(relative, sizeof relative, "%s/%s", folder, name);
    for (int follows_links = 0; follows_links <= 1; follows_links++) {
        void *library = open_beside(relative, follows_links);
        if (library && has_this_version(library))
            return library;
    }
    return NULL;
}

void *open_best_path(const char *folder, const char *name, const char **path)
{
    for (const char *const *usable = usable_cpu_paths(); usable[1]; usable++) {
        char tuned[128];
        snprintf(tuned, sizeof tuned, "%s/%s", folder, *usable);
        void *library = open_build(tuned, name);
        if (library && path)
            *path = *usable;
        if (library)
            return library;
    }
    return NULL;
}
