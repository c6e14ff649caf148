# SPDX-License-Identifier: GPL-2.0

obj-m += sna.o sna_llc.o
# The kernel has UDP tunnel sockets only if some driver of its own asks for them.
obj-$(if $(CONFIG_NET_UDP_TUNNEL),m) += sna_ee.o

sna-y := $(addprefix net/sna/, \
	config.o node.o \
	$(addprefix netlink/, attach.o conv.o dump.o family.o link.o lu.o message.o mode.o \
		node.o session.o tp.o) \
	$(addprefix socket/, af_sna.o address.o call.o close.o connect.o expedited.o \
		listen.o owner.o plain.o poll.o queue.o recv.o restart.o route.o security.o \
		send.o series.o shutdown.o signal.o sockopt.o) \
	$(addprefix conv/, allocate.o attach.o backout.o cnos.o conv.o deallocate.o duplex.o \
		end.o event.o expedited.o header.o receive.o send.o syncpt.o timer.o usage.o \
		verb.o) \
	$(addprefix session/, bind.o bracket.o duplex.o expedited.o forget.o input.o limits.o \
		output.o pacing.o plan.o pool.o security.o session.o stray.o tenant.o \
		waiter.o) \
	$(addprefix link/, cargo.o link.o loopback.o negotiate.o path.o station.o) \
	$(addprefix wire/, bind.o cnos.o fmh.o header.o llc.o name.o recalled.o record.o \
		sense.o substitute.o xid.o))

sna_llc-y := $(addprefix net/sna/llc/, connect.o main.o port.o station.o transfer.o)

sna_ee-y := $(addprefix net/sna/, \
	$(addprefix ee/, connect.o main.o path.o rate.o receive.o route.o rtp.o send.o \
		station.o udp.o) \
	$(addprefix wire/, fid5.o ldlc.o nlp.o route.o))

ccflags-y += -I$(src)/net/sna -I$(src)/include/uapi

# For compat.h. Distributions backport, so ask the headers and not the version.
sna-probe = $(shell grep -qsw $(2) $(srctree)/include/$(1) && echo -DHAVE_$(3))
sna-probes := $(call sna-probe,net/sock.h,proto_accept_arg,PROTO_ACCEPT_ARG) \
	      $(call sna-probe,linux/timer.h,timer_delete,TIMER_DELETE)
ccflags-y += $(sna-probes)
