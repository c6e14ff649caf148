# SPDX-License-Identifier: GPL-2.0

tools: $(BUILD)/bin/snad

DATABASE_SOURCES := tools/lib/core/database.c tools/lib/core/xa_switch.c

# It logs events as the tool prints them. Lazy binding would spill registers, and so passwords.
$(BUILD)/bin/snad: $(wildcard tools/snad/*.[ch] tools/snad/*/*.[ch] tools/sna/*.h) \
		   $(PUBLIC_HEADERS) $(CORE_SOURCES) $(DATABASE_SOURCES) net/sna/wire/name.c \
		   $(addprefix tools/sna/,field.c output.c sense.c error.c)
	$(COMPILE) $(SNA_FLAGS) -Wl,-z,now -lmnl -lpam -lsqlite3

$(BUILD)/selftests/snad $(BUILD)/selftests/snad_users: $(wildcard selftests/snad/*.[ch])
$(BUILD)/selftests/snad: | $(BUILD)/examples/cobol_server

# Only these need Berkeley DB.
BANK		:= $(BUILD)/examples/bank $(BUILD)/examples/bank-switch.so
RECOVERY_TESTS	:= $(addprefix $(BUILD)/selftests/,syncpoint recovery xa)

.PHONY: bank
bank: $(BANK)

$(RECOVERY_TESTS): selftests/snad/rig.c $(wildcard selftests/snad/*.h selftests/syncpoint/*.[ch]) \
		   | $(BUILD)/selftests/steps.so $(BANK)
$(RECOVERY_TESTS): private TEST_FLAGS += -ldb -lsqlite3
$(BUILD)/selftests/xa: $(DATABASE_SOURCES) tools/lib/core/reader.c

$(BUILD)/selftests/steps.so: $(wildcard $(addprefix selftests/syncpoint/,steps.[ch] mock.[ch] version.c)) \
			     $(PUBLIC_HEADERS)
	$(COMPILE) -Werror -shared -fPIC

$(BUILD)/examples/bank: tools/examples/bank/bank.c $(LIBRARIES)
	$(COMPILE) $(WITH_LIBRARIES) -ldb

$(BUILD)/examples/bank-switch.so: tools/examples/bank/switch.c tools/examples/bank/xa.h
	$(COMPILE) -shared -fPIC -ldb
