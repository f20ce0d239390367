# gsis-study and gsis-plot: one launcher each, and the Python package that they share.

PREFIX ?= /usr/local
SCRIPTS := $(BUILD)/gsis-study $(BUILD)/gsis-plot
SCRIPT_MODULES := $(patsubst src/app/%,%,$(wildcard src/app/gsis_tools/*.py src/app/gsis_tools/*/*.py))
.PHONY: install-scripts

all: $(SCRIPTS)

$(SCRIPTS): $(BUILD)/gsis-%: src/app/launcher.py $(BUILD)/config.mk | $(BUILD)/python
	@sed -e '1s|.*|#!$(shell command -v $(PYTHON) || echo $(PYTHON))|' -e 's|@TOOL@|$*|' $< >$@ && chmod +x $@

$(BUILD)/python: $(BUILD)/config.mk FORCE
	@[ '$@' -ef src/app ] || ln -sfn '$(CURDIR)/src/app' $@

install-scripts: $(SCRIPTS)
	@install -D -m 755 -t '$(DESTDIR)$(PREFIX)/bin' $(SCRIPTS)
	@for module in $(SCRIPT_MODULES); do \
	  install -D -m 644 src/app/$$module '$(DESTDIR)$(PREFIX)/share/gsis/python/'$$module || exit; done
