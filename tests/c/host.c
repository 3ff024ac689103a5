/* A host's life. Each of these changes its process for good, so each runs in one of its own, before any other call. */
#include "check.h"
#include "host_mode.h"

#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

static void main_job(void)
{
    static float x[64 * 2048];
    emg_simulator *muscle;
    emg_analyzer *analyzer;
    emg_row row;
    double values[5];
    size_t count;
    SETTINGS(analyzer, s);
    s.sample_rate_hz = 2048;
    s.channels = 64;
    OK(emg_simulator_create("{\"preset\":\"biceps-grid\"}", &muscle));
    OK(emg_analyzer_create(&s, &analyzer));
    OK(emg_simulator_read(muscle, x, NULL, 2048));
    OK(emg_analyzer_push(analyzer, x, 2048, &count));
    OK(emg_analyzer_read(analyzer, &row, values, 1, &count));
    CHECK(count == 1 && values[0] > 10 && values[3] > 40);
    emg_analyzer_destroy(analyzer);
    emg_simulator_destroy(muscle);
}

static void cause_collections(void)
{
    for (uint64_t goal = usage().collections + 4; usage().collections < goal;)
        OK(emg_scenario_complete("{}", NULL, 0, NULL));
}

TEST(host_under_an_address_limit_works_and_survives_a_failed_allocation)
{
    const struct rlimit limit = {1000000L * 1024, 1000000L * 1024};
    CHECK(setrlimit(RLIMIT_AS, &limit) == 0);
    main_job();

    SETTINGS(analyzer, s);
    s.sample_rate_hz = 2048;
    s.channels = 1024;
    s.window_s = 100;
    emg_analyzer *analyzer;
    emg_simulator *muscle;
    FAILS(emg_analyzer_create(&s, &analyzer), EMG_ERROR_MEMORY, "the system refused");
    FAILS(emg_simulator_create("{\"muscle\":{\"units\":4000},\"fatigue_effects\":{\"levels\":30}}", &muscle), EMG_ERROR_MEMORY, "the system refused");
    cause_collections();
    main_job();
}

TEST(host_with_locked_memory_works)
{
    /* Without the right to lock this much, there is nothing to try. */
    struct rlimit limit;
    CHECK(getrlimit(RLIMIT_MEMLOCK, &limit) == 0);
    if (geteuid() == 0 || limit.rlim_cur == RLIM_INFINITY)
        CHECK(mlockall(MCL_CURRENT | MCL_FUTURE) == 0);
    main_job();
    cause_collections();
    CHECK(resident_kb() < 200 * 1024);
}

TEST(host_that_forks_goes_on_in_both_processes)
{
    const double halve[6] = {0.5, 0, 0, 1, 0, 0};
    emg_filter *inherited;
    float x = 8;
    int status;
    OK(emg_filter_create_sos(halve, 1, 1, &inherited));
    cause_collections();
    fflush(stdout);
    pid_t child = fork();
    alarm(600);
    OK(emg_filter_process(inherited, &x, &x, 1));
    CHECK(x == 4);
    cause_collections();
    main_job();
    emg_filter_destroy(inherited);
    if (child > 0)
        CHECK(waitpid(child, &status, 0) == child && WIFEXITED(status) && WEXITSTATUS(status) == 0);
    else
        CHECK(freopen("/dev/null", "w", stdout) != NULL);
}

static pthread_barrier_t forked;

static void *do_nothing(void *unused) { return unused; }

/* Uses the library, and is still alive at the fork. */
static void *use_and_wait(void *unused)
{
    OK(emg_scenario_complete("{}", NULL, 0, NULL));
    pthread_barrier_wait(&forked);
    pthread_barrier_wait(&forked);
    return unused;
}

static void *collect(void *unused)
{
    cause_collections();
    return unused;
}

/* The child's new threads get the stacks of those that it did not inherit. Returns whether all went well. */
static int child_with_threads_works(int generations)
{
    int status;
    fflush(stdout);
    pid_t child = fork();
    if (child > 0)
        return waitpid(child, &status, 0) == child && WIFEXITED(status) && WEXITSTATUS(status) == 0;

    pthread_t threads[4];
    alarm(600);
    for (int i = 0; i < 4; i++)
        pthread_create(threads + i, NULL, i < 2 ? do_nothing : collect, NULL);
    cause_collections();
    for (int i = 0; i < 4; i++)
        pthread_join(threads[i], NULL);
    cause_collections();
    _exit(generations > 1 && !child_with_threads_works(generations - 1) ? 1 : failures_so_far() > 0);
}

static void *fork_from_a_stranger(void *works)
{
    *(int *)works = child_with_threads_works(1);
    return NULL;
}

TEST(host_whose_forked_child_starts_threads_survives_its_collections)
{
    pthread_t users[2], stranger;
    int works = 0;
    CHECK(emg_version() != NULL && child_with_threads_works(2));

    CHECK(pthread_barrier_init(&forked, NULL, 3) == 0);
    for (int i = 0; i < 2; i++)
        CHECK(pthread_create(users + i, NULL, use_and_wait, NULL) == 0);
    pthread_barrier_wait(&forked);
    CHECK(child_with_threads_works(1));
    CHECK(pthread_create(&stranger, NULL, fork_from_a_stranger, &works) == 0 && pthread_join(stranger, NULL) == 0 && works);
    pthread_barrier_wait(&forked);
    for (int i = 0; i < 2; i++)
        CHECK(pthread_join(users[i], NULL) == 0);
    cause_collections();
}

static emg_filter *occupied;

static int is_in_use(void) { return emg_filter_process(occupied, NULL, NULL, 0) == EMG_ERROR_BUSY; }

