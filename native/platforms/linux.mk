# Links the compiled objects for Linux. With PORTABLE=1 they are linked against an old glibc, into a tree of their own.
TRIPLE := $(if $(filter x64,$(ARCH)),x86_64,aarch64)-linux-gnu
ifneq ($(ARCH),$(HOST))
TOOLS := $(TRIPLE)-
CC := $(TOOLS)gcc
endif
FETCHED_GLIBC := $(abspath build/glibc-2.31/$(ARCH))
ifdef PORTABLE
SYSROOT ?= $(FETCHED_GLIBC)
# With gcc, --sysroot alone changes nothing.
OLD_GLIBC := --sysroot=$(SYSROOT) -B$(SYSROOT)/usr/lib/$(TRIPLE) -L$(SYSROOT)/usr/lib/$(TRIPLE) -L$(SYSROOT)/lib/$(TRIPLE) \
	-isystem $(SYSROOT)/usr/include/$(TRIPLE) -isystem $(SYSROOT)/usr/include
OLD_MATH := $(foreach name,exp log log2 pow expf logf log2f powf,-Wl,--wrap=$(name)) native/platforms/old_glibc.c
endif

LINK := $(OLD_GLIBC) -I$(OUT)/include -L$(OUT)/lib -lemgcore -lm -pthread -Wl,-rpath,'$$ORIGIN/../lib'
STATIC := $(OUT)/lib/libemgcore.a $(TUNED:%=$(OUT)/lib/libemgcore-%.a)
LIBRARY := $(OUT)/lib/libemgcore.so $(TUNED:%=$(OUT)/lib/glibc-hwcaps/%/libemgcore_simd.so) $(PACKAGE_FILES)
COMMAND := $(OUT)/bin/emgcore $(OUT)/lib/emgcore/libemgcore_cli.so $(TUNED:%=$(OUT)/lib/emgcore/glibc-hwcaps/%/libemgcore_cli.so)
STATIC_PACKAGE := $(STATIC) $(OUT)/lib/pkgconfig/emgcore-static.pc
PLATFORM := $(wildcard $(addprefix native/platforms/,linux.mk *.[ch] *.map *.ld)) $(WORK)/managed.h | $(SYSROOT)
COMPILE_C = $(CC) -std=c99 $(WARNINGS) $(CFLAGS) $(OLD_GLIBC) -g -fPIC -I$(WORK) -Inative/include
LOADER := native/platforms/loader.c native/platforms/cpu_path.c
FOR_HOSTS := native/platforms/fork.c native/platforms/sanitizer.c
WRAP_MALLOC := --wrap=malloc --wrap=calloc --wrap=realloc
ENTRY := native/platforms/entry.c $(LOADER) $(FOR_HOSTS)

$(FETCHED_GLIBC):
	@native/platforms/fetch-old-glibc $(ARCH) $@

# $(call link_shared,SONAME,EXPORTS,COMPILED,INPUTS). The runtime cannot be unloaded. A copy with symbols stays under
# link/symbols; a debugger finds it once that tree is laid over the package.
SYMBOLS = $(@D:$(OUT)/%=$(WORK)/symbols/%)/.debug/$(@F).debug
define link_shared
@mkdir -p $(@D) $(dir $(SYMBOLS))
@$(COMPILE_C) -shared $(4) $(OLD_MATH) $$(cat $(3:.o=.runtime)) \
	-ldl -lrt -lm -pthread -Wl,-soname,$(1),--version-script=native/platforms/$(2),--gc-sections,--discard-all \
	-Wl,--as-needed,--build-id,--eh-frame-hdr,--no-undefined,-z,relro,-z,now,-z,nodelete,-z,noexecstack -o $(SYMBOLS)
@$(TOOLS)objcopy --strip-unneeded --add-gnu-debuglink=$(SYMBOLS) $(SYMBOLS) $@.new && mv $@.new $@
endef

$(OBJECTS)/%/runtime-checked: $(OBJECTS)/%/EmgCore.Native.o native/platforms/check-runtime native/platforms/fork.c
	@NM=$(TOOLS)nm native/platforms/check-runtime $(<:.o=.runtime) && touch $@

