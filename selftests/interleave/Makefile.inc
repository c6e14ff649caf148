# SPDX-License-Identifier: GPL-2.0

EXPLORER	:= $(BUILD)/interleave/interleave
EXPLORED	:= $(filter-out %/socket/security.c %/socket/signal.c %/link/station.c,\
			$(wildcard net/sna/*.c $(patsubst %,net/sna/%/*.c,socket conv session link wire)))
EXPLORER_OBJECTS := $(patsubst %.c,$(BUILD)/interleave/%.o,$(EXPLORED) \
			$(wildcard selftests/interleave/*.c selftests/interleave/kernel/*.c))
EMPTY_HEADERS	:= $(BUILD)/interleave/include

# Every header of the kernel's that the module includes, but those that are not only the kernel's
$(EMPTY_HEADERS): $(EXPLORED)
	mkdir -p $@/{asm,crypto,linux/sched,net/netns,trace}
	sed -nE 's|^#include <(.*)>|$@/\1|p' $^ net/sna/*.h net/sna/*/*.h | \
		grep -vE '/(sna|sna_netlink|types|kernel|string|ioctls|errno).h' | xargs touch $@
$(EMPTY_HEADERS): private SHELL := bash

$(EXPLORER_OBJECTS): $(BUILD)/interleave/%.o: %.c $(wildcard net/sna/*.h net/sna/*/*.h \
		selftests/interleave/*.h selftests/interleave/kernel/*.h) | $(EMPTY_HEADERS)
	$(COMPILE) -c -I$(EMPTY_HEADERS) -Iselftests/wire -Inet/sna -U_FORTIFY_SOURCE \
		-include selftests/interleave/kernel/core.h -ftrivial-auto-var-init=pattern \
		-fno-strict-aliasing -Werror -Wno-sign-compare -Wno-unused-value -Wno-pointer-sign

$(EXPLORER): $(EXPLORER_OBJECTS)
	$(CC) -o $@ $^

.PHONY: check-interleave
check-interleave:
	@$(MAKE) $(QUIETLY) $(EXPLORER)
	@selftests/interleave/run.sh $(EXPLORER) $(SEED) $(LONG)
