# SPDX-License-Identifier: GPL-2.0

$(BUILD)/lib/libatb.so.1: private LIBS += -lmnl

ATB_CLIENTS	:= $(addprefix $(BUILD)/selftests/atb.d/client-,default ibm native)

$(BUILD)/selftests/atb: | $(ATB_CLIENTS)

$(BUILD)/selftests/atb.d/client-ibm: private COBOL_FLAGS += -std=ibm
$(BUILD)/selftests/atb.d/client-native: private COBOL_FLAGS += -fbinary-byteorder=native
$(ATB_CLIENTS): selftests/atb/client.cob $(LIBRARIES)
	$(COMPILE_COBOL) -Wno-others -latb

$(BUILD)/selftests/atb_exit: | $(BUILD)/selftests/atb.d/stop

$(BUILD)/selftests/atb.d/stop: private COBOL_FLAGS += -free
$(BUILD)/selftests/atb.d/stop: selftests/atb/stop.cob $(LIBRARIES)
	$(COMPILE_COBOL) -Wno-others -latb
