# gsis-study, gsis-plot and the drivers of make reproduce, bench, campaign and ablation: a launcher each.

PREFIX ?= /usr/local
SCRIPTS := $(BUILD)/gsis-study $(BUILD)/gsis-plot
# The drivers are for developers and read the source tree, so they are not installed.
DRIVERS := $(BUILD)/gsis-reproduce $(BUILD)/gsis-bench $(BUILD)/gsis-campaign $(BUILD)/gsis-ablation
SCRIPT_MODULES := $(patsubst src/app/%,%,$(wildcard $(addprefix src/app/gsis_tools/,*.py study/*.py plot/*.py)))
.PHONY: install-scripts reproduce bench campaign ablation

all: $(SCRIPTS) $(DRIVERS) $(BUILD)/gsis-particles

$(BUILD)/gsis-particles: $(patsubst %.c,$(BUILD)/obj/%.o,$(wildcard src/drivers/particles/*.c))
	@$(PETSC_CC) $(BUILD_FLAGS) -Wl,--as-needed $^ -lm -o $@

# With -I, Python takes no modules from PYTHONPATH or the user's site folder, which may hold other versions.
$(SCRIPTS) $(DRIVERS): $(BUILD)/gsis-%: src/app/launcher.py src/app/scripts.mk $(BUILD)/config.mk | $(BUILD)/python
	@sed -e '1s|.*|#!$(shell command -v $(PYTHON) || echo $(PYTHON)) -I|' -e 's|@TOOL@|$*|' $< >$@ && chmod +x $@

$(BUILD)/python: $(BUILD)/config.mk FORCE
	@[ '$@' -ef src/app ] || ln -sfn '$(CURDIR)/src/app' $@

install-scripts: $(SCRIPTS)
	@install -D -m 755 -t '$(DESTDIR)$(PREFIX)/bin' $(SCRIPTS)
	@for module in $(SCRIPT_MODULES); do \
	  install -D -m 644 src/app/$$module '$(DESTDIR)$(PREFIX)/share/gsis/python/'$$module || exit; done

valued = $(if $($(1)),-$(2) '$($(1))')
DRIVER_OPTIONS = $(call valued,RANKS,ranks) $(call valued,SMALL,small) $(OPTIONS)

reproduce: all
	@$(call need,scripts)
	@$(BUILD)/gsis-reproduce $(call valued,TABLE,table) $(call valued,KEEP,keep) $(DRIVER_OPTIONS)

# Times depend on the machine, so a missed target is shown but is no error.
bench: all | $(filter reproduce campaign test run lint,$(MAKECMDGOALS))
	@$(call need,scripts)
	@$(BUILD)/gsis-bench $(call valued,PART,part) $(call valued,AGAINST,against) $(call valued,ROW,row) \
	  $(call valued,REPEATS,repeats) $(call valued,LIMIT,limit) $(DRIVER_OPTIONS) || [ $$? = 2 ]

# Its runs have a time limit, so it waits for other goals.
campaign: all | $(filter reproduce test run lint,$(MAKECMDGOALS))
	@$(call need,scripts)
	@$(BUILD)/gsis-campaign $(call valued,SEED,random_seed) $(call valued,COUNT,count) $(call valued,SECONDS,seconds) \
	  $(call valued,RUN,run) $(OPTIONS)

ablation: $(BUILD)/gsis-ablation
	@$(call need,scripts)
	@$(BUILD)/gsis-ablation $(call valued,ONLY,only) $(call valued,SEED,random_seed) $(call valued,COUNT,count) \
	  $(call valued,SECONDS,seconds) $(call valued,RUN,run)
