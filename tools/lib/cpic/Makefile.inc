# SPDX-License-Identifier: GPL-2.0
# The programs that selftests/cpic_port.c runs. Only these need GnuCOBOL and a C++ compiler.

CPIC_TESTS	:= $(BUILD)/selftests/cpic.d
CPIC_FILES	:= $(wildcard tools/lib/include/sna/*) $(BUILD)/lib/libcpic.so
COBOL_EXAMPLES	:= $(patsubst tools/%.cob,$(BUILD)/%,$(wildcard tools/examples/cobol_*.cob))
HABITS		:= $(addprefix $(CPIC_TESTS)/habits-,c89 c++ long)
FIELDS		:= $(addprefix $(CPIC_TESTS)/fields-,default ibm native)
ITEMS		:= $(addprefix $(CPIC_TESTS)/items-,default ibm native dynamic)
COBOL_FLAGS	= -fstatic-call
COMPILE_COBOL	= mkdir -p $(@D) && cobc -x $(COBOL_FLAGS) -Itools/lib/include/sna -o $@ \
		  $(filter %.cob %.c,$^) -L$(BUILD)/lib -lcpic

$(BUILD)/selftests/cpic_port: | $(COBOL_EXAMPLES) $(HABITS) $(FIELDS) $(ITEMS) $(CPIC_TESTS)/mixed

$(BUILD)/examples/cobol_server: private COBOL_FLAGS = -free
$(COBOL_EXAMPLES): $(BUILD)/%: tools/%.cob $(CPIC_FILES)
	$(COMPILE_COBOL)

$(CPIC_TESTS)/%-ibm: private COBOL_FLAGS += -std=ibm
$(CPIC_TESTS)/%-native: private COBOL_FLAGS += -fbinary-byteorder=native
$(CPIC_TESTS)/%-dynamic: private COBOL_FLAGS = -Q -Wl,--no-as-needed
$(FIELDS): selftests/cpic/fields.cob selftests/cpic/from_c.c $(CPIC_FILES)
	$(COMPILE_COBOL)

$(ITEMS): selftests/cpic/items.cob $(CPIC_FILES) $(LIBRARIES)
	$(COMPILE_COBOL) -free -Wno-others -latb -lappc

$(CPIC_TESTS)/mixed: selftests/cpic/mixed.cob selftests/cpic/helpers.c $(CPIC_FILES) $(LIBRARIES)
	$(COMPILE_COBOL) -free -Wno-others -latb

$(CPIC_TESTS)/habits-c89: private DIALECT = -std=c89
$(CPIC_TESTS)/habits-c++: private DIALECT = -xc++
$(CPIC_TESTS)/habits-long: private DIALECT = -DCM_LONG_INTEGERS
$(HABITS): selftests/cpic/habits.c $(CPIC_FILES)
	mkdir -p $(@D) && sed '\|^//|d' $< | $(CC) -xc $(DIALECT) -Wall -Wextra -pedantic -Werror \
		-Itools/lib/include/sna -o $@ - -L$(BUILD)/lib -lcpic
