/* With PLUGIN, a plug-in that holds the static library. Without, its host, which closes it while a thread that has called
 * it still lives. */
#include <emgcore.h>

#ifdef PLUGIN
int work(void) { return emg_scenario_complete("{}", NULL, 0, NULL); }
#else
#include <dlfcn.h>
#include <pthread.h>
#include <stdio.h>

static pthread_barrier_t step;
static int (*work)(void);
static int status = -1;

static void *work_and_outlive(void *unused)
{
    status = work();
    pthread_barrier_wait(&step);
    pthread_barrier_wait(&step);
    return unused;
}

int main(void)
{
    pthread_t thread;
    void *plugin = dlopen("./plugin.so", RTLD_NOW | RTLD_LOCAL);
    if (!plugin)
        return puts(dlerror());
    *(void **)&work = dlsym(plugin, "work");
    pthread_barrier_init(&step, NULL, 2);
    pthread_create(&thread, NULL, work_and_outlive, NULL);
    pthread_barrier_wait(&step);
    dlclose(plugin);
    pthread_barrier_wait(&step);
    pthread_join(thread, NULL);
    return status;
}
#endif
