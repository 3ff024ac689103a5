/* A plug-in host: it is not linked with the library, and opens and closes it over and over. */
#include <dlfcn.h>
#include <emgcore.h>
#include <stdio.h>

int main(int argc, char **argv)
{
    emg_fft *fft = NULL;
    for (int round = 0; argc == 2 && round < 3; round++) {
        emg_status (*create)(size_t, emg_fft **), (*forward)(emg_fft *, const float *, float *);
        const float in[2] = {3, 1};
        float out[4];
        void *library = dlopen(argv[1], RTLD_NOW | RTLD_LOCAL);
        if (!library)
            return puts(dlerror());
        *(void **)&create = dlsym(library, "emg_fft_create");
        *(void **)&forward = dlsym(library, "emg_fft_forward");
        /* The library stays loaded, so a handle from the first round is still good. */
        if ((round == 0 && create(2, &fft)) || forward(fft, in, out) || out[2] < 1.999f || out[2] > 2.001f || dlclose(library))
            return 1;
    }
    return fft == NULL;
}
