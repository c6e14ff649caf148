#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# run.sh BUILD [NUMBER]
#
# Plant each bug, or only the one with that number, in a copy of the tree. The tests must notice.
set -u

tree=$(readlink -m "$1/planted")
only=${2:-}
COUNT=14
number=0 passed=0 failed=0

# bug WHAT FILE RIGHT WRONG MAKE_ARGUMENT...
bug() {
	local file=net/sna/$2 text log

	number=$((number + 1))
	[ -z "$only" ] || [ $((only % COUNT)) = $((number % COUNT)) ] || return 0
	log=$tree/$number.log
	text=$(<"$file")
	echo "${text/"$3"/"$4"}" >"$tree/$file"
	make -C "$tree" --no-print-directory BUILD=build KERNELS=6.12 LONG= "${@:5}" >"$log" 2>&1
	if [[ $text == *"$3"* ]] && grep -Eq '^(# )?not ok|kernel reported trouble' "$log"; then
		echo "ok $number $1 # $(grep -Em1 -o 'not ok.*|kernel reported trouble' "$log" |
			sed 's/^not ok [0-9 ]*//')"
		passed=$((passed + 1))
	else
		echo "not ok $number $1 # see $log"
		failed=$((failed + 1))
	fi
	cp "$file" "$tree/$file"
}

mkdir -p "$tree"
cp -R Makefile Kbuild include net selftests tools "$tree"

bug "a normal end after a kill" socket/owner.c \
	'return SNA_CLOSER_DEATH;' 'return SNA_CLOSER_PROGRAM;' check T=death
bug "a lost wake-up of a reader" conv/end.c \
	$'module_put(THIS_MODULE);\n\tsna_conv_changed(conv);' 'module_put(THIS_MODULE);' \
	check-interleave
bug "a lost wake-up of accept()" socket/listen.c \
	'ssk->sk.sk_state_change(&ssk->sk);' '' check T=listen
bug "a wrong sense code" conv/timer.c \
	SNA_SENSE_ABEND_TIMER SNA_SENSE_ABEND_SVC check T=end
bug "a missed put" conv/allocate.c \
	$'sna_conv_unlock(conv);\n\tsna_conv_put(conv);' 'sna_conv_unlock(conv);' check T=session
bug "unread data does not spoil a close" conv/deallocate.c \
	'sna_conv_has_unread(conv) || rx->rejects' 'rx->rejects' check-interleave
bug "a failed send counts its bytes" conv/send.c \
	'iov_iter_revert(from, count - iov_iter_count(from));' '' check T=socket
bug "a capability in the wrong namespace" socket/security.c \
	'ns_capable(node->net->user_ns' 'ns_capable(current_user_ns()' check T=access
bug "segments of two requests are joined" link/path.c \
	' || (th->not_first && th->snf != path->partial_snf)' '' check 'T=session script'
bug "a close that states nothing is normal" socket/close.c \
	'conv->options.end_is_stated && ' '' check-interleave
bug "a stop changes a result" socket/restart.c \
	'call->progress = restart->progress;' '' check-interleave
bug "a leak when there is no memory" netlink/attach.c \
	'nlmsg_free(reply);' 'reply = NULL;' check KERNELS=debug T=faults:each_in_administration
bug "a frame that ends inside its RH is read" session/input.c \
	'skb->len < SNA_RH_LEN' '!skb->len' check-fuzz FUZZERS=partner
bug "a refused PIP is never freed" socket/sockopt.c \
	$'kfree(blob);\n\treturn err;' 'return err;' check-fuzz FUZZERS=sockets

echo "$passed passed, $failed failed, 0 skipped"
[ $failed = 0 ]
