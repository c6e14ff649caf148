#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# run.sh BUILD SEED LONG TARGET...
#
# Run libFuzzer targets from their seeds, for a few inputs each if LONG is empty. An input that
# finds something is kept in BUILD/fuzz/TARGET.work, with the log. A long run goes on from the
# corpus that the run before it has left there.
set -u

build=$1 seed=$2 long=$3
shift 3
declare -A runs=([wire]=100000 [config]=30000 [side]=30000 [frames]=30 [calls]=30
	[partner]=100000 [sockets]=100000)
LONG_SECONDS=1800
LONG_ENGINE_RUNS=10000000
# The engine's targets fail if their corpus reaches less than this percentage of the lines.
LINES_FLOOR=85
passed=0 failed=0

# random_seeds FOLDER COUNT STEP: each is STEP bytes longer than the one before.
random_seeds() {
	perl -e 'srand shift; my ($folder, $count, $step) = @ARGV; for (1 .. $count) {
		open F, ">", "$folder/$_"; print F map { chr rand 256 } 1 .. $step * $_ }' "$seed" "$@"
}

plant_seeds() {
	case $1 in
	wire)
		perl -ne 'next if /^#/; s/\s//g; open F, ">", "'"$2"'/$."; print F pack "H*", $_' \
			selftests/fuzz/wire.seeds ;;
	config | side)
		sed -n 's/^#\([a-z]\|    *limit\)/\1/p' tools/sna/sna.conf >"$2/all"
		echo "side A partner B.C tp '06f1' hex user U password \"P\"" >"$2/side"
		iconv -t UTF-16 "$2/side" >"$2/wide" ;;
	partner | sockets)
		selftests/fuzz/engine/seeds.py "$1" "$2" && random_seeds "$2" 160 1 ;;
	*)
		random_seeds "$2" 24 60 ;;
	esac
}

# The log leaves the guest at once, since a find may be a panic.
run_in_guest() {
	GUEST_SECONDS=$((${long:+LONG_SECONDS} + 600)) selftests/vm/boot.sh debug+kcov "$build" \
		"echo 1 >/sys/kernel/rcu_expedited && cp -r '$work/corpus' /tmp &&
		 \$BUILD/fuzz/$target $* -len_control=0 \
		 -reduce_inputs=0 -artifact_prefix=\$RESULTS/ /tmp/corpus"
}

run_here() {
	"$build/fuzz/$target" "$@" -artifact_prefix="$work/" "$work/corpus"
}

# The annotated sources are left in coverage.txt.
count_lines() {
	local counter=("$build/fuzz/lines/$target" -instr-profile="$work/profile")

	LLVM_PROFILE_FILE=$work/profile.raw "${counter[0]}" -runs=0 "$work/corpus" &>/dev/null &&
		llvm-profdata merge -o "$work/profile" "$work/profile.raw" &&
		llvm-cov show "${counter[@]}" net/sna >"$work/coverage.txt" &&
		llvm-cov report "${counter[@]}" net/sna | awk -v floor=$LINES_FLOOR '/^TOTAL/ {
			print "Lines: " $8 - $9 " of " $8 " lines (" $10 ")"; exit $10 + 0 < floor }'
}

run_target() {
	local options=(-seed="$seed" -print_final_stats=1) length=-runs=${runs[$target]}

	case $target in
	partner | sockets)
		# The entropic schedule would take as long as the inputs do. The target counts its own
		# leaks, and what libFuzzer learns from comparisons has addresses, which differ each time.
		run_here "${options[@]}" "$length" ${long:+-runs=$LONG_ENGINE_RUNS} -max_len=160 \
			-len_control=0 -entropic=0 -detect_leaks=0 -use_cmp=0 -reload=0 && count_lines ;;
	frames | calls)
		[ -z "$long" ] || length=-max_total_time=$LONG_SECONDS
		run_in_guest "${options[@]}" "$length" -max_len=2048 ;;
	*)
		[ -z "$long" ] || length=-max_total_time=$LONG_SECONDS
		run_here "${options[@]}" "$length" -max_len=2048 -close_fd_mask=3 ;;
	esac
}

for target; do
	work=$build/fuzz/$target.work
	[ -n "$long" ] || rm -rf "$work"
	mkdir -p "$work/corpus"
	{ plant_seeds "$target" "$work/corpus" && run_target; } >"$work/log" 2>&1
	status=$?
	summary=$(sed -nE -e 's/^#([0-9]+)\s+DONE.* ft: ([0-9]+).*/\1 inputs, \2 features/p' \
		-e 's/^Lines:/,/p' "$work/log" | tr -d '\n')
	if [ $status = 0 ] && [ -n "$summary" ]; then
		echo "ok $target # $summary"
		passed=$((passed + 1))
	else
		tail -n 100 "$work/log"
		echo "not ok $target"
		failed=$((failed + 1))
	fi
done
echo "$passed passed, $failed failed, 0 skipped"
[ $failed = 0 ]
