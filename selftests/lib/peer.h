/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A scripted partner for tests in C. It shares no code with the module: a test
 * gives the SNF, and the RH and RU as hexadecimal text in which ".." matches
 * any byte. Pacing is taken care of, and left out.
 */
#ifndef SNA_PEER_H
#define SNA_PEER_H

#include "station.h"

#define FIRST_BRACKET	0x8000

#define LOCAL_LINUX	" d3d6c3c1d34bd3c9d5e4e7 "
#define TEST_PEER	" e3c5e2e34bd7c5c5d9 "
#define ATTACH_NONE	" 0b 05 02ff 00 03 d1 00 00 01 e3 "	/* mapped, to the TP "T" */
#define ATTACH_CONFIRM	" 0b 05 02ff 00 03 d1 00 40 01 e3 "
#define HI		" 0006 12ff 6869 "
#define LUSTAT		" 04 0006 0000 "

struct peer {
	uint8_t odai, daf, oaf;		/* of what the peer sends */
	bool withholds;			/* pacing windows */
	bool owes_window;
	uint16_t snf;			/* of its latest request */
	uint8_t piu[PIU_MAX];		/* the latest that it heard */
	size_t len;
};

size_t from_hex(uint8_t *bytes, size_t size, const char *hex);
size_t from_frame_file(uint8_t *bytes, size_t size, const char *path);
bool matches(const uint8_t *bytes, size_t len, const char *hex);

struct peer peer_open(int grace_ms);
void peer_allow_passwords(void);
void peer_close(struct peer *peer);
int peer_dialled(struct peer *peer, int flags);
void peer_hears_bind(struct peer *peer);
void peer_accepts_bind(struct peer *peer);
void peer_binds(struct peer *peer);
void peer_next(struct peer *peer);
bool peer_takes(struct peer *peer);
void peer_grants(struct peer *peer);
void peer_raw(struct peer *peer, const char *hex);
void peer_send(struct peer *peer, bool expedited, int snf, const char *hex);
void peer_expect(struct peer *peer, bool expedited, int snf, const char *hex);
void peer_expect_nothing(struct peer *peer);

#define says(peer, ...)			AT(peer_send(peer, false, __VA_ARGS__))
#define says_expedited(peer, ...)	AT(peer_send(peer, true, __VA_ARGS__))
#define hears(peer, ...)		AT(peer_expect(peer, false, __VA_ARGS__))
#define hears_expedited(peer, ...)	AT(peer_expect(peer, true, __VA_ARGS__))
#define hears_nothing(peer)		AT(peer_expect_nothing(peer))

#endif
