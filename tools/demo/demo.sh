#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Runs where sna.ko is loaded: demo.sh FOLDER_OF_THE_DEMO_PROGRAMS FILE
set -eu

here=$(dirname "$0")
bin=$1
file=$2
work=$(mktemp -d)
copy=$work/copy
trap 'rm -r "$work"' EXIT

wait_until() {
	until "$@"; do
		sleep 0.02
	done
}

# start TITLE RECEIVER_MODE
start() {
	printf '\n%s\n' "$1"
	rm -f "$copy"
	"$bin/receiver" "$2" "$copy" >"$work/received" &
	receiver=$!
	wait_until test -e "$copy"
}

finish() {
	wait "$receiver"
	cat "$work/received"
}

# scene TITLE SENDER_MODE RECEIVER_MODE
scene() {
	start "$1" "$3"
	"$bin/sender" "$2" "$file"
	finish
}

echo "Linux $(uname -r), $(sna node show | cut -d' ' -f2): a CPI-C sender, a plain socket receiver"
sna monitor >"$work/events" &
monitor=$!
# The last scenes take longest, so they play meanwhile.
"$here/hosts.sh" >"$work/hosts" &
hosts=$!

scene "1. A file ($(basename "$file")), and Deallocate FLUSH" flush keep
cmp "$file" "$copy"
echo "  cmp:      the copy is identical"

scene "2. Deallocate CONFIRM, confirmed (0 is CM_OK)" confirm keep
scene "3. Deallocate CONFIRM, refused (22 is CM_PROGRAM_ERROR_PURGING)" confirm refuse
scene "4. An abend with log data" abend keep
scene "5. The sender goes idle (31 is CM_DEALLOCATED_ABEND_TIMER)" stall impatient

start "6. kill -9 in mid-transfer" keep
"$bin/sender" stall "$file" &
sender=$!
disown
wait_until test -s "$copy"
kill -9 "$sender"
finish

start "7. A Python sender throws in mid-transfer, and has taken no precaution" keep
sed -n '/^with /,$s/^/  | /p' "$here/thrower.py"
PYTHONPATH=$here/../examples python3 "$here/thrower.py" 2>&1 | sed -n '$s/^/  sender:   /p'
finish

printf '\n%s\n' "What 'sna monitor' saw:"
wait_until grep -qz 'cause unstated.*cause partner' "$work/events"
kill "$monitor"
sed 's/^/  /' "$work/events"

wait "$hosts" || status=$?
cat "$work/hosts"
exit "${status:-0}"
