#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# run.sh [PROGRAM[:TEST][@WAY]...]...
#
# Run test programs where the modules are loaded, as in 'make shell'. The output
# is TAP, with each program's own nested in it as kselftest's runner has it.
# PROGRAM@veth runs between two hosts, and PROGRAM@netem on a poor wire there.
# PROGRAM@pcap keeps what loopback carries, for tshark.
# PROGRAM@sweep runs every case, where it would run a sample.
# PROGRAM@ee makes the link between two hosts Enterprise Extender; it can follow another way.
# PROGRAM@wan does that on a long wire that also reorders and doubles.
# What matches one of the patterns in SKIP is left out.

NETEM='loss 5% delay 2ms'
WAN='loss 5% delay 50ms reorder 5% duplicate 5%'
DEBUG_KERNEL=/proc/self/fail-nth

if [ $# = 0 ]; then
	for source in selftests/*.c; do
		program=$(basename "$source" .c)
		case $program in
		link | nodes | extender | field | crowd) ;;	# slow, and run by 'make check-links'
		faults | storm) [ ! -e $DEBUG_KERNEL ] || set -- "$@" "$program" ;;
		apply | config* | cpic_port | delays | examples | frames | names | runtimes | wire | xa)
			# These test user space, so the debug kernel would add nothing.
			[ -e $DEBUG_KERNEL ] || set -- "$@" "$program" ;;
		*) set -- "$@" "$program" ;;
		esac
	done
	set -- "$@" socket32
	[ ! -e $DEBUG_KERNEL ] || set -- "$@" faults:{each_on_a_link,at_random_between_two_nodes}@ee \
		faults:a_program_dies_with_no_memory@ee \
		storm:{killed_transfers_on_a_link,links_devices_and_namespaces_go}@ee \
		link:{the_device_moves_and_vanishes,a_namespace_takes_its_links}
fi

read -ra patterns <<<"${SKIP:-}"
for wanted; do
	shift
	for pattern in "${patterns[@]}"; do
		# shellcheck disable=SC2053
		[[ $wanted != $pattern ]] || continue 2
	done
	set -- "$@" "$wanted"
done

# The first UDP tunnel socket patches the kernel's code, as does the last to close, and QEMU can
# trip over that (see vm/common.sh). A socket of AF_INET6 with UDP_GRO counts as one, and stays.
perl -e 'socket(S, 10, 2, 0) && setsockopt(S, 17, 104, 1) && !fork && sleep' >/dev/null 2>&1

echo "TAP version 13"
echo "1..$#"
number=0
status=0
for wanted; do
	number=$((number + 1))
	arguments=()
	settings=()
	test=${wanted%%@*}
	[[ $test != *:* ]] || arguments=(-t "${test#*:}")
	[[ $wanted != *@veth* ]] || settings+=(SNA_TEST_LINK=)
	[[ $wanted != *@netem* ]] || settings+=("SNA_TEST_LINK=$NETEM")
	[[ $wanted != *@wan* ]] || settings+=("SNA_TEST_LINK=$WAN" SNA_TEST_EE=)
	[[ $wanted != *@ee* ]] || settings+=(SNA_TEST_EE=)
	[[ $wanted != *@pcap* ]] || settings+=(SNA_TEST_CAPTURE=)
	[[ $wanted != *@sweep* ]] || settings+=(SNA_TEST_SWEEP=)
	started=$SECONDS
	# Stop at the totals: a test that was killed can leave a child that holds the pipe for good.
	env "${settings[@]}" "$BUILD/selftests/${test%%:*}" "${arguments[@]}" 2>&1 |
		sed -uE '/^# +(RUN|OK|Starting|PASSED)/d; s/^/# /; /^# # Totals/q'
	if [ "${PIPESTATUS[0]}" = 0 ]; then
		echo "ok $number $wanted # $((SECONDS - started)) s"
	else
		echo "not ok $number $wanted # $((SECONDS - started)) s"
		status=1
	fi
done
exit $status
