# SPDX-License-Identifier: GPL-2.0

ABI_PROGRAMS	:= $(BUILD)/abi/records $(BUILD)/abi/log

# Built from what the tools are, but for their main() and what the program includes as source
$(ABI_PROGRAMS): $(CORE_SOURCES) $(PIU_DECODER) $(PUBLIC_HEADERS)
$(BUILD)/abi/records: $(filter-out $(addprefix tools/sna/,main.c field.c monitor.c side_show.c), \
				   $(wildcard tools/sna/*.c)) $(BUILD)/bin/sna
$(BUILD)/abi/log: $(filter-out %/main.c %/log.c,$(wildcard tools/snad/*.[ch] tools/snad/*/*.[ch])) \
		  $(DATABASE_SOURCES) tools/sna/uow.c tools/sna/field.c
$(BUILD)/abi/log: private SNA_FLAGS += -Wl,--wrap=sync_connect -lpam -lsqlite3

$(ABI_PROGRAMS): $(BUILD)/abi/%: selftests/abi/%.c
	$(COMPILE) -Werror -Itools/sna $(SNA_FLAGS) -lmnl

.PHONY: check-abi update-abi
check-abi update-abi:
	@$(VM)/packages.sh demo check
	@$(MAKE) $(QUIETLY) $(LIBRARIES) $(ABI_PROGRAMS)
	@python3 -B selftests/abi/main.py $(@:%-abi=%) $(BUILD)
