# Links the compiled objects for Windows x64, on Linux. It needs Debian's gcc-mingw-w64-x86-64-posix, clang-16, lld-16,
# llvm-16 and zip, and nothing of Microsoft's SDK.
ifneq ($(ARCH),x64)
$(error Windows is built for x64 only; add ARCH=x64)
endif
CC := x86_64-w64-mingw32-gcc-posix
LLVM ?= 16
EXE := .exe
MINGW = $(dir $(shell $(CC) -print-file-name=dllcrt2.o))
GCC_LIBRARY = $(shell $(CC) -print-libgcc-file-name)
SYSTEM := advapi32 bcrypt crypt32 iphlpapi kernel32 mswsock ncrypt normaliz ntdll ole32 oleaut32 secur32 user32 version ws2_32
CLANG := clang-$(LLVM) --target=x86_64-w64-mingw32 -std=c11 $(WARNINGS) -O2 -D_UCRT -D__USE_MINGW_ANSI_STDIO=0

LINK := -I$(OUT)/include $(OUT)/lib/emgcore.lib -static -pthread -lpsapi
LIBRARY := $(OUT)/bin/emgcore.dll $(TUNED:%=$(OUT)/bin/cpu-paths/%/emgcore_simd.dll) $(PACKAGE_FILES)
COMMAND := $(OUT)/bin/emgcore.exe $(OUT)/bin/emgcore_cli.dll $(TUNED:%=$(OUT)/bin/cpu-paths/%/emgcore_cli.dll)
PLATFORM := native/platforms/windows.mk $(WORK)/windows_runtime.o $(WORK)/version.o $(WORK)/math.lib
LOADER := $(WORK)/loader.o $(WORK)/cpu_path.o

$(WORK)/%.o: native/platforms/%.c $(wildcard native/platforms/*.h) $(WORK)/managed.h
	@$(CLANG) -I$(WORK) -Inative/include -DLOADS_TUNED -c $< -o $@

# Windows' own mathematics, in place of mingw's slower ones.
MATH := acos acosf asin asinf asinh atan atan2 atan2f atanf atanh cbrt ceil ceilf cos cosf cosh exp expf floor floorf fma fmaf \
	fmod fmodf log log10 log10f log2 log2f logf modf modff pow powf sin sinf sinh sqrt tan tanf tanh
$(WORK)/math.lib: native/platforms/windows.mk
	@mkdir -p $(@D)
	@printf '%s\n' 'LIBRARY api-ms-win-crt-math-l1-1-0.dll' EXPORTS $(MATH) >$(@:.lib=.def)
	@llvm-dlltool-$(LLVM) -m i386:x86-64 -d $(@:.lib=.def) -l $@

$(WORK)/library.def: $(WORK)/managed-names.txt
	@(echo EXPORTS; cut -d' ' -f1 $<) >$@

$(WORK)/managed.obj: $(OBJECTS)/$(BASELINE)/EmgCore.Native.o $(WORK)/managed-names.txt
	@llvm-objcopy-$(LLVM) --redefine-syms=$(WORK)/managed-names.txt $< $@

LLD = lld-link-$(LLVM) /nologo /lldmingw /nodefaultlib /ignore:4099 /manifest:no /incremental:no /opt:ref /opt:icf \
	/alternatename:__image_base__=__ImageBase /alternatename:__chkstk=___chkstk_ms
C_RUNTIME = $(WORK)/math.lib $(addprefix $(MINGW),libmingw32.a libucrt.a libmingwex.a $(SYSTEM:%=lib%.a)) $(GCC_LIBRARY)

# $(call link_dll,COMPILED,INPUTS). Its symbols go under link/symbols; a debugger finds them once that tree is laid over
# the package.
SYMBOLS = $(@:$(OUT)/%.dll=$(WORK)/symbols/%.pdb)
define link_dll
@mkdir -p $(@D) $(OUT)/lib $(dir $(SYMBOLS))
@$(LLD) /dll /entry:DllMainCRTStartup /merge:.managedcode=.text /merge:hydrated=.bss /out:$@ /implib:$(WORK)/unused.lib \
	/debug /pdb:$(SYMBOLS) /pdbaltpath:%_PDB% \
	$(2) $$(cat $(1:.o=.runtime)) $(WORK)/windows_runtime.o $(MINGW)dllcrt2.o $(C_RUNTIME)
endef

VERSIONED := $(WORK)/version.o /export:emgcore_build_version
ENTRY := $(WORK)/managed.obj $(WORK)/entry.o $(LOADER)
$(OUT)/bin/emgcore.dll: $(ENTRY) $(WORK)/library.def $(PLATFORM)
	$(call link_dll,$(OBJECTS)/$(BASELINE)/EmgCore.Native.o,$(ENTRY) /def:$(WORK)/library.def /export:emg_best_cpu_path /implib:$(OUT)/lib/emgcore.lib)

$(OUT)/bin/cpu-paths/%/emgcore_simd.dll: $(OBJECTS)/%/EmgCore.Native.o $(WORK)/library.def $(PLATFORM)
	$(call link_dll,$<,$< $(VERSIONED) /def:$(WORK)/library.def)

$(OUT)/bin/emgcore_cli.dll: $(OBJECTS)/$(BASELINE)/EmgCore.Cli.o $(PLATFORM)
	$(call link_dll,$<,$< $(VERSIONED) /export:emgcore_main)

$(OUT)/bin/cpu-paths/%/emgcore_cli.dll: $(OBJECTS)/%/EmgCore.Cli.o $(PLATFORM)
	$(call link_dll,$<,$< $(VERSIONED) /export:emgcore_main)

$(OUT)/bin/emgcore.exe: $(WORK)/launcher.o $(LOADER) $(PLATFORM)
	@mkdir -p $(@D)
	@$(LLD) /entry:mainCRTStartup /subsystem:console /stack:8388608 /out:$@ $(WORK)/launcher.o $(LOADER) \
		$(MINGW)crt2u.o $(C_RUNTIME)

archive: package
	@rm -rf $(WORK)/$(DIST) build/dist/$(DIST)*.zip && mkdir -p $(WORK)/$(DIST) build/dist
	@cp -r LICENSE $(addprefix $(OUT)/,bin include lib share share/doc/emgcore/README.md) $(WORK)/$(DIST)
	cd $(WORK) && zip -qr $(abspath build/dist/$(DIST).zip) $(DIST)
	@rm -rf $(WORK)/$(DIST) && cp -r $(WORK)/symbols $(WORK)/$(DIST)
	cd $(WORK) && zip -qr $(abspath build/dist/$(DIST)-symbols.zip) $(DIST)
