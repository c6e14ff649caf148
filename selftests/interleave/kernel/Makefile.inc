# SPDX-License-Identifier: GPL-2.0
# How the module is compiled for user space. The explorer and the fuzzers both include this.
ifndef SHIMS

SHIMS		:= $(wildcard selftests/interleave/kernel/*.c)
SHIMMED		:= $(filter-out %/socket/signal.c %/link/station.c \
			$(patsubst %,\%/wire/%.c,fid5 ldlc llc nlp route),\
			$(wildcard net/sna/*.c $(patsubst %,net/sna/%/*.c,socket conv session link wire)))
SHIMMED_HEADERS	:= $(wildcard net/sna/*.h net/sna/*/*.h include/uapi/linux/*.h \
			selftests/interleave/kernel/*.h)
EMPTY_HEADERS	:= $(BUILD)/interleave/include
SHIMMED_FLAGS	:= -I$(EMPTY_HEADERS) -Iselftests/wire -Inet/sna -U_FORTIFY_SOURCE \
		   -include selftests/interleave/kernel/core.h -ftrivial-auto-var-init=pattern \
		   -fno-strict-aliasing -Werror -Wno-sign-compare -Wno-unused-value -Wno-pointer-sign

# Every header of the kernel's that the module includes, but those that are not only the kernel's
$(EMPTY_HEADERS): $(SHIMMED)
	mkdir -p $@/{asm,crypto,linux/sched,net/netns,trace}
	sed -nE 's|^#include <(.*)>|$@/\1|p' $^ net/sna/*.h net/sna/*/*.h | \
		grep -vE '/(sna|sna_netlink|types|kernel|string|ioctls|errno).h' | xargs touch $@
$(EMPTY_HEADERS): private SHELL := bash

endif
