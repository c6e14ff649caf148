# SPDX-License-Identifier: GPL-2.0

TEST_DIR	:= $(BUILD)/selftests
TEST_HEADERS	:= $(wildcard selftests/lib/*.h) $(PUBLIC_HEADERS)
TEST_OBJECTS	:= $(patsubst selftests/lib/%.c,$(TEST_DIR)/%.o,$(wildcard selftests/lib/*.c))
TESTS		:= $(patsubst %.c,$(BUILD)/%,$(wildcard selftests/*.c))
KSELFTEST	= $$($(VM)/kernel.sh tools)/source/tools/testing/selftests
TEST_FLAGS	= -pthread -isystem $(KSELFTEST) -Werror -Wno-sign-compare

.PHONY: selftests
# With T=, only the programs that it names
WANTED		:= $(foreach test,$(T),$(TEST_DIR)/$(firstword $(subst :, ,$(subst @, ,$(test)))))
selftests: $(or $(WANTED),$(TESTS) $(TEST_DIR)/socket32)

$(TEST_OBJECTS): $(TEST_DIR)/%.o: selftests/lib/%.c $(TEST_HEADERS)
	$(COMPILE) -Werror -c

$(TESTS): $(BUILD)/%: %.c $(TEST_OBJECTS) $(LIBRARIES)
	$(COMPILE) $(TEST_OBJECTS) $(TEST_FLAGS) $(WITH_LIBRARIES)

$(TEST_DIR)/socket32: selftests/socket.c $(wildcard selftests/lib/*.c) $(TEST_HEADERS)
	$(COMPILE) -m32 -D_FILE_OFFSET_BITS=64 $(TEST_FLAGS)

# The module's own wire/ code, with stand-ins for the few kernel headers that it uses
$(TEST_DIR)/wire $(TEST_DIR)/frames: $(wildcard net/sna/wire/*.[ch] selftests/wire/linux/*.h)
$(TEST_DIR)/wire $(TEST_DIR)/frames: private TEST_FLAGS += -Iselftests/wire -Inet/sna

$(TEST_DIR)/frames: $(wildcard selftests/frames/*.[ch])
$(TEST_DIR)/script: $(wildcard selftests/lib/script/*.[ch])
$(addprefix $(TEST_DIR)/,atb atb_abndtime atb_cleanup atb_exit): $(wildcard selftests/atb/*.[ch])
$(TEST_DIR)/states: $(wildcard selftests/states/*.[ch])

# A DES that is not the kernel's
$(TEST_DIR)/wire $(TEST_DIR)/security: private TEST_FLAGS += -lnettle
