#include "version.h"

int emgcore_build_version(void) { return BUILD_VERSION; }
