# SPDX-License-Identifier: GPL-2.0

include selftests/interleave/kernel/Makefile.inc

EXPLORER	:= $(BUILD)/interleave/interleave
EXPLORER_OBJECTS := $(patsubst %.c,$(BUILD)/interleave/%.o,$(SHIMMED) \
			$(wildcard selftests/interleave/*.c) $(SHIMS))

$(EXPLORER_OBJECTS): $(BUILD)/interleave/%.o: %.c $(SHIMMED_HEADERS) \
		$(wildcard selftests/interleave/*.h) | $(EMPTY_HEADERS)
	$(COMPILE) -c $(SHIMMED_FLAGS)

$(EXPLORER): $(EXPLORER_OBJECTS)
	$(CC) -o $@ $^

.PHONY: check-interleave
check-interleave:
	@$(MAKE) $(QUIETLY) $(EXPLORER)
	@selftests/interleave/run.sh $(EXPLORER) $(SEED) $(LONG)
