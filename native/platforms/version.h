/* Each build that is opened at run time exports its version, as a function that needs no runtime. */
#ifndef VERSION_H
#define VERSION_H

#include <emgcore.h>

enum { BUILD_VERSION = (EMG_VERSION_MAJOR * 1000 + EMG_VERSION_MINOR) * 1000 + EMG_VERSION_PATCH };

int emgcore_build_version(void);

#endif
