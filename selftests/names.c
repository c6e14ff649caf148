// SPDX-License-Identifier: GPL-2.0
/* A name that a program gives to a library leads to what it names, or to an error. */
#include <iconv.h>
#include <sched.h>
#include <sys/mount.h>

#include "lib/appc_helpers.h"
#include "lib/case.h"
#include "lib/cpic_helpers.h"
#include "lib/shell.h"

#define LONGEST_LU	"NETWORK1.LONGNAME"

/* A slim container has none of them. */
static void hide_iconv_modules(void)
{
	EQ(unshare(CLONE_NEWNS), 0);
	EQ(mount(NULL, "/", NULL, MS_REC | MS_PRIVATE, NULL), 0);
	EQ(shell("for folder in /usr/lib/*/gconv; do mount -t tmpfs none $folder; done"), 0);
	CHECK(iconv_open("IBM037", "ISO-8859-1") == (iconv_t)-1);
}

CASE(code_page_needs_no_iconv)
{
	unsigned char text[] = "Pay[1]";
	int listener = listen_on("T", 0);
	struct ap client;
	CM_INT32 rc;

	hide_iconv_modules();
	cmcnvo(text, &(CM_INT32){ sizeof(text) }, &rc);
	CHECK(rc == CM_OK && !strcmp((char *)text, "\xd7\x81\xa8\xba\xf1\xbb"));
	cmcnvi(text, &(CM_INT32){ sizeof(text) }, &rc);
	CHECK(rc == CM_OK && !strcmp((char *)text, "Pay[1]"));

	client = ap_start_at("", AP_MAPPED);
	CHECK(ap_allocate_at(&client, "NO.SUCH", AP_NONE) != AP_OK);
	client = ap_dial("T", AP_MAPPED, AP_NONE);
	EQ(ap_send(&client, "hi", 2, AP_SEND_DATA_DEALLOC_FLUSH), AP_OK);
	hear(take(listener), "hi");
}

/* A blank name would stand for the default LU or mode, so none of these may become one. */
CASE(appc_refuses_names_that_it_cannot_read)
{
	static const char names[][8] = { "LINUX", "        ", "\0\xc1", "\x40\xc1", "\xff" };
	struct ap client = ap_start_at("", AP_MAPPED);

	listen_on("T", 0);
	EACH(name, names) {
		struct allocate to_lu = ap_attach(&client, "T", AP_NONE), in_mode = to_lu;

		context("name %td", name - names);
		memcpy(to_lu.fqplu_name, *name, sizeof(*name));
		CHECK(ap_allocate(&client, to_lu) != AP_OK);
		memcpy(in_mode.mode_name, *name, sizeof(*name));
		CHECK(ap_allocate(&client, in_mode) != AP_OK);
	}
	EQ(ap_allocate(&client, ap_attach(&client, "T", AP_NONE)), AP_OK);
}

CASE(long_local_lu_is_not_cut_short)
{
	struct ap tp = ap_start_at("", AP_MAPPED);

	EQ(shell("sna lu add " LONGEST_LU), 0);
	setenv("APPCLLU", LONGEST_LU "2", true);
	EQ(cm_name(cmsltp, "T"), CM_PROGRAM_PARAMETER_CHECK);
	CHECK(ISSUE(&tp, get_tp_properties, AP_GET_TP_PROPERTIES) != AP_OK);
	setenv("APPCLLU", LONGEST_LU, true);
	EQ(cm_name(cmsltp, "T"), CM_OK);
	EQ(ISSUE(&tp, get_tp_properties, AP_GET_TP_PROPERTIES), AP_OK);
}

TEST_HARNESS_MAIN
