# make fills build/bin, build/lib and build/include like an install prefix. It needs the .NET 10 SDK, gcc and make.
.DELETE_ON_ERROR:
.NOTPARALLEL:
.SECONDARY:

VERSION := $(shell sed -n 's:.*<Version>\(.*\)</Version>.*:\1:p' Directory.Build.props)
ARCH ?= $(if $(filter aarch64,$(shell uname -m)),arm64,x64)
OUT ?= build
# Debian's Python packages belong to the system interpreter, which may not be the first on PATH.
PYTHON ?= $(firstword $(wildcard /usr/bin/python3) python3)
CFLAGS ?= -O2
WARNINGS := -Wall -Wextra -Werror -pedantic
LINK := -I$(OUT)/include -L$(OUT)/lib -lemgcore -lm -pthread -Wl,-rpath,'$$ORIGIN/../lib'
QUIET := -c Release -v quiet --nologo -tl:off -clp:NoSummary

BASELINE := $(if $(filter x64,$(ARCH)),x86-64,arm64)
TUNED := $(if $(filter x64,$(ARCH)),x86-64-v3 x86-64-v4)
sources = $(shell find $(1) -type f) $(wildcard Directory.*.props) native/Aot.props
LIBRARY := $(OUT)/lib/libemgcore.so $(TUNED:%=$(OUT)/lib/glibc-hwcaps/%/libemgcore_simd.so) $(OUT)/include/emgcore.h
COMMAND := $(OUT)/bin/emgcore $(TUNED:%=$(OUT)/lib/emgcore/glibc-hwcaps/%/libemgcore_cli.so)

.PHONY: all library demo test test-python accuracy lint fixtures bench gate gate-renew bench-dotnet bench-compare clean
all: library $(COMMAND)
library: $(LIBRARY)

build/publish/%/EmgCore.Native.so: $(call sources,src/EmgCore native/EmgCore.Native)
	@echo "Compiling the library for $*" >&2
	@dotnet publish native/EmgCore.Native $(QUIET) -r linux-$(ARCH) -p:CpuPath=$* $(CROSS) -o $(@D) >&2
	@touch $@

$(OUT)/lib/libemgcore.so: build/publish/$(BASELINE)/EmgCore.Native.so
	@install -D $< $@.$(VERSION)
	@ln -sf libemgcore.so.$(VERSION) $@.0
	@ln -sf libemgcore.so.0 $@

$(OUT)/lib/glibc-hwcaps/%/libemgcore_simd.so: build/publish/%/EmgCore.Native.so
	@install -D $< $@

build/publish/%/EmgCore.Cli.so: $(call sources,src)
	@echo "Compiling the command for $*" >&2
	@dotnet publish src/EmgCore.Cli $(QUIET) -r linux-$(ARCH) -p:CpuPath=$* $(CROSS) -o $(@D) >&2
	@touch $@

$(OUT)/lib/emgcore/libemgcore_cli.so: build/publish/$(BASELINE)/EmgCore.Cli.so
	@install -D $< $@

$(OUT)/lib/emgcore/glibc-hwcaps/%/libemgcore_cli.so: build/publish/%/EmgCore.Cli.so
	@install -D $< $@

$(OUT)/bin/emgcore: src/EmgCore.Cli/launcher.c $(OUT)/lib/emgcore/libemgcore_cli.so
	@mkdir -p $(@D)
	@$(CC) -std=c99 $(WARNINGS) $(CFLAGS) $^ -o $@ -Wl,-rpath,'$$ORIGIN/../lib/emgcore'

$(OUT)/include/%: native/include/%
	@install -D -m 644 $< $@

$(OUT)/examples/%: native/examples/%.c $(LIBRARY)
	@mkdir -p $(@D)
	@$(CC) -std=c99 $(WARNINGS) $(CFLAGS) $< -o $@ $(LINK)

demo: $(OUT)/examples/fatigue
	@$< $(FILE) $(RATE)

$(OUT)/tests/abi: $(wildcard tests/c/*.[ch]) $(LIBRARY)
	@mkdir -p $(@D)
	@$(CC) -std=c99 $(WARNINGS) $(CFLAGS) $(filter %.c,$^) -o $@ $(LINK) -ldl

test: all $(OUT)/tests/abi $(OUT)/examples/fatigue
	@dotnet build tests/EmgCore.Tests $(QUIET)
	@tests/run

test-python: all
	@$(PYTHON) -m pytest -q -p no:cacheprovider tests/python

accuracy:
	@dotnet test tests/EmgCore.Tests -c Release --logger 'console;verbosity=detailed' \
		--filter 'FullyQualifiedName~Hinich|FullyQualifiedName~Mains|FullyQualifiedName~BurstTests|FullyQualifiedName~Grids' \
		| grep -aE '^ measured:|^Test Run' | sort -u

lint:
	dotnet format EmgCore.sln --verify-no-changes
	$(PYTHON) -m pyflakes bench fixtures tests
	$(PYTHON) -m mypy --cache-dir build/mypy --ignore-missing-imports --disallow-untyped-defs bench fixtures

fixtures:
	$(PYTHON) fixtures/make_references.py

BENCH := bench/native/inputs.c bench/native/workload.h $(LIBRARY)
$(OUT)/bench/workloads $(OUT)/bench/peers: bench/native/main.c
$(OUT)/bench/peers: PEERS := -Wno-deprecated-declarations -march=native -ffp-contract=fast -lfftw3f -lliquid
$(OUT)/bench/%: bench/native/%.c $(BENCH)
	@mkdir -p $(@D)
	@$(CC) -std=c99 $(WARNINGS) $(CFLAGS) $(filter %.c,$^) -o $@ $(LINK) $(PEERS)

bench: all $(OUT)/bench/workloads $(OUT)/bench/peers $(OUT)/bench/latency
	@dotnet build bench/EmgCore.Benchmarks $(QUIET) >&2
	@$(PYTHON) bench/compare.py $(ONLY)
	@echo; $(OUT)/bench/latency
	@echo; $(PYTHON) bench/commands.py $(ONLY)

gate: $(OUT)/bench/workloads
	@$(PYTHON) bench/gate.py

gate-renew: $(OUT)/bench/workloads
	@$(PYTHON) bench/gate.py --renew

# The JIT's vectors are 256 bits wide unless it is asked for more.
JSON ?= build/benchmarks.json
BENCHMARKS := DOTNET_MaxVectorTBitWidth=512 dotnet run --project bench/EmgCore.Benchmarks -c Release --
bench-dotnet:
	@$(BENCHMARKS) --filter '*' --exporters json --artifacts build/benchmarkdotnet | grep -E '^(\||Global)'
	@cp build/benchmarkdotnet/results/*Kernels*.json $(JSON)

bench-compare:
	@$(BENCHMARKS) compare $(BEFORE) $(JSON)

clean:
	rm -rf build
