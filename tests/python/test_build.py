"""The build on machines that are not this one."""
import json
import re
from pathlib import Path

import pytest
from conftest import ROOT

PINNED = re.findall(r"<PinnedRuntime>(.*)</", (ROOT / "native/Aot.props").read_text())[0]


def test_make_on_macos_says_what_is_supported(shell):
    shell("mkdir bin && printf '#!/bin/sh\\necho Darwin' >bin/uname && chmod +x bin/uname")
    assert "This is Darwin, and make builds only on Linux" in shell(f"! PATH=$PWD/bin:$PATH make -C {ROOT} 2>&1")


@pytest.mark.parametrize("project", ["native/EmgCore.Native", "src/EmgCore.Cli"])
def test_another_sdk_takes_the_pinned_runtime(shell, tmp_path, project):
    """An SDK's patch is the versions in one of its files. The stand-in has those of the first release of 10.0."""
    own = shell(f"dotnet msbuild {ROOT}/{project} -getProperty:NETCoreSdkBundledVersionsProps").strip().replace("\\", "/")
    other = re.sub(r'((ILCompilerPack|ILLinkPack|LatestRuntimeFramework)Version="10\.0)\.\d+', r"\1.0", Path(own).read_text(encoding="utf-8"))
    other = other.replace("$(MSBuildThisFileDirectory)", f"{Path(own).parent}/")
    (tmp_path / "other.props").write_text(other, encoding="utf-8")
    shell(
        f"dotnet restore {ROOT}/{project} -r linux-x64 -p:CpuPath=x86-64 -p:ObjectFile=unused -p:ArtifactsPath=$PWD "
        "-p:NETCoreSdkBundledVersionsProps=$PWD/other.props"
    )
    assets = json.loads((tmp_path / "obj" / project.split("/")[1] / "project.assets.json").read_text())
    (framework,) = assets["project"]["frameworks"].values()
    versions = {pack["name"]: pack["version"] for pack in framework["downloadDependencies"]}
    assert versions["Microsoft.NETCore.App.Runtime.NativeAOT.linux-x64"] == f"[{PINNED}, {PINNED}]"
    assert versions["runtime.linux-x64.Microsoft.DotNet.ILCompiler"] == f"[{PINNED}, {PINNED}]"
    assert f"Microsoft.DotNet.ILCompiler/{PINNED}" in assets["libraries"]


def test_a_runtime_without_a_private_function_is_named(shell):
    used = ROOT / "build/objects/linux-x64/x86-64/EmgCore.Native.runtime"
    assert f"/{PINNED}/" in used.read_text()
    shell(f"objcopy --redefine-sym _ZN6Thread6DetachEv=renamed $(grep WorkstationGC {used}) changed.a")
    said = shell(f"echo changed.a >list && ! {ROOT}/native/platforms/check-runtime list 2>&1")
    assert "forked child from crashing: _ZN6Thread6DetachEv. " in said


def test_dist_goes_on_when_the_mirror_has_no_old_glibc(shell):
    shell("mkdir debian")
    make = f"make -C {ROOT} dist FETCHED_GLIBC=$PWD/glibc MAKE='echo goes on with'"
    said = shell(f"DEBIAN_MIRROR=file:$PWD/debian {make} 2>&1")
    assert "debian-archive/debian" in said and "Set DEBIAN_MIRROR" in said
    assert "will need the glibc of this machine" in said
    assert re.search(r"goes on with --no-print-directory +archive", said)


@pytest.mark.parametrize("grown", ["native/abi.txt", "tests/python/api.txt", "src/EmgCore/PublicAPI.Unshipped.txt"])
def test_an_api_that_grows_needs_a_later_version(shell, grown):
    shell(f"tar -c -C {ROOT} Makefile native src tests | tar -x && tests/check-release --record && tests/check-release")
    assert f"raise the version in emgcore.h: {grown}" in shell(f"echo name >>{grown} && ! tests/check-release")
    shell("sed -i 's/VERSION_PATCH .*/VERSION_PATCH 99/' native/include/emgcore.h && tests/check-release")


def test_every_path_holds_a_command_for_the_oldest_cpu(shell):
    version = shell(f"GLIBC_TUNABLES=glibc.cpu.hwcaps=-AVX2 {ROOT}/build/bin/emgcore --version")
    assert version.split()[-1] in ("x86-64", "arm64")
