# SPDX-License-Identifier: GPL-2.0

RUNTIMES	:= $(BUILD)/selftests/runtimes.d

$(BUILD)/selftests/runtimes: | $(addprefix $(RUNTIMES)/,c c++ cobol)

$(RUNTIMES)/c: selftests/runtimes/program.c
	$(COMPILE) -Werror -pthread

$(RUNTIMES)/c++: selftests/runtimes/program.cc
	mkdir -p $(@D) && $(CXX) -O2 -Wall -Wextra -Werror -pthread -o $@ $<

$(RUNTIMES)/cobol: private COBOL_FLAGS = -free -debug
$(RUNTIMES)/cobol: selftests/runtimes/program.cob $(CPIC_FILES)
	$(COMPILE_COBOL) -Q -Wl,--no-as-needed,-rpath,$(abspath $(BUILD))/lib
