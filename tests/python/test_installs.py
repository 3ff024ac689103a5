"""Each package, installed into an empty folder outside the checkout, runs the examples of the README and the docs."""
import io
import re
import runpy
import subprocess
import sys
import zipfile

import numpy as np
import pytest
from conftest import ROOT

import emgcore

STRICT = "-Wall -Wextra -Werror -pedantic"
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
ARCHIVE = f"{ROOT}/build/dist/emgcore-{emgcore.__version__}-linux-x64.tar.gz"
WHEEL = f"{ROOT}/build/dist/emgcore-{emgcore.__version__}-py3-none-manylinux_2_17_x86_64.whl"
UNPACK = f"mkdir package && tar -xf {ARCHIVE} -C package --strip-components=1"
CONFIGURE = "cmake -B out -DCMAKE_PREFIX_PATH=$PWD/package"


def examples(language, pages=PAGES):
    found = [
        code
        for page in pages
        for code in re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), flags=re.S | re.M)
    ]
    assert found
    return found


def check_readme_rows(output):
    """Every example prints the time, RMS and median frequency of the same ten simulated seconds."""
    rows = emgcore.analyze(
        emgcore.Simulator(emgcore.Scenario("deltoid")).read(10 * 1024),
        emgcore.AnalyzerSettings(1024, features="rms,mdf"),
    )
    assert len(rows) == 19
    np.testing.assert_allclose(np.loadtxt(io.StringIO(output)), rows[["time_s", "rms", "mdf"]].tolist(), rtol=1e-3)


def test_make_install_with_pkg_config(shell, tmp_path):
    shell(f"make -s -C {ROOT} install DESTDIR=$PWD/stage PREFIX=/opt/emg && mv stage/opt/emg moved")
    for code in examples("c"):
        (tmp_path / "main.c").write_text(code)
        flags = "$(PKG_CONFIG_PATH=$PWD/moved/lib/pkgconfig pkg-config --cflags --libs emgcore)"
        check_readme_rows(shell(f"cc -std=c99 {STRICT} main.c {flags} && env -i ./a.out"))
    assert shell("PKG_CONFIG_PATH=moved/lib/pkgconfig pkg-config --modversion emgcore").strip() == emgcore.__version__
    assert "[libemgcore.so.0]" in shell("readelf -d a.out")
    assert shell("env -i moved/bin/emgcore --version").split() == [emgcore.__version__, emgcore.CPU_PATH]


def test_the_archive_with_cmake(shell, tmp_path):
    (tmp_path / "main.cpp").write_text(examples("cpp")[0])
    (tmp_path / "CMakeLists.txt").write_text(examples("cmake")[0])
    (recipe,) = [code for code in examples("sh") if code.startswith("cmake")]
    shell(f"{UNPACK}\nexport CXXFLAGS='{STRICT}'\n" + recipe.replace("path/to/emgcore", "package"))
    check_readme_rows(shell("env -i out/host"))


def test_the_readme_and_examples_of_the_archive(shell, tmp_path):
    shell(UNPACK)
    shell(f"cd package\nexport CFLAGS='{STRICT}' CXXFLAGS='{STRICT}'\n" + examples("sh", [tmp_path / "package/README.md"])[0])
    assert "signs of fatigue" in shell("env -i package/examples/fatigue 2>&1")
    rows = np.genfromtxt(io.StringIO(shell("env -i package/examples/threads")), delimiter=",", names=True)
    muscle = emgcore.Simulator(emgcore.Scenario(electrodes={"columns": 1, "montage": "bipolar"}))
    expected = emgcore.analyze(muscle.read(3 * 2048), emgcore.AnalyzerSettings(2048, 7, features="rms"))
    np.testing.assert_allclose(rows["rms"], expected["rms"], rtol=1e-3)


def test_a_debugger_finds_the_symbols(shell):
    line_of = "gdb -nx -batch -ex 'info line FilterExports.cs:1' package/lib/{} 2>&1 || true"
    libraries = ["libemgcore.so.0", "glibc-hwcaps/x86-64-v3/libemgcore_simd.so"]
    shell(UNPACK)
    assert "FilterExports.cs" not in shell(line_of.format(libraries[0]))
    shell(f"tar -xf {ARCHIVE.replace('.tar', '-symbols.tar')} -C package --strip-components=1")
    for library in libraries:
        assert re.search(r'of ".*FilterExports.cs" .*at address', shell(line_of.format(library)))


def write_c_project(folder, *lines):
    (folder / "main.c").write_text(examples("c")[0])
    start = ["cmake_minimum_required(VERSION 3.21)", "project(host C)"]
    (folder / "CMakeLists.txt").write_text("\n".join([*start, *lines, ""]))


