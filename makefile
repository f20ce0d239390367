# Targets: all (default), run, test, lint, format, bench, reproduce, campaign, ablation, install, dist, sanitize, fuzz, clean.
# Variables: DEPENDENCIES=conda|apt-mpich|apt-openmpi, PETSC_DIR and PETSC_ARCH (your own PETSc), PORTABLE=1,
# INSTALL_PACKAGES=no, BUILD, CFLAGS, PREFIX, DESTDIR, TESTS (files to test) and PYTEST_FLAGS. See docs/install.md.

BUILD ?= build
PYTHON ?= $(or $(FOUND_PYTHON),/usr/bin/python3)
CFLAGS ?= -O3 -g
ARCH_FLAGS ?= $(if $(PORTABLE),,-march=native)
export DEPENDENCIES PETSC_DIR PETSC_ARCH INSTALL_PACKAGES
MAKEFLAGS += -j$(shell nproc) --no-print-directory
.DELETE_ON_ERROR:
.SECONDARY:
.PHONY: all run test unit lint format clean FORCE

need = $(if $(filter no,$(INSTALL_PACKAGES)),true,PYTHON='$(PYTHON)' src/setup/packages.sh $(1))

LIBRARY_SOURCES := $(filter-out src/app/% src/drivers/%,$(wildcard src/*/*.c src/*/*/*.c))
LIBRARY_OBJECTS := $(LIBRARY_SOURCES:%.c=$(BUILD)/obj/%.o)
PROGRAMS := $(patsubst src/app/%.c,$(BUILD)/%,$(wildcard src/app/*.c))
UNIT_TESTS := $(patsubst tests/unit/%.c,$(BUILD)/unit/%,$(wildcard tests/unit/*.c))
PRELOADS := $(patsubst tests/preload/%.c,$(BUILD)/%.so,$(wildcard tests/preload/*.c))
C_FILES := $(wildcard include/*.h src/*/*.[ch] src/*/*/*.[ch] tests/*/*.[ch])

all: $(PROGRAMS) $(BUILD)/mpiexec $(BUILD)/gmsh

# --- Configuration: redone on every call, and rewritten only when it changes ---

ifeq ($(filter clean dist format,$(MAKECMDGOALS)),)
include $(BUILD)/config.mk
-include $(wildcard $(BUILD)/obj/*/*/*.d $(BUILD)/obj/*/*/*/*.d)
endif

# A plain "make install" installs what was last built, even under sudo, whose environment and home folder differ.
AS_BUILT := $(and $(filter install,$(MAKECMDGOALS)),$(if $(DEPENDENCIES)$(PETSC_DIR)$(PORTABLE),,yes))

$(BUILD)/config.mk: $(if $(MAKE_RESTARTS)$(AS_BUILT),,FORCE)
	@mkdir -p $(@D)
	@src/setup/configure.sh '$(ARCH_FLAGS)' '$(CFLAGS)' >$@.new
	@printf '%s\n' 'BUILD_FLAGS := $(CFLAGS)' 'TARGET_FLAGS := $(ARCH_FLAGS)' '# $(CURDIR)' >>$@.new
	@if cmp -s $@.new $@; then rm $@.new; else mv $@.new $@; fi

WARNINGS := -Wall -Wextra -Wshadow -Wno-psabi
INCLUDES = -Iinclude -Isrc $(patsubst -I%,-isystem %,$(filter-out -I/usr/include,$(PETSC_INCLUDES)))
COMPILE = $(PETSC_CC) -std=gnu11 -fPIC -fno-semantic-interposition -fno-math-errno $(TARGET_FLAGS) $(WARNINGS) $(INCLUDES)
# METIS comes first, or its calls would bind to the copy in PETSc's ParMETIS, which is not free.
LIBS = -lmetis $(PETSC_LIBS) -lgmsh -lyaml -ludunits2 -lmuparser -lm

# --- Build ---

$(BUILD)/obj/%.o: %.c $(BUILD)/config.mk
	@mkdir -p $(@D)
	@echo "CC $<"
	@$(COMPILE) $(BUILD_FLAGS) -MMD -MP -c $< -o $@

# The programs find the shipped files where an installation has them.
$(BUILD)/share/gsis/linked: $(BUILD)/config.mk
	@mkdir -p $(@D) && ln -sfn '$(CURDIR)/cases' '$(CURDIR)/meshes' $(@D)/ && touch $@

$(BUILD)/libgsis.a: $(LIBRARY_OBJECTS) | $(BUILD)/share/gsis/linked
	@rm -f $@ && $(AR) rcs $@ $^

$(PROGRAMS): $(BUILD)/%: $(BUILD)/obj/src/app/%.o $(BUILD)/libgsis.a
	@$(PETSC_CC) $(BUILD_FLAGS) $^ $(call find_petsc,../lib/) $(LIBS) -o $@

$(BUILD)/unit/%: $(BUILD)/obj/tests/unit/%.o $(BUILD)/libgsis.a
	@mkdir -p $(@D)
	@$(PETSC_CC) $(BUILD_FLAGS) $^ $(LIBS) -o $@

$(BUILD)/mpiexec: $(BUILD)/config.mk
	@printf '#!/bin/sh\nexec %s "$$@"\n' '$(PETSC_MPIEXEC)' >$@ && chmod +x $@

# Gmsh's own program turns the scripts of the tutorial and the tests into CAD files. conda keeps it beside Python.
$(BUILD)/gmsh: $(BUILD)/config.mk
	@printf '#!/bin/sh\nexec %s "$$@"\n' '$(or $(wildcard $(dir $(PYTHON))gmsh),gmsh)' >$@ && chmod +x $@

clean:
	rm -rf $(BUILD)

# --- Use ---

include src/app/scripts.mk
include src/boundary/types.mk
include src/setup/install.mk
include src/setup/checks.mk

run: all
	@$(call need,scripts gmsh)
	$(BUILD)/gsis -case channel
	$(BUILD)/gsis-plot output/channel -kind contours

unit: $(UNIT_TESTS)

$(PRELOADS): $(BUILD)/%.so: tests/preload/%.c $(BUILD)/config.mk
	@$(PETSC_CC) -D_GNU_SOURCE -O2 -fPIC -shared -Wl,--as-needed $< -ldl -o $@

test: all unit $(PRELOADS)
	@$(call need,scripts test gmsh)
	@GSIS_BUILD=$(abspath $(BUILD)) $(PYTHON) -m pytest -q -p no:cacheprovider -n auto --maxprocesses 8 -m "not long" \
	  $(or $(TESTS),tests) $(PYTEST_FLAGS)

# --- Lint ---

# A folder of links to the linters, in the versions that judge this code.
LINTERS := $(BUILD)/lint/tools

$(LINTERS): FORCE
	@src/setup/linters.sh $@

$(BUILD)/lint/tests/preload/%.ok: INCLUDES += -D_GNU_SOURCE

# clang-tidy gets the compiler's C library and MPI; conda-forge's would take a C library of its own.
$(BUILD)/lint/%.ok: %.c $(filter %.h,$(C_FILES)) .clang-tidy $(BUILD)/config.mk | $(LINTERS)
	@mkdir -p $(@D)
	@echo "LINT $<"
	@$(COMPILE) -O1 -Werror -c $< -o /dev/null
	@$(LINTERS)/clang-tidy --quiet $< -- -std=gnu11 $(INCLUDES) \
	  --sysroot=$(or $(shell $(PETSC_CC) -print-sysroot 2>/dev/null),/) \
	  $(patsubst -I%,-isystem %,$(filter -I%,$(shell $(PETSC_CC) -show 2>/dev/null))) 2>$@.log || { cat $@.log; false; }
	@touch $@

lint: $(patsubst %.c,$(BUILD)/lint/%.ok,$(filter %.c,$(C_FILES))) | $(LINTERS)
	$(PYTHON) src/drivers/layers.py src
	@$(LINTERS)/clang-format --dry-run --Werror $(C_FILES)
	$(LINTERS)/shellcheck .ci/run src/*/*.sh
	$(LINTERS)/flake8 src tests
	$(LINTERS)/mypy --strict --ignore-missing-imports --cache-dir $(BUILD)/mypy src/app/*.py src/*/gsis_* src/drivers/*.py

format: | $(LINTERS)
	@$(LINTERS)/clang-format -i $(C_FILES)