$(WORK)/%/managed.o: $(OBJECTS)/%/EmgCore.Native.o $(OBJECTS)/%/runtime-checked $(WORK)/managed-names.txt
	@mkdir -p $(@D) && $(TOOLS)objcopy --redefine-syms=$(WORK)/managed-names.txt $< $@

$(OUT)/lib/libemgcore.so.$(VERSION): $(WORK)/$(BASELINE)/managed.o $(PLATFORM)
	$(call link_shared,libemgcore.so.0,library.map,$(OBJECTS)/$(BASELINE)/EmgCore.Native.o,$< -DLOADS_TUNED $(ENTRY) $(WRAP_MALLOC:%=-Wl,%))

$(OUT)/lib/libemgcore.so: $(OUT)/lib/libemgcore.so.$(VERSION)
	@ln -sf libemgcore.so.$(VERSION) $@.0
	@ln -sf libemgcore.so.0 $@

$(OUT)/lib/glibc-hwcaps/%/libemgcore_simd.so: $(OBJECTS)/%/EmgCore.Native.o $(OBJECTS)/%/runtime-checked $(PLATFORM)
	$(call link_shared,libemgcore_simd.so,library.map,$<,$< native/platforms/version.c $(FOR_HOSTS) $(WRAP_MALLOC:%=-Wl,%))

$(OUT)/lib/emgcore/libemgcore_cli.so: $(OBJECTS)/$(BASELINE)/EmgCore.Cli.o $(PLATFORM)
	$(call link_shared,libemgcore_cli.so,command.map,$<,$< native/platforms/version.c)

$(OUT)/lib/emgcore/glibc-hwcaps/%/libemgcore_cli.so: $(OBJECTS)/%/EmgCore.Cli.o $(PLATFORM)
	$(call link_shared,libemgcore_cli.so,command.map,$<,$< native/platforms/version.c)

command-for-$(BASELINE): $(OUT)/lib/emgcore/libemgcore_cli.so ;
command-for-%: $(OUT)/lib/emgcore/glibc-hwcaps/%/libemgcore_cli.so ;

$(OUT)/bin/emgcore: $(PLATFORM)
	@mkdir -p $(@D)
	@$(COMPILE_C) native/platforms/launcher.c $(LOADER) -o $@ -ldl

$(WORK)/entry.o: $(PLATFORM)
	@$(COMPILE_C) -r -nostdlib $(ENTRY) native/platforms/static_link.c -o $@

# $(call link_static,CPU_PATH). One object holds a path's code and as much of the runtime as it uses, and only the
# library's own names stay visible. Its symbols stay, and its source lines do not.
define link_static
@mkdir -p $(@D)
@$(TOOLS)ld -r -S --force-group-allocation -z noexecstack -T native/platforms/static.ld --gc-sections -u emg_version $(WRAP_MALLOC) \
	$< $(WORK)/entry.o $$(cat $(OBJECTS)/$(1)/EmgCore.Native.runtime) -o $(WORK)/emgcore.o
@$(TOOLS)objcopy -w --keep-global-symbol='emg_*' $(WORK)/emgcore.o
@rm -f $@ && $(TOOLS)ar rcs $@ $(WORK)/emgcore.o
endef

$(OUT)/lib/libemgcore.a: $(WORK)/$(BASELINE)/managed.o $(WORK)/entry.o
	$(call link_static,$(BASELINE))

$(OUT)/lib/libemgcore-%.a: $(WORK)/%/managed.o $(WORK)/entry.o
	$(call link_static,$*)

TAR := tar -cz --owner=0 --group=0 --transform 's,^,$(DIST)/,S'
archive: package
	@mkdir -p build/dist
	$(TAR) -f build/dist/$(DIST).tar.gz -C $(OUT) bin include lib share -C share/doc/emgcore LICENSE README.md
	$(TAR) -f build/dist/$(DIST)-symbols.tar.gz -C $(WORK)/symbols lib
