# make fills build/bin, build/lib and build/include like an install prefix. It needs the .NET 10 SDK, gcc and make.
.DELETE_ON_ERROR:
.NOTPARALLEL:
.SECONDARY:

SYSTEM_NAME := $(shell uname -s)
ifneq ($(SYSTEM_NAME),Linux)
$(error This is $(SYSTEM_NAME), and make builds only on Linux: for Linux, and with OS=windows for Windows. \
	The C# libraries and the command build anywhere with dotnet build. docs/install.md has the platforms)
endif

VERSION := $(shell awk '/^.define EMG_VERSION_/ { printf "%s%s", dot, $$3; dot = "." }' native/include/emgcore.h)
HOST := $(if $(filter aarch64,$(shell uname -m)),arm64,x64)
PREFIX ?= /usr/local
# Other targets get trees of their own under build: ARCH=arm64, which needs gcc-aarch64-linux-gnu; OS=windows; and
# PORTABLE=1, for older Linux.
ARCH ?= $(HOST)
OS := linux
ifeq ($(filter $(ARCH),x64 arm64),)
$(error ARCH is $(ARCH); it must be x64 or arm64. .NET has no vector instructions on 32-bit ARM, and 32-bit x86 crashes)
endif
ifeq ($(filter $(OS),linux windows),)
$(error OS is $(OS); it must be linux or windows)
endif
ifeq ($(OS),windows)
RID := win-$(ARCH)
OUT := build/windows
else
RID := linux-$(ARCH)
OUT := build$(if $(filter $(HOST),$(ARCH)),,/$(ARCH))$(if $(PORTABLE),/portable)
endif
OBJECTS := build/objects/$(RID)
WORK := $(OUT)/link

# Debian's Python packages belong to the system interpreter, which may not be the first on PATH.
PYTHON ?= $(firstword $(wildcard /usr/bin/python3) python3)
CFLAGS ?= -O2
WARNINGS := -Wall -Wextra -Werror -pedantic
QUIET := -c Release -v quiet --nologo -tl:off -clp:NoSummary

BASELINE := $(if $(filter x64,$(ARCH)),x86-64,arm64)
TUNED := $(if $(filter x64,$(ARCH)),x86-64-v3 x86-64-v4)
VERSION_STAMP := build/objects/version
sources = $(shell find $(1) -type f) $(wildcard Directory.*.props) src/Directory.Build.props native/Aot.props $(VERSION_STAMP)
PACKAGE_FILES := $(addprefix $(OUT)/,include/emgcore.h include/emgcore.hpp lib/pkgconfig/emgcore.pc \
	lib/cmake/EmgCore/EmgCoreConfig.cmake lib/cmake/EmgCore/EmgCoreConfigVersion.cmake)
NOTICES := $(OUT)/share/doc/emgcore/NOTICES.txt
DIST := emgcore-$(VERSION)-$(RID)

.DEFAULT_GOAL := all
include native/platforms/$(OS).mk

.PHONY: always all library every-path package archive demo install dist wheel nuget test test-python test-emulated test-old-linux \
	test-windows wheel-of-this-tree fuzz accuracy accuracy-units bench-units lint format fixtures figures bench bench-files gate gate-dist gate-renew lint-workflow version bench-dotnet bench-compare clean
library: $(LIBRARY)
every-path: library $(COMMAND)

# The command takes long to compile, so what stays on this machine has it only for this machine's CPU path.
ifeq ($(OUT),build)
all: library $(OUT)/bin/emgcore $(WORK)/best-path
	@$(MAKE) -s --no-print-directory command-for-$$($(WORK)/best-path)
else
all: every-path
endif

$(WORK)/best-path: native/platforms/cpu_path.c
	@mkdir -p $(@D) && $(CC) -std=c99 $(WARNINGS) -Inative/include -DPRINTS_BEST_PATH $< -o $@

# Changes only with the version. The library of another one must not get into a package.
$(VERSION_STAMP): always
	@mkdir -p $(@D)
	@[ "$$(cat $@ 2>/dev/null)" = $(VERSION) ] || { find build -name 'libemgcore.so.*' -delete; echo $(VERSION) >$@; }

# $(call compile,PROJECT,WHAT): one CPU path's machine code, and beside it a list of the runtime's files that it needs.
# The analyzers would double the time of compiling the C#. The builds of make test and make lint run them, and have
# folders of their own, so that they take nothing from here for up to date.
define compile
@command -v dotnet >/dev/null || { echo "Building EmgCore needs the .NET 10 SDK, and dotnet is not on PATH." >&2; exit 1; }
@echo "Compiling $(2) for $(OS), $*" >&2
@log=$$(dotnet build $(1) $(QUIET) -r $(RID) -t:CompileObject -p:CpuPath=$* -p:ObjectFile=$(abspath $@) \
	-p:RunAnalyzers=false -p:ArtifactsPath=$(abspath build/dotnet/native)) || { echo "$$log" >&2; exit 1; }
@touch $@
endef

$(OBJECTS)/%/EmgCore.Native.o: $(call sources,src/EmgCore native/EmgCore.Native)
	$(call compile,native/EmgCore.Native,the library)

$(OBJECTS)/%/EmgCore.Cli.o: $(call sources,src)
	$(call compile,src/EmgCore.Cli,the command)

$(WORK)/functions.h: native/platforms/list-functions.awk native/include/emgcore.h
	@mkdir -p $(@D) && awk -f $^ >$@

# The functions that are written in C#.
$(WORK)/managed.h: $(WORK)/functions.h
	@grep -v emg_best_cpu_path $< >$@

$(WORK)/managed-names.txt: $(WORK)/managed.h
	@awk -F', ' '{ print $$2, "managed_" $$2 }' $< >$@

$(OUT)/include/%: native/include/%
	@install -D -m 644 $< $@

$(OUT)/lib/pkgconfig/%: native/% $(VERSION_STAMP)
	@mkdir -p $(@D) && sed 's/@VERSION@/$(VERSION)/' $< >$@

$(OUT)/lib/cmake/EmgCore/%: native/cmake/% $(VERSION_STAMP)
	@mkdir -p $(@D) && sed 's/@VERSION@/$(VERSION)/' $< >$@

$(OUT)/examples/%: native/examples/%.c $(LIBRARY)
	@mkdir -p $(@D)
	@$(CC) -std=c99 $(WARNINGS) $(CFLAGS) $< -o $@ $(LINK)

demo: $(OUT)/examples/fatigue
	@$< $(FILE) $(RATE)

$(NOTICES): native/platforms/list-notices $(OBJECTS)/$(BASELINE)/EmgCore.Cli.o
	@install -D -m 644 LICENSE $(@D)/LICENSE
	@$< $(OBJECTS)/$(BASELINE)/EmgCore.Cli $(OS) >$@

# All that an archive or an installation holds.
package: every-path $(STATIC_PACKAGE) $(NOTICES)
	@sed 's/@VERSION@/$(VERSION)/' native/package/README.md >$(OUT)/share/doc/emgcore/README.md
	@rm -rf $(OUT)/share/emgcore && mkdir -p $(OUT)/share/emgcore/csharp
	@cp -r native/matlab $(OUT)/share/emgcore && cp native/csharp/*.cs $(OUT)/share/emgcore/csharp
	@install -D -m 644 -t $(OUT)/share/emgcore/examples native/examples/*.c native/examples/*.cpp native/examples/CMakeLists.txt

# The old files are unlinked, not overwritten, so a program that has them loaded runs on.
install: package
	cd $(OUT) && find bin include lib share ! -type d | while read -r file; do \
		target="$(DESTDIR)$(abspath $(PREFIX))/$$file"; \
		mkdir -p "$${target%/*}" && cp -P --remove-destination "$$file" "$$target" || exit 1; done

# What is handed on is linked against an old glibc if there is one to be had, unless PORTABLE= says otherwise.
HAS_OLD_GLIBC = $(or $(SYSROOT),$(shell native/platforms/fetch-old-glibc $(ARCH) $(FETCHED_GLIBC) && echo yes),\
	$(warning This package will need the glibc of this machine.))
TO_HAND_ON = --no-print-directory $(if $(filter linux-undefined,$(OS)-$(origin PORTABLE)),$(if $(HAS_OLD_GLIBC),PORTABLE=1))
dist:
	@$(MAKE) $(TO_HAND_ON) archive

wheel:
	@$(MAKE) $(TO_HAND_ON) wheel-of-this-tree

wheel-of-this-tree: every-path $(NOTICES)
	@$(PYTHON) native/python/wheel_backend.py build/dist $(OUT)

nuget:
	dotnet pack EmgCore.sln $(QUIET) -o build/dist

C_TESTS := $(filter-out $(if $(EXE),tests/c/host.c),$(wildcard tests/c/*.[ch]))
WATCHED := -I$(WORK) -Wl,@$(WORK)/wraps.txt
$(WORK)/wraps.txt: $(WORK)/functions.h
	@awk -F', ' '{ print "--wrap=" $$2 }' $< >$@

$(OUT)/tests/abi$(EXE): $(C_TESTS) $(WORK)/wraps.txt $(LIBRARY)
	@echo "Compiling the C tests" >&2
	@mkdir -p $(@D)
	@$(CC) -std=c99 $(WARNINGS) $(CFLAGS) $(WATCHED) $(filter %.c,$^) -o $@ $(LINK)

$(OUT)/tests/abi-static: $(C_TESTS) $(WORK)/wraps.txt $(STATIC_PACKAGE) $(PACKAGE_FILES)
	@$(CC) -std=c99 $(WARNINGS) $(CFLAGS) $(OLD_GLIBC) $(WATCHED) $(filter %.c,$^) -o $@ -I$(OUT)/include $(OUT)/lib/libemgcore.a -ldl -lrt -lm -pthread

$(OUT)/tests/dlclose: tests/c/alone/dlclose.c $(LIBRARY)
	@$(CC) -std=c99 $(WARNINGS) $(CFLAGS) -I$(OUT)/include $< -o $@ -ldl

test: all $(OUT)/tests/abi $(OUT)/tests/abi-static $(OUT)/tests/dlclose $(OUT)/examples/fatigue $(OUT)/examples/motor_units
	@echo "Compiling the C# tests" >&2
	@dotnet build tests/EmgCore.Tests $(QUIET)
	@tests/run

WITH_PACKAGE := PYTHONDONTWRITEBYTECODE=1 PYTHONPATH=$(abspath build/python) $(PYTHON)
build/python: wheel
	@rm -rf $@ && $(PYTHON) -m pip install -q --no-index --no-deps --root-user-action ignore --target $@ build/dist/emgcore-$(VERSION)-*manylinux*_$(shell uname -m).whl

# The files against other readers, the Python package, and every package and example from outside the checkout.
test-python: every-path dist nuget build/python
	@$(WITH_PACKAGE) -m pytest -q -p no:cacheprovider --disable-warnings --tb=short tests/python

test-emulated: build/tests/abi $(COMMAND)
	@$(MAKE) --no-print-directory ARCH=arm64 PORTABLE=1 build/arm64/portable/tests/abi
	@tests/run-emulated

test-old-linux: dist
	@$(MAKE) --no-print-directory PORTABLE=1 build/portable/tests/abi build/portable/tests/abi-static
	@tests/run-old-linux

test-windows: every-path
	@$(MAKE) --no-print-directory OS=windows dist wheel build/windows/tests/abi.exe
	@tests/run-windows

FUZZ_SECONDS ?= 60
fuzz: all
	@tests/EmgCore.Fuzz/run $(FUZZ_SECONDS)

MEASURED := Hinich Lifelike Tests.Bursts Tests.Grids Tests.Heart Tests.Mains Tests.MotorUnits Tests.Quality Tests.Trends
accuracy:
	@dotnet test tests/EmgCore.Tests -c Release --logger 'console;verbosity=detailed' \
		--filter "$$(echo $(MEASURED:%=FullyQualifiedName~%) | tr ' ' '|')" \
		| grep -aE '^ measured:|^Test Run' | sort -u

# Minutes of training on simulated grids, against their truth. ONLY=lifelike chooses rows.
accuracy-units: build/python
	@$(WITH_PACKAGE) bench/motor_units/survey.py $(ONLY)

lint: lint-workflow
	dotnet tool restore
	dotnet csharpier check .
	dotnet format EmgCore.sln --verify-no-changes
	$(PYTHON) -m pyflakes bench docs fixtures native tests
	$(PYTHON) -m mypy --cache-dir build/mypy --ignore-missing-imports --disallow-untyped-defs --follow-imports silent bench docs fixtures native

lint-workflow:
	npm install --silent --no-audit --no-fund --ignore-scripts --prefix build/npm @action-validator/core@0.6.0 @action-validator/cli@0.6.0
	build/npm/node_modules/.bin/action-validator .github/workflows/ci.yml

format:
	dotnet tool restore
	dotnet csharpier format .

fixtures:
	$(PYTHON) fixtures/make_references.py
	$(PYTHON) fixtures/make_recordings.py

figures: all build/python
	$(WITH_PACKAGE) docs/make_figures.py

BENCH := bench/native/inputs.c bench/native/workload.h $(LIBRARY)
$(OUT)/bench/workloads $(OUT)/bench/peers: bench/native/main.c
$(OUT)/bench/peers: PEERS := -Wno-deprecated-declarations -lfftw3f -lliquid
$(OUT)/bench/%: bench/native/%.c $(BENCH)
	@mkdir -p $(@D)
	@$(CC) -std=c99 $(WARNINGS) $(CFLAGS) $(filter %.c,$^) -o $@ $(LINK) $(PEERS)

# ONLY=fft chooses rows. BEFORE=path/to/lib names another build's folder of libraries, for the rows that compare with one.
bench: all build/python $(OUT)/bench/workloads $(OUT)/bench/peers $(OUT)/bench/latency $(OUT)/bench/deadline
	@$(WITH_PACKAGE) bench/compare.py $(if $(BEFORE),--before $(BEFORE)) $(ONLY)
	@echo; $(OUT)/bench/latency
	@echo; $(OUT)/bench/deadline
	@echo; $(PYTHON) bench/commands.py $(ONLY)

bench-units: build/python $(OUT)/bench/motor_units
	@$(WITH_PACKAGE) bench/motor_units/speed.py

bench-files: all
	@$(PYTHON) bench/files.py
	@echo; $(PYTHON) bench/binary_files.py

# BEFORE=path/to/lib compares with another build in place of the baseline.
GATE = PYTHONDONTWRITEBYTECODE=1 $(PYTHON) bench/gate.py $(if $(BEFORE),--before $(BEFORE))
gate: library
	@$(GATE) --json build/gate/checkout.json --markdown build/gate/checkout.md

gate-dist: dist
	@rm -rf $(WORK)/$(DIST) && tar -xf build/dist/$(DIST).tar.gz -C $(WORK)
	@$(GATE) --library $(WORK)/$(DIST) --json build/gate/dist.json --markdown build/gate/dist.md

gate-renew: library
	@$(GATE) --renew

# The JIT's vectors are 256 bits wide unless it is asked for more.
JSON ?= build/benchmarks.json
BENCHMARKS := DOTNET_MaxVectorTBitWidth=512 dotnet run --project bench/EmgCore.Benchmarks -c Release --
bench-dotnet:
	@$(BENCHMARKS) --filter '*' --exporters json --artifacts build/benchmarkdotnet | grep -E '^(\||Global)'
	@cp build/benchmarkdotnet/results/*Kernels*.json $(JSON)

bench-compare:
	@$(BENCHMARKS) compare $(BEFORE) $(JSON)

version:
	@echo $(VERSION)

clean:
	rm -rf build
