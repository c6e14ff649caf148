# SPDX-License-Identifier: GPL-2.0

KDIR		?= /lib/modules/$(shell uname -r)/build
BUILD		?= build
KERNELS		?= 6.12 6.1
KERNEL		?= 6.12
SEED		?= 1

release		= $(shell cut -s -d'"' -f2 $(KDIR)/include/generated/utsrelease.h 2>/dev/null)
VM		:= selftests/vm
QUIETLY		= --no-print-directory -s $(if $(filter -j%,$(MAKEFLAGS)),,-j$(shell nproc))

.PHONY: all module demo shell lint docs clean help
.PHONY: check check-links check-recovery check-debug check-install check-packages
.PHONY: check-charges check-faults check-storm
.DELETE_ON_ERROR:

all: module tools

include tools/Makefile.inc
include selftests/Makefile.inc $(wildcard selftests/*/Makefile.inc)

# $(call kbuild,KDIR,FOLDER,ARGUMENTS)
# Kbuild writes beside the sources, so each kernel gets a tree of links to them.
kbuild = mkdir -p $(2) && \
	 cp -rsf "$(CURDIR)"/Kbuild "$(CURDIR)"/net "$(CURDIR)"/include $(2) && \
	 $(MAKE) -C $(1) M="$(abspath $(2))" $(3) modules

module:
	@test -n "$(release)" || { echo "No kernel headers in $(KDIR). Install them, name them" \
		"with KDIR=, or try 'make demo', which needs none." >&2; exit 1; }
	+@$(call kbuild,$(KDIR),$(BUILD)/$(release))

# KERNEL+VARIANT is that kernel, with modules built with $(VARIANT_FLAGS).
guest-%:
	+@kernel=$$($(VM)/kernel.sh $*) && \
	$(call kbuild,$$kernel/build,$(BUILD)/$@/module,W=1 KCFLAGS=-Werror \
		CONFIG_DEBUG_INFO_BTF_MODULES= $($(word 2,$(subst +, ,$*))_FLAGS))

demo:
	@$(VM)/packages.sh demo
	@$(MAKE) $(QUIETLY) guest-$(KERNEL) tools
	@$(VM)/boot.sh $(KERNEL) $(BUILD) \
		'tools/demo/demo.sh "$$BUILD/demo" /usr/share/common-licenses/GPL-3'

check:
	@$(VM)/packages.sh demo check $(if $(filter debug%,$(KERNELS)),debug)
	@$(MAKE) $(QUIETLY) $(addprefix guest-,$(KERNELS)) tools selftests
	@SEED=$(SEED) selftests/check.sh $(BUILD) "$(KERNELS)" $(T)

check-links:
	@GUEST_SECONDS=3600 $(MAKE) --no-print-directory check KERNELS=$(KERNEL) \
		T="link nodes field crowd script:silence \
		   $(foreach wire,veth netem,end@$(wire) death@$(wire)) \
		   syncpt@netem duplex@netem extender \
		   $(addsuffix @ee,nodes limits end@veth death@veth) \
		   $(if $(LONG),end@wan death@wan,death:in_each_state@wan) \
		   $(addsuffix @pcap,aping cpic death end listen plain socket verbs)"

check-charges:
	@GUEST_CMDLINE=cgroup.memory=nosocket $(MAKE) --no-print-directory check KERNELS=$(KERNEL) \
		T="limits neighbours"

check-recovery:
	@GUEST_SECONDS=7200 $(MAKE) --no-print-directory check KERNELS=$(KERNEL) T=recovery@sweep

check-debug:
	@GUEST_SECONDS=3600 $(MAKE) --no-print-directory check KERNELS=debug+gcov

check-faults check-storm:
	@GUEST_SECONDS=7200 $(MAKE) --no-print-directory check KERNELS=debug \
		T=$(@:check-%=%)$(if $(LONG),@sweep)

check-install:
	@$(VM)/packages.sh demo install
	@selftests/install.sh

check-packages:
	@$(VM)/packages.sh demo packages
	@selftests/packages.sh $(BUILD)

shell:
	@$(VM)/packages.sh demo check $(if $(filter debug%,$(KERNEL)),debug)
	@$(MAKE) $(QUIETLY) guest-$(KERNEL) tools selftests
	@$(VM)/boot.sh $(KERNEL) $(BUILD)

lint:
	@$(VM)/packages.sh demo check lint
	@selftests/lint.sh $(BUILD)

docs:
	/usr/bin/python3 -m sphinx -q -W -b html Documentation $(BUILD)/html

clean:
	rm -rf $(BUILD)

help:
	@echo 'On this machine:'
	@echo '  all             the modules, for the running kernel or KDIR=, and the tools'
	@echo '  tools           only the libraries, sna, snad, aping and the examples'
	@echo '  bank            the example that needs Berkeley DB'
	@echo '  install         takes DESTDIR=, prefix= and the usual folders, as does uninstall'
	@echo '  install-tools   the same without the modules'
	@echo '  deb             Debian packages, in $(BUILD)/deb'
	@echo '  docs            the manual, in $(BUILD)/html'
	@echo '  clean           remove $(BUILD)/'
	@echo 'On Debian 12; these install the packages that they need, and load modules only in guests:'
	@echo '  demo            watch conversations end in each way'
	@echo '  check           run the tests on stock kernels (KERNELS="$(KERNELS)")'
	@echo '                  T=end runs one program, T=end:NAME one test of it'
	@echo '  check-abi       fail if a stable interface has changed; update-abi promises additions'
	@echo '  check-links     the slow tests between two nodes, also with loss and delay (LONG=1: more)'
	@echo '  check-charges   the tests of limits and neighbours, under cgroup.memory=nosocket'
	@echo '  check-recovery  kill each program and snad, and cut each link, at each step of a commit'
	@echo '  check-debug     run those of check under KASAN, UBSAN, lockdep and kmemleak'
	@echo '  coverage        how many lines of the modules ran in the latest check-debug'
	@echo '  check-install   install from a clone of what is committed, and build against that'
	@echo '  check-packages  install, boot and purge the packages on a clean root (needs root)'
	@echo '  shell           a shell with the module loaded (KERNEL=6.12, 6.1 or debug)'
	@echo '  lint            checkpatch, sparse, shellcheck, flake8, mypy and the manual'
	@echo '  bench           measure AF_SNA beside AF_UNIX and TCP'
	@echo '  profile         the instructions of each function, for PARTS="$(PARTS)"'
	@echo 'Hunts for faults; these are short unless LONG=1, and take SEED=:'
	@echo '  check-interleave  every order of verbs, frames, deaths and lost links'
	@echo '  check-fuzz        FUZZERS="$(FUZZERS)"'
	@echo '  check-faults      fail each allocation in turn'
	@echo '  check-storm       kill programs, and remove links, namespaces and modules under load'
	@echo '  check-planted     plant bugs, which the tests must find'
