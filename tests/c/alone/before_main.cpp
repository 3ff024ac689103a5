// A host that uses the library before main and after it, from objects at namespace scope.
#include <emgcore.hpp>

#include <cstdio>

__attribute__((constructor(101))) static void at_the_earliest_priority() { emg_version(); }

static emg::analyzer_settings settings;
static emg::simulator muscle(R"({"preset": "deltoid"})");

static struct user_after_main {
    ~user_after_main()
    {
        float sample;
        muscle.read(&sample, nullptr, 1);
        std::puts("after main");
    }
} user;

int main() { std::printf("a window of %g s\n", settings.window_s); }
