#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# An aping between two hosts, over each type of link. Each host is a network namespace.
set -eu

# ip keeps the namespaces' names in /run, so have one that nobody else sees.
[ "${1:-}" = private ] || exec unshare --mount "$0" private
mount -t tmpfs run /run

# on HOST COMMAND...
on() {
	echo "  $1# ${*:2}"
	nsenter --net="/run/netns/$1" "${@:2}" | while read -r line; do echo "  $line"; done
	return "${PIPESTATUS[0]}"
}

ping_b() {
	until [ -n "$(sna -netns hosta link show tob state up)" ]; do
		[ "$SECONDS" -lt 60 ] || { sna -netns hosta link show tob; exit 1; }
		sleep 0.1
	done
	on hosta aping NETA.HOSTB
}

printf '\n%s\n' "8. Two hosts on one Ethernet (two namespaces and a veth pair)"
ip -batch - <<EOF
netns add hosta
netns add hostb
link add eth0 netns hosta address 02:00:00:00:00:01 up type veth \
	peer eth0 netns hostb address 02:00:00:00:00:02
EOF
ip -netns hosta address add 192.0.2.1/24 dev eth0
ip -netns hostb address add 192.0.2.2/24 dev eth0
ip -netns hostb link set eth0 up

on hostb sna node set name NETA.HOSTB
on hostb sna link add toa type llc dev eth0 peer 02:00:00:00:00:01
echo "  hostb# apingd &"
nsenter --net=/run/netns/hostb apingd &
trap 'kill $!' EXIT
until nsenter --net=/run/netns/hostb aping -q -i 1 >/dev/null 2>&1; do
	[ "$SECONDS" -lt 60 ] || { echo "apingd does not answer on its own host" >&2; exit 1; }
	sleep 0.1
done

on hosta sna node set name NETA.HOSTA
on hosta sna link add tob type llc dev eth0 peer 02:00:00:00:00:02
ping_b
on hosta sna session show

printf '\n%s\n' "9. The same two hosts over IP (Enterprise Extender)"
on hosta sna link del tob
on hostb sna link del toa
on hostb sna link add toa type ee local 192.0.2.2 peer 192.0.2.1
on hosta sna link add tob type ee local 192.0.2.1 peer 192.0.2.2
ping_b
on hosta sna link show tob