/* Waits until the main thread is in its call. Each collection then has to interrupt that call. */
static void *collect_beside_a_call(void *unused)
{
    while (!is_in_use())
        usleep(1000);
    cause_collections();
    _exit(!is_in_use() || failures_so_far() > 0);
    return unused;
}

/* The call would take minutes, and never stops by itself to let a collection in. */
TEST(host_whose_forked_child_is_in_a_long_call_holds_up_no_collection)
{
    int status;
    cause_collections();
    fflush(stdout);
    pid_t child = fork();
    if (child > 0) {
        CHECK(waitpid(child, &status, 0) == child && WIFEXITED(status) && WEXITSTATUS(status) == 0);
        return;
    }

    pthread_t other;
    double sections[EMG_MAX_SECTIONS][6];
    float *frames = mmap(NULL, INT32_MAX * sizeof(float), PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    for (int i = 0; i < EMG_MAX_SECTIONS; i++)
        memcpy(sections[i], (double[6]){1, 0, 0, 1, 0, 0}, sizeof *sections);
    OK(emg_filter_create_sos(*sections, EMG_MAX_SECTIONS, 1, &occupied));
    alarm(30);
    pthread_create(&other, NULL, collect_beside_a_call, NULL);
    while (frames != MAP_FAILED && emg_filter_process(occupied, frames, frames, INT32_MAX) == EMG_ERROR_BUSY)
        sched_yield();
    _exit(1);
}

/* The thread starts the runtime, which starts a thread of its own, and is then detached from it, all under traps. */
static void *live_under_traps(void *unused)
{
    set_host_mode(HOSTILE_MODE);
    host_mode given = get_host_mode();
    cause_collections();
    CHECK(same_mode(get_host_mode(), given));
    return unused;
}

TEST(host_whose_first_call_is_under_floating_point_traps_works)
{
    pthread_t thread;
    CHECK(pthread_create(&thread, NULL, live_under_traps, NULL) == 0 && pthread_join(thread, NULL) == 0);
    main_job();
}

static sigjmp_buf recovery;
static volatile sig_atomic_t caught[NSIG];

static void note(int number)
{
    caught[number]++;
    if (number == SIGSEGV)
        siglongjmp(recovery, 1);
}

static void handle(int number)
{
    struct sigaction action = {.sa_handler = note, .sa_flags = SA_RESTART};
    CHECK(sigaction(number, &action, NULL) == 0);
}

static void fault(void)
{
    volatile char *page = mmap(NULL, 4096, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (sigsetjmp(recovery, 1) == 0)
        *page = 1;
}

TEST(host_keeps_its_signal_handlers)
{
    handle(SIGSEGV);
    handle(SIGINT);
    handle(SIGALRM);
    handle(SIGPIPE);
    ualarm(500, 500);
    main_job();
    cause_collections();
    ualarm(0, 0);
    fault();
    raise(SIGINT);
    raise(SIGPIPE);
    CHECK(caught[SIGSEGV] == 1 && caught[SIGINT] == 1 && caught[SIGALRM] > 10);

    /* As the header says, the first call takes SIGPIPE; a handler set after it stays. */
    CHECK(caught[SIGPIPE] == 0);
    handle(SIGPIPE);
    handle(SIGSEGV);
    main_job();
    fault();
    raise(SIGPIPE);
    CHECK(caught[SIGSEGV] == 2 && caught[SIGPIPE] == 1);
}

TEST(host_creating_twenty_simulators_sees_no_collection)
{
    emg_usage before = usage();
    for (int i = 0; i < 20; i++) {
        emg_simulator *muscle;
        OK(emg_simulator_create("{\"preset\":\"deltoid\"}", &muscle));
        emg_simulator_destroy(muscle);
    }
    CHECK(usage().collections == before.collections);
}

TEST(host_creating_a_thousand_analyzers_sees_no_collection_and_no_growth)
{
    SETTINGS(analyzer, s);
    s.sample_rate_hz = 2048;
    s.channels = 64;
    s.notch_hz = 50;
    emg_usage before = usage();
    long resident = 0;
    for (int i = 0; i < 1000; i++) {
        emg_analyzer *analyzer;
        OK(emg_analyzer_create(&s, &analyzer));
        emg_analyzer_destroy(analyzer);
        if (i == 10)
            resident = resident_kb();
    }
    /* Each holds 800 KB of buffers. What is left of all of them is bookkeeping, which a later collection reuses. */
    CHECK(usage().collections == before.collections);
    CHECK(usage().thread_heap_bytes - before.thread_heap_bytes < 1000 * 5000);
    CHECK(resident_kb() - resident < 6000);
}

/* Left to itself the runtime takes this amount from the size of the CPU's cache. */
TEST(host_sees_a_collection_every_16_megabytes_on_any_machine)
{
    for (int round = 0; round < 6; round++) {
        emg_usage before = usage();
        while (usage().collections == before.collections)
            OK(emg_scenario_complete("{}", NULL, 0, NULL));
        NEAR((usage().thread_heap_bytes - before.thread_heap_bytes) / 1048576.0, 16, 1);
    }
}

static long process_status(const char *label)
{
    char line[256];
    long value = -1;
    FILE *file = fopen("/proc/self/status", "r");
    while (file && fgets(line, sizeof line, file)) {
        if (strncmp(line, label, strlen(label)) == 0)
            value = atol(line + strlen(label));
    }
    CHECK(file && fclose(file) == 0 && value > 0);
    return value;
}

/* Without its heap limit the runtime would reserve 256 GB, and a concurrent collector would add a thread. */
TEST(host_gets_one_thread_and_a_small_reservation)
{
    long threads = process_status("Threads:"), reserved_kb = process_status("VmSize:");
    cause_collections();
    CHECK(process_status("Threads:") == threads + 1);
    CHECK(process_status("VmSize:") - reserved_kb < 500 * 1024);
}
