/* Makes the runtime safe in a forked child. The runtime keeps a list of the threads that have run its code, and each
 * entry lives in its thread's own memory. In a child only the forking thread exists, and glibc hands the others' memory
 * to the next thread that starts; a collection then follows the list into garbage. So the child detaches the other
 * threads at once, as if they had ended.
 *
 * The runtime also finds a thread by its kernel id, when a collection interrupts it with a signal. The forking thread has
 * a new id in the child, and unless it is entered under that, a collection waits for the end of its call.
 *
 * The runtime has no public call for either, and these are the names of its C++ functions. check-runtime stops a build
 * whose runtime lacks one. */
#define _GNU_SOURCE
#include <pthread.h>
#include <stddef.h>
#include <sys/syscall.h>
#include <unistd.h>

#define OF_RUNTIME(symbol) __asm__(symbol) __attribute__((visibility("hidden")))

typedef void *thread; /* an entry, seen as an array of words */
void *runtime_instance(void) OF_RUNTIME("_Z18GetRuntimeInstancev");
thread **head_of_list(void) OF_RUNTIME("_Z14GetThreadStorev");
thread *take_next(thread **cursor) OF_RUNTIME("_ZN11ThreadStore8Iterator7GetNextEv");
thread *current_thread(void) OF_RUNTIME("_ZN15GCToEEInterface9GetThreadEv");
void detach(thread *entry) OF_RUNTIME("_ZN6Thread6DetachEv");
size_t id_of(thread *entry) OF_RUNTIME("_ZN6Thread24GetPalThreadIdForLoggingEv");
_Bool enter_id(size_t id, thread *entry) OF_RUNTIME("_Z28InsertThreadIntoAsyncSafeMapmPv");
void remove_id(size_t id, thread *entry) OF_RUNTIME("_Z28RemoveThreadFromAsyncSafeMapmPv");

/* Where an entry keeps its fields. */
typedef struct layout {
    size_t next, id;
} layout;

/* The runtime is asked about an entry whose words point to themselves. */
static layout find_layout(void)
{
    enum { WORDS = 128 };
    thread probe[WORDS], *cursor = probe;
    for (size_t i = 0; i < WORDS; i++)
        probe[i] = probe + i;
    take_next(&cursor);
    return (layout){.next = (size_t)(cursor - probe), .id = (size_t)((thread *)id_of(probe) - probe)};
}

static void keep_only_this_thread(void)
{
    if (!runtime_instance() || !head_of_list())
        return;
    thread *self = current_thread();
    thread *cursor = *head_of_list();
    for (thread *entry = take_next(&cursor); entry; entry = take_next(&cursor)) {
        remove_id(id_of(entry), entry);
        if (entry != self)
            detach(entry);
    }

    *head_of_list() = self;
    if (self) {
        layout field = find_layout();
        self[field.next] = NULL;
        self[field.id] = (thread)syscall(SYS_gettid);
        enter_id(id_of(self), self);
    }
}

__attribute__((constructor)) static void watch_for_forks(void) { pthread_atfork(NULL, NULL, keep_only_this_thread); }
