"""The archive's library in unusual hosts: other linkers, plug-ins, sanitizers, and files that were moved or mixed."""
import subprocess

import pytest
from conftest import ROOT
from unpacked import unpack

import emgcore

STRICT = "-Wall -Wextra -Werror -pedantic"
ALONE = ROOT / "tests/c/alone"
STATIC = "$(PKG_CONFIG_PATH=$PWD/package/lib/pkgconfig pkg-config --cflags --libs emgcore-static)"
SHARED = "$(PKG_CONFIG_PATH=$PWD/package/lib/pkgconfig pkg-config --cflags --libs emgcore)"
BEST = emgcore.CPU_PATH
LINKERS = {
    "bfd": "-fuse-ld=bfd",
    "gold": "-fuse-ld=gold",
    "lld": "-B/usr/lib/llvm-16/bin -fuse-ld=lld",
}
needs_a_tuned_path = pytest.mark.skipif(BEST == "x86-64", reason="needs a CPU with a tuned path")


@pytest.fixture(scope="module")
def package(tmp_path_factory):
    subprocess.run(["make", "-s", "-C", ROOT, "build/link/wraps.txt"], check=True)
    return unpack(tmp_path_factory.mktemp("archive"))


@pytest.fixture(autouse=True)
def package_at_hand(package, tmp_path):
    (tmp_path / "package").symlink_to(package)


@pytest.fixture(scope="module")
def suite_object(tmp_path_factory):
    """The C suite, compiled once for all the ways of linking it."""
    folder = tmp_path_factory.mktemp("suite")
    line = f"cc -std=c99 -O1 -fPIE -r -I{ROOT}/native/include -I{ROOT}/build/link {ROOT}/tests/c/*.c -o suite.o"
    subprocess.run(line, shell=True, check=True, cwd=folder)
    return f"{folder}/suite.o -Wl,@{ROOT}/build/link/wraps.txt"


@pytest.mark.parametrize(
    "options",
    [*(f"{linker} -Wl,--gc-sections" for linker in LINKERS.values()), "-static-pie -Wl,--gc-sections"],
)
def test_the_static_library_passes_the_suite_with_any_linker(shell, suite_object, options):
    shell(f"cc {suite_object} {options} {STATIC}")
    shell("./a.out x86-64 && ./a.out x86-64 host_whose_forked_child_starts")


@pytest.mark.parametrize("linker", LINKERS)
def test_static_without_pie_fails_to_link_and_says_why(shell, linker):
    said = shell(f"! cc -static {LINKERS[linker]} -Wl,--gc-sections {ALONE}/paths.c {STATIC} 2>&1")
    assert "needs_static_pie_in_place_of_static" in said


@pytest.mark.parametrize("linker", LINKERS)
@pytest.mark.parametrize("library", [STATIC, SHARED], ids=["static", "shared"])
def test_objects_at_namespace_scope(shell, library, linker):
    shell(f"c++ -std=c++17 {STRICT} {LINKERS[linker]} {ALONE}/before_main.cpp {library}")
    assert shell("./a.out") == "a window of 1 s\nafter main\n"


@pytest.mark.parametrize("linker", LINKERS)
def test_a_plugin_with_the_static_library_can_be_closed(shell, linker):
    shell(f"cc {STRICT} {LINKERS[linker]} -DPLUGIN -shared -fPIC -Wl,--gc-sections {ALONE}/plugin.c {STATIC} -o plugin.so")
    shell(f"cc {STRICT} -Ipackage/include {ALONE}/plugin.c -pthread -ldl && ./a.out")


@pytest.mark.parametrize("library", [STATIC, SHARED], ids=["static", "shared"])
def test_address_sanitizer_finds_nothing_but_the_leak_of_a_host(shell, tmp_path, suite_object, library):
    # As under an emulator, the address space is the sanitizer's.
    shell(f"cc -fsanitize=address {suite_object} {library} -lm && EMGCORE_EMULATED=1 ./a.out")
    (tmp_path / "leak.c").write_text(
        "#include <emgcore.h>\n#include <stdlib.h>\n"
        "int main(void) { emg_fft *fft; emg_fft_create(64, &fft); for (int i = 0; i < 100; i++) malloc(10); }"
    )
    said = shell(f"cc -w -fsanitize=address leak.c {library} && ! ./a.out 2>&1")
    assert "in main" in said and "aligned_alloc" in said


def paths_with_library_in(shell, folder):
    shell(f"cc {STRICT} {ALONE}/paths.c -Ipackage/include -Lpackage/lib -lemgcore")
    return shell(f"LD_LIBRARY_PATH={folder} ./a.out").split()


@needs_a_tuned_path
def test_a_symbolic_link_to_the_library_gets_the_best_path(shell):
    shell("mkdir linked && ln -s ../package/lib/libemgcore.so.0 linked")
    assert paths_with_library_in(shell, "linked") == [BEST, BEST]


@needs_a_tuned_path
def test_the_builds_may_lie_beside_the_link(shell):
    shell("mkdir bare linked && cp package/lib/libemgcore.so.0 bare && ln -s ../bare/libemgcore.so.0 linked")
    shell("ln -s ../package/lib/glibc-hwcaps linked")
    assert paths_with_library_in(shell, "linked") == [BEST, BEST]


@needs_a_tuned_path
def test_a_host_can_learn_that_the_best_path_is_absent(shell):
    shell("mkdir bare && cp package/lib/libemgcore.so.0 bare")
    assert paths_with_library_in(shell, "bare") == ["x86-64", BEST]
    assert shell(f"cc {ALONE}/paths.c {STATIC} && ./a.out").split() == ["x86-64", BEST]


@needs_a_tuned_path
@pytest.mark.parametrize("has_version", [True, False], ids=["later", "0.1.0"])
def test_builds_of_another_version_are_refused(shell, tmp_path, has_version):
    """The stand-in has every function, and each of them crashes."""
    functions = [line.split(", ")[1] for line in (ROOT / "build/link/functions.h").read_text().splitlines()]
    source = [f"void {name}(void) {{ __builtin_trap(); }}" for name in [*functions, "emgcore_main"]]
    if has_version:
        source.append("int emgcore_build_version(void) { return 99000000; }")
    (tmp_path / "other.c").write_text("\n".join(source))
    shell("cc -shared -fPIC other.c -o other.so && mkdir mixed && cp -r package/{bin,lib} mixed")
    shell("find mixed -path '*hwcaps*' -name '*.so' -exec cp other.so {} ';'")

    assert paths_with_library_in(shell, "mixed/lib") == ["x86-64", BEST]
    assert shell("mixed/bin/emgcore --version 2>said").split() == [emgcore.__version__, "x86-64"]
    assert f"{BEST}/libemgcore_cli.so is absent or of another version" in (tmp_path / "said").read_text()
    assert "no libemgcore_cli.so of this version" in shell(
        "cp other.so mixed/lib/emgcore/libemgcore_cli.so && ! mixed/bin/emgcore --version 2>&1"
    )


def test_a_whole_package_gets_no_warning(shell):
    shell("ln -s package/bin/emgcore link")
    assert shell("./link --version 2>&1") == f"{emgcore.__version__} {BEST}\n"
    assert shell("GLIBC_TUNABLES=glibc.cpu.hwcaps=-AVX2 ./link --version 2>&1") == f"{emgcore.__version__} x86-64\n"
