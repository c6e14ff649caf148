#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# program.sh ROLE WAY: the shell pipeline of runtimes.c. Its conversation is descriptor 3.

role=$1 way=$2

# One stage of the pipeline makes the data or uses it, and the other has the conversation.
# transfer FIRST_STATUS LAST_STATUS
transfer() {
	if [ "$role" = send ]; then
		(echo one; exit "$1") | (cat >&3; exit "$2")
	elif [ "$role" = store ] || [ "$way" = well ]; then
		(cat <&3; exit "$1") | (cat >/dev/null; exit "$2")
	else
		(dd bs=16 count=1 <&3; exit "$1") | (cat >/dev/null; exit "$2")
	fi
}

case $way in
first-stage) transfer 1 0; exit ;;
last-stage) transfer 0 1; exit ;;
*) transfer 0 0 ;;
esac

case $way in
well) [ "$role" != send ] || echo two >&3 ;;
exit-0) exit 0 ;;
exit-1) exit 1 ;;
set-e) set -e; false ;;
close) exec 3>&-; exit ;;
signal) kill $$ ;;
trap) trap 'exit 0' TERM; kill $$ ;;
exec) exec true ;;
esac
"$BUILD"/selftests/runtimes.d/c end well
