# SPDX-License-Identifier: GPL-2.0

CFLAGS		?= -O2 -g
USER_FLAGS	= -D_GNU_SOURCE -Iinclude/uapi -Itools/lib/include -Itools/lib/include/sna \
		  -Wall -Wextra -Wno-unused-parameter -Wno-missing-field-initializers $(WERROR)
COMPILE		= mkdir -p $(@D) && \
		  $(CC) $(USER_FLAGS) $(CPPFLAGS) $(CFLAGS) $(LDFLAGS) -o $@ $(filter %.c,$^)

# Each folder of tools/lib is a library. The three that programs link share one core.
CORE		:= $(BUILD)/lib/libsnacore.so
LIBRARY_NAMES	:= $(notdir $(patsubst %/,%,$(dir $(wildcard tools/lib/*/lib*.map))))
LIBRARY_NAMES	:= $(filter-out core,$(LIBRARY_NAMES))
LIBRARIES	:= $(LIBRARY_NAMES:%=$(BUILD)/lib/lib%.so)
# The path finds them in the build folder, and under any prefix.
RPATH		?= -Wl,-rpath,'$$ORIGIN/../lib'
WITH_LIBRARIES	= -L$(BUILD)/lib -Wl,--as-needed,-rpath-link,$(BUILD)/lib $(LIBRARY_NAMES:%=-l%) $(RPATH)
# With -fexceptions a handler for a cancelled thread costs nothing until it is needed.
LINK_LIBRARY	= $(COMPILE) -Itools/lib/core -shared -fPIC -pthread $(LIBS) \
		  -fexceptions -fno-semantic-interposition -fno-plt \
		  -Wl,-soname,$(@F),--version-script=$(filter %.map,$^),--no-undefined,-z,nodelete

PUBLIC_HEADERS	:= $(wildcard include/uapi/linux/*.h tools/lib/include/*/*.h)
EXAMPLES	:= $(patsubst tools/%.c,$(BUILD)/%,$(wildcard tools/examples/*.c))
DEMO		:= $(patsubst tools/%.c,$(BUILD)/%,$(wildcard tools/demo/*.c))
APING		:= $(BUILD)/bin/aping $(BUILD)/bin/apingd

.PHONY: tools
tools: $(LIBRARIES) $(BUILD)/bin/sna $(APING) $(EXAMPLES) $(DEMO)

$(CORE).1: $(wildcard tools/lib/core/*.[ch] tools/lib/core/*.map) net/sna/wire/code_page.h \
	   $(PUBLIC_HEADERS)
	$(LINK_LIBRARY) -Inet/sna

.SECONDEXPANSION:
$(LIBRARIES:=.1): $(BUILD)/lib/lib%.so.1: $$(wildcard tools/lib/$$*/*.[ch] tools/lib/$$*/*.map) $(CORE)
	$(LINK_LIBRARY) -L$(BUILD)/lib -lsnacore $(subst /../lib,,$(RPATH))

$(CORE) $(LIBRARIES): %: %.1
	ln -sf $(<F) $@

# The tool shares the module's EBCDIC table, and its test calls the PIU decoder directly.
SNA_FLAGS	= -Inet/sna -include tools/sna/types.h
PIU_DECODER	:= $(addprefix tools/sna/,piu.c sense.c output.c error.c) net/sna/wire/name.c \
		   $(wildcard tools/sna/*.h net/sna/wire/*.h)

$(BUILD)/bin/sna: $(wildcard tools/sna/*.c) $(PIU_DECODER) $(PUBLIC_HEADERS)
	$(COMPILE) $(SNA_FLAGS) -lmnl

$(BUILD)/selftests/tool: $(PIU_DECODER)
$(BUILD)/selftests/tool: private TEST_FLAGS += $(SNA_FLAGS)

$(APING): $(BUILD)/bin/%: tools/aping/%.c tools/aping/common.c tools/aping/aping.h $(LIBRARIES)
	$(COMPILE) -pthread $(WITH_LIBRARIES)

$(EXAMPLES) $(DEMO): $(BUILD)/%: tools/%.c $(LIBRARIES)
	$(COMPILE) $(WITH_LIBRARIES)

include $(wildcard tools/*/Makefile.inc tools/lib/*/Makefile.inc)
