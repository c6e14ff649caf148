/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What a transaction manager needs of X/Open's XA interface, which fixes layouts and numbers */
#ifndef SNA_LIB_XA_SWITCH_H
#define SNA_LIB_XA_SWITCH_H

#define XIDDATASIZE	128
#define RMNAMESZ	32
#define MAXINFOSIZE	256

struct xid {
	long format, gtrid_length, bqual_length;
	char data[XIDDATASIZE];
};

typedef int xa_entry(struct xid *xid, int rmid, long flags);

struct xa_switch {
	char name[RMNAMESZ];
	long flags, version;
	int (*open)(char *info, int rmid, long flags);
	int (*close)(char *info, int rmid, long flags);
	xa_entry *start, *end, *rollback, *prepare, *commit;
	int (*recover)(struct xid *xids, long count, int rmid, long flags);
	xa_entry *forget;
	int (*complete)(int *handle, int *result, int rmid, long flags);
};

#define TMNOFLAGS	0
#define TMREGISTER	0x00000001
#define TMSTARTRSCAN	0x01000000
#define TMSUCCESS	0x04000000

#define XAER_OUTSIDE	(-9)
#define XAER_DUPID	(-8)
#define XAER_RMFAIL	(-7)
#define XAER_PROTO	(-6)
#define XAER_INVAL	(-5)
#define XAER_NOTA	(-4)
#define XAER_RMERR	(-3)
#define XAER_ASYNC	(-2)
#define XA_OK		0
#define XA_RDONLY	3
#define XA_RETRY	4
#define XA_HEURMIX	5
#define XA_HEURRB	6
#define XA_HEURCOM	7
#define XA_HEURHAZ	8
#define XA_RBBASE	100
#define XA_RBEND	107

#endif
