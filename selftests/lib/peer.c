// SPDX-License-Identifier: GPL-2.0
#include "peer.h"

#define WINDOW		8
#define RH		6		/* its offset */
#define IS_RESPONSE	0x80
#define PACING		0x01
#define MODE		"pacing fixed window 8 grace %d\n"

static struct station station;

/* The first call of a test configures the node, and so decides the grace. */
struct peer peer_open(int grace_ms)
{
	static int grace = -1;
	char commands[512];

	if (grace < 0) {
		grace = grace_ms;
		station_open(&station);
		sprintf(commands, STATION_LINK "partner add " PEER_LU " link tap single\n"
			"mode set \"\" " MODE "mode set \"#INTER\" " MODE, grace, grace);
		configure(commands);
	}
	EQ(grace_ms, grace);
	station_calls(&station);
	return (struct peer){};
}

void peer_allow_passwords(void)
{
	configure("partner replace " PEER_LU " link tap single clear_password\n");
}

/* An outage. The node fails its conversations a moment later. */
void peer_close(struct peer *peer)
{
	station_hangs_up(&station);
}

void peer_raw(struct peer *peer, const char *hex)
{
	uint8_t piu[PIU_MAX];

	station_send_piu(&station, piu, from_hex(piu, sizeof(piu), hex));
}

void peer_send(struct peer *peer, bool expedited, int snf, const char *hex)
{
	uint8_t piu[PIU_MAX] = {
		0x2c | peer->odai << 1 | expedited, 0, peer->daf, peer->oaf, snf >> 8, snf,
	};
	size_t len = RH + from_hex(piu + RH, sizeof(piu) - RH, hex);

	if (!expedited && !(piu[RH] & IS_RESPONSE)) {
		peer->snf = snf;
		if (snf % WINDOW == 1)
			piu[RH + 1] |= PACING;
	}
	station_send_piu(&station, piu, len);
}

void peer_grants(struct peer *peer)
{
	peer->withholds = false;
	if (peer->owes_window)
		peer_send(peer, false, 0, "83 01 00");
	peer->owes_window = false;
}

static void keep(struct peer *peer, const struct frame *frame)
{
	CHECK(has_piu(frame));
	peer->len = frame->len - PIU_OFFSET;
	memcpy(peer->piu, frame->bytes + PIU_OFFSET, peer->len);
}

/* The next PIU as it is, with its pacing, if the node has sent one */
bool peer_takes(struct peer *peer)
{
	struct frame frame;

	if (!station_drain(&station, &frame))
		return false;
	keep(peer, &frame);
	return true;
}

/* False if the PIU is only a pacing response. */
static bool strip_pacing(struct peer *peer)
{
	uint8_t *rh = peer->piu + RH;

	if (!(rh[1] & PACING))
		return true;
	if (rh[0] & IS_RESPONSE) {
		CHECK(matches(peer->piu + 4, peer->len - 4, "0000 83 01 00"));
		return false;
	}
	EQ(peer->piu[5] % WINDOW, 1);
	rh[1] &= ~PACING;
	peer->owes_window = true;
	if (!peer->withholds)
		peer_grants(peer);
	return true;
}

void peer_next(struct peer *peer)
{
	struct frame frame;

	do {
		station_await(&station, &frame);
		keep(peer, &frame);
	} while (!strip_pacing(peer));
}

static void check_piu(struct peer *peer, bool expedited, int snf, const char *hex)
{
	char th[32];

	CHECK(matches(peer->piu + RH, peer->len - RH, hex));
	sprintf(th, "%02x 00 %02x %02x %04x", 0x2c | peer->odai << 1 | expedited,
		peer->oaf, peer->daf, snf);
	CHECK(matches(peer->piu, RH, th));
}

void peer_expect(struct peer *peer, bool expedited, int snf, const char *hex)
{
	peer_next(peer);
	check_piu(peer, expedited, snf, hex);
}

void peer_expect_nothing(struct peer *peer)
{
	while (peer_takes(peer))
		CHECK(!strip_pacing(peer) || matches(peer->piu, peer->len, ""));
}

void peer_hears_bind(struct peer *peer)
{
	peer_next(peer);
	peer->daf = peer->piu[3];
	peer->oaf = peer->piu[2];
	check_piu(peer, true, 0,
		  "6b 80 00 31 00 13 07 b0 b0 50 b1 08 08 b7 b7 88 08 06 02"
		  "00 00 00 00 00 00 00 10 20 00 00 0b" LOCAL_LINUX
		  "22 00 09 02 4040404040404040 09 03 00 .............. 0c 04" LOCAL_LINUX
		  "00 09" TEST_PEER);
}

/* The node offers 1408-byte RUs, and is held to 256. */
void peer_accepts_bind(struct peer *peer)
{
	peer_hears_bind(peer);
	peer_send(peer, true, 0,
		  "eb 80 00 31 00 13 07 b0 b0 50 b1 08 08 b7 85 88 08 06 02"
		  "00 00 00 00 00 00 00 00 20 00 00 00 0e 00 01 02 0a 05" TEST_PEER "00 00");
}

/* A program on the node has allocated a conversation with the peer's TP "T". */
int peer_dialled(struct peer *peer, int flags)
{
	int fd = new_socket(flags | NONBLOCK);

	FAILS(connect_to(fd, address(PEER_LU, "T")), EINPROGRESS);
	peer_accepts_bind(peer);
	EQ(outcome(fd), SNA_RC_OK);
	set_nonblocking(fd, flags & NONBLOCK);
	return fd;
}

/* The peer offers RUs of 4096 bytes and windows of 20, which the node lowers. */
void peer_binds(struct peer *peer)
{
	peer->odai = 1;
	peer->daf = 1;
	peer->oaf = 2;
	peer_send(peer, true, 0x45d0,
		  "6b 80 00 31 00 13 07 b0 b0 50 b1 14 14 89 89 94 14 06 02"
		  "00 00 00 00 00 00 00 00 20 00 00 09" TEST_PEER
		  "15 00 09 02 7bc9d5e3c5d94040 09 03 f000000000000003 00 0b" LOCAL_LINUX);
	peer_expect(peer, true, 0x45d0,
		    "eb 80 00 31 00 13 07 b0 b0 50 b1 08 08 b7 b7 88 08 06 02"
		    "00 00 00 00 00 00 00 10 20 00 00 00"
		    "20 00 07 02 7bc9d5e3c5d9 09 03 f000000000000003 0c 05" LOCAL_LINUX "00 00");
}