def test_the_static_library_needs_no_file_of_the_package(shell, tmp_path):
    write_c_project(
        tmp_path,
        "find_package(EmgCore REQUIRED)",
        "add_executable(host main.c)",
        "target_link_libraries(host EmgCore::emgcore_static)",
    )
    (tmp_path / "path.c").write_text("#include <emgcore.h>\n#include <stdio.h>\nint main(void) { puts(emg_cpu_path()); }")
    flags = "PKG_CONFIG_PATH=$PWD/package/lib/pkgconfig pkg-config --cflags --libs emgcore-static"
    suffix = "" if emgcore.CPU_PATH == "x86-64" else f"-{emgcore.CPU_PATH}"
    shell(f"{UNPACK} && {CONFIGURE} && cmake --build out && cc main.c $({flags})")
    shell(f"cc path.c -o tuned $({flags} --define-variable=cpu_path={suffix}) && rm -r package")
    check_readme_rows(shell("env -i out/host"))
    check_readme_rows(shell("env -i ./a.out"))
    assert shell("./tuned").strip() == emgcore.CPU_PATH


@pytest.mark.parametrize(
    "installation",
    [
        "emgcore_install_runtime(lib)",
        "install(IMPORTED_RUNTIME_ARTIFACTS EmgCore::emgcore DESTINATION lib)\n"
        "install(DIRECTORY ${EmgCore_CPU_PATHS_DIR} DESTINATION lib)",
    ],
    ids=["function", "by hand"],
)
def test_cmake_installs_the_library_with_a_host(shell, tmp_path, installation):
    write_c_project(
        tmp_path,
        "find_package(EmgCore REQUIRED)",
        "add_executable(host main.c)",
        "target_link_libraries(host EmgCore::emgcore)",
        "install(TARGETS host)",
        installation,
    )
    shell(f"{UNPACK} && {CONFIGURE} && cmake --build out && cmake --install out --prefix shipped && rm -r package")
    check_readme_rows(shell("env -i LD_LIBRARY_PATH=shipped/lib shipped/bin/host"))
    assert (tmp_path / "shipped/lib/glibc-hwcaps/x86-64-v3/libemgcore_simd.so").exists()


@pytest.mark.parametrize(
    "wanted, is_found",
    [("0.0.1...<{}", False), ("0.0.1...{}", True), ("{}...<99", True), ("0.0.1...0.0.2", False), ("99", False)]
    + [("0.1", True), ("0.1.0 EXACT", False), ("{} EXACT", True)],
)
def test_cmake_keeps_to_a_range_of_versions(shell, tmp_path, wanted, is_found):
    write_c_project(
        tmp_path,
        f"find_package(EmgCore {wanted.format(emgcore.__version__)} QUIET)",
        'message(STATUS "found: ${EmgCore_FOUND}")',
    )
    assert f"found: {int(is_found)}" in shell(f"cmake -B out -DCMAKE_PREFIX_PATH={ROOT}/build")


@pytest.mark.skipif(emgcore.CPU_PATH == "x86-64", reason="needs a CPU with a tuned path")
def test_each_copy_of_the_library_opens_the_builds_beside_it(shell):
    shell(f"{UNPACK} && mkdir bare && cp package/lib/libemgcore.so.0 bare")
    paths = "[ctypes.CFUNCTYPE(ctypes.c_char_p)(('emg_cpu_path', ctypes.CDLL(p)))().decode() for p in sys.argv[1:]]"
    shown = shell(f'{sys.executable} -c "import ctypes, sys; print(*{paths})" $PWD/{{package/lib,bare}}/libemgcore.so.0')
    assert shown.split() == [emgcore.CPU_PATH, "x86-64"]


def test_a_32_bit_host_does_not_compile(shell):
    call = f"cc -m32 -ffreestanding -fsyntax-only -x c {ROOT}/native/include/emgcore.h"
    assert "needs a 64-bit system" in shell(f"! {call} 2>&1")


def test_packages_hold_the_notices_and_files_that_all_can_read(shell):
    notices = shell(f"{UNPACK} && cat package/share/doc/emgcore/NOTICES.txt")
    projects = "".join(project.read_text() for project in ROOT.glob("src/*/*.csproj"))
    linked = re.findall(r'PackageReference Include="([\w.]+)"', projects)
    assert linked and [name for name in [".NET Foundation", *linked] if name not in notices] == []
    with zipfile.ZipFile(WHEEL) as wheel:
        assert wheel.read(f"emgcore-{emgcore.__version__}.dist-info/NOTICES.txt").decode().split() == notices.split()
        assert {entry.external_attr >> 16 & 0o777 for entry in wheel.infolist()} == {0o644, 0o755}


