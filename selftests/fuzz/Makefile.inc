# SPDX-License-Identifier: GPL-2.0

FUZZ_DIR	:= $(BUILD)/fuzz
FUZZERS		?= wire config side partner sockets frames calls
IN_KERNEL	:= frames calls
kcov_FLAGS	:= KCOV_INSTRUMENT=y

$(FUZZ_DIR)/%: private CC := clang
$(FUZZ_DIR)/%: private CFLAGS := -O1 -g -Werror -Wno-sign-compare
$(FUZZ_DIR)/%: private SANITIZE := -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all

$(FUZZ_DIR)/wire: $(wildcard net/sna/wire/*.[ch]) $(PIU_DECODER)
$(FUZZ_DIR)/wire: private SNA_FLAGS += -Iselftests/wire
$(FUZZ_DIR)/side: $(CORE_SOURCES)
$(FUZZ_DIR)/config: $(filter-out %/main.c,$(wildcard tools/sna/*.c)) $(PIU_DECODER) $(CORE_SOURCES)
# glibc's obstack macros add to a null pointer.
$(FUZZ_DIR)/config: private SNA_FLAGS += -fno-sanitize=pointer-overflow

$(addprefix $(FUZZ_DIR)/,wire config side): $(FUZZ_DIR)/%: selftests/fuzz/%.c selftests/fuzz/fuzz.h
	$(COMPILE) $(SANITIZE) -Itools/sna $(SNA_FLAGS) -lmnl -lm

$(FUZZ_DIR)/frames: selftests/fuzz/packets.c $(EE_PARTNER)
$(FUZZ_DIR)/calls: selftests/ee/udp.c

# Only the module is instrumented.
$(addprefix $(FUZZ_DIR)/,$(IN_KERNEL)): $(FUZZ_DIR)/%: selftests/fuzz/%.c $(TEST_OBJECTS) \
		$(wildcard selftests/fuzz/*.h selftests/fuzz/*_call.c) selftests/fuzz/kcov.c
	$(COMPILE) $(TEST_OBJECTS) -fsanitize=fuzzer -lm \
		-fno-sanitize-coverage=inline-8bit-counters,indirect-calls,trace-cmp,pc-table,stack-depth

include selftests/interleave/kernel/Makefile.inc

ENGINE_TARGETS	:= partner sockets
ENGINE_DRIVER	:= $(SHIMS) $(filter-out $(ENGINE_TARGETS:%=\%/%.c),\
			$(wildcard selftests/fuzz/engine/*.c))
ENGINE_HEADERS	:= $(SHIMMED_HEADERS) selftests/fuzz/input.h selftests/fuzz/engine/engine.h
# AddressSanitizer sees a null pointer too, and the kernel's lists point outside their objects.
ENGINE_CHECKS	:= -fsanitize=address,undefined -fno-sanitize-recover=all \
		   -fno-sanitize=null,alignment,object-size,pointer-overflow,nonnull-attribute

# $(call engine,FOLDER,FLAGS,FLAGS FOR THE MODULE) builds both targets in that folder.
define engine
$(1)/net/%.o: net/%.c $(SHIMMED_HEADERS) | $(EMPTY_HEADERS)
	$$(COMPILE) -c $(SHIMMED_FLAGS) $(2) $(3)
$(1)/selftests/%.o: selftests/%.c $(ENGINE_HEADERS) | $(EMPTY_HEADERS)
	$$(COMPILE) -c $(SHIMMED_FLAGS) $(2)
$(addprefix $(1)/,$(ENGINE_TARGETS)): $(1)/%: $(1)/selftests/fuzz/engine/%.o \
		$(patsubst %.c,$(1)/%.o,$(SHIMMED) $(ENGINE_DRIVER))
	$$(CC) -fsanitize=fuzzer $(2) $(3) -o $$@ $$^
endef

# Only the module's edges guide the search, since the steps already know its magic numbers.
ENGINE_GUIDANCE	:= -fsanitize-coverage=inline-8bit-counters,pc-table
LINE_COUNTING	:= -fprofile-instr-generate -fcoverage-mapping
$(eval $(call engine,$(FUZZ_DIR),-O2 $$(ENGINE_CHECKS),$$(ENGINE_GUIDANCE)))
$(eval $(call engine,$(FUZZ_DIR)/lines,-O0 -fsanitize=address,$$(LINE_COUNTING)))

.PHONY: check-fuzz
check-fuzz:
	@$(VM)/packages.sh demo fuzz $(if $(filter $(IN_KERNEL),$(FUZZERS)),debug)
	@$(MAKE) $(QUIETLY) $(addprefix $(FUZZ_DIR)/,$(FUZZERS)) \
		$(addprefix $(FUZZ_DIR)/lines/,$(filter $(ENGINE_TARGETS),$(FUZZERS))) \
		$(if $(filter $(IN_KERNEL),$(FUZZERS)),guest-debug+kcov)
	@selftests/fuzz/run.sh $(BUILD) $(SEED) "$(LONG)" $(FUZZERS)