def test_pip_says_first_that_dotnet_is_missing(shell):
    shell("mkdir bin && ln -s $(command -v make) bin")
    said = shell(f"! PATH=$PWD/bin {sys.executable} -m pip wheel -q --no-index --no-deps {ROOT} 2>&1").splitlines()
    assert len(said) < 20 and any("needs the .NET 10 SDK" in line for line in said[:8])


def test_every_object_of_the_cpp_wrapper(shell):
    flags = f"$(PKG_CONFIG_PATH={ROOT}/build/lib/pkgconfig pkg-config --cflags --libs emgcore)"
    shell(f"c++ -std=c++17 {STRICT} {ROOT}/tests/c/alone/wrapper.cpp {flags} && ./a.out")


@pytest.mark.parametrize(
    "source, path", [(WHEEL, emgcore.CPU_PATH), (f"git+file://{ROOT}", "x86-64")], ids=["wheel", "git"]
)
def test_pip(shell, tmp_path, source, path):
    shell(f"{sys.executable} -m venv --system-site-packages --without-pip env")
    # The tuned builds would only triple the time of the build from git.
    shell(f"MAKEFLAGS=TUNED= env/bin/python -m pip install -q --no-index {source}")
    (tmp_path / "main.py").write_text(examples("python")[0])
    check_readme_rows(shell("env -i env/bin/python main.py"))
    assert shell("env/bin/python -c 'import emgcore; print(emgcore.CPU_PATH, emgcore.__file__)'").startswith(
        f"{path} {tmp_path}"
    )
    assert shell("env -i env/bin/emgcore --version").split() == [emgcore.__version__, path]
    shell("env -i env/bin/emgcore simulate deltoid --seconds 1 -o x.mat")
    assert shell("""env -i env/bin/python -c 'import emgcore; print(len(emgcore.read("x.mat").samples))'""") == "1024\n"


def test_nuget_packages_and_the_tool(shell, tmp_path):
    private = "export NUGET_PACKAGES=$PWD/packages; "
    sources = f"--source {ROOT}/build/dist --source $(dotnet nuget locals global-packages --list | cut -d' ' -f2-)"
    shell(
        "dotnet new console -o app --no-restore && cd app && for p in EmgCore EmgCore.Analysis EmgCore.Files EmgCore.Studies; do "
        f"dotnet add package $p --version {emgcore.__version__} --no-restore; done"
    )
    (tmp_path / "app/Program.cs").write_text(examples("csharp")[0])
    shell(f'from="{sources}"; {private} dotnet restore app $from -p:NuGetAudit=false -p:UseAppHost=false')
    check_readme_rows(
        shell(
            f"{private} dotnet build app --no-restore -warnaserror -p:UseAppHost=false -o out >&2 && dotnet out/app.dll"
        )
    )
    assert len(list(tmp_path.glob("packages/emgcore*/*/lib/*/EmgCore*.xml"))) == 4
    shell(f"{private} dotnet tool install EmgCore.Cli --tool-path tools --source {ROOT}/build/dist")
    check_readme_rows(
        shell(
            'export DOTNET_ROOT=$(dirname "$(realpath "$(command -v dotnet)")"); '
            "tools/emgcore simulate deltoid --seconds 10 -o x.npy && "
            "tools/emgcore analyze x.npy --rate 1024 --features rms,mdf | tail -n +2 | cut -d, -f1,3,4 | tr , ' '"
        )
    )


def test_the_documented_commands_and_scenarios_run(shell):
    pages = [page for page in PAGES if page.name != "recipes.md"]  # which has tests of its own
    commands = [line for code in examples("sh", pages) for line in code.splitlines() if line.startswith("emgcore ")]
    assert commands
    shell(f"PATH={ROOT}/build/bin:$PATH\n" + "\n".join(commands))
    for text in examples("json"):
        assert emgcore.Simulator(emgcore.Scenario.from_json(text)).read(4096).std() > 0


def test_links_in_the_docs_lead_somewhere():
    links = [(page, target) for page in PAGES for target in re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text())]
    assert links and [(page.name, target) for page, target in links if not (page.parent / target).exists()] == []


def test_two_dask_workers_give_the_single_process_result():
    script = ROOT / "native/examples/cohort.py"
    spread = subprocess.run([sys.executable, script], check=True, stdout=subprocess.PIPE, text=True, timeout=120).stdout
    cohort = runpy.run_path(str(script))
    alone = [cohort["trend"](subject, cohort["SETTINGS"]) for subject in cohort["SUBJECTS"]]
    assert np.loadtxt(io.StringIO(spread), delimiter=",", skiprows=1)[:, 1:].tolist() == [
        [mdf.start, mdf.end] for mdf in alone
    ]
    assert all(mdf.end < mdf.start for mdf in alone)
