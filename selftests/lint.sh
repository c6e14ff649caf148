#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# lint.sh BUILD: run every linter and type checker. Any finding is a failure.
set -uo pipefail

build=$1
failed=

files() {
	git ls-files --cached --others --exclude-standard -- "$@"
}

# Table macros repeat their arguments, and are no expressions.
MACROS=MACRO_ARG_REUSE,COMPLEX_MACRO
# Tracepoints have a layout of their own, all over the kernel.
TRACE=PARENTHESIS_ALIGNMENT,TRAILING_SEMICOLON
# These speak of kernel habits that user space cannot follow, or of names that standards fix.
USER_SPACE=CAMELCASE,NEW_TYPEDEFS,PREFER_KERNEL_TYPES,PREFER_DEFINED_ATTRIBUTE_MACRO,STRCPY
USER_SPACE+=,BIT_MACRO,ARRAY_SIZE,SSCANF_TO_KSTRTO,NAKED_SSCANF,USE_NEGATIVE_ERRNO
USER_SPACE+=,SPLIT_STRING,MISSING_SPACE,EMBEDDED_FUNCTION_NAME,MACRO_ARG_UNUSED

run_checkpatch() {
	xargs -P "$(nproc)" -n 8 "$(selftests/vm/kernel.sh tools)/source/scripts/checkpatch.pl" \
		--no-tree --strict --quiet --terse --no-summary --show-types "$@" \
		--typedefsfile selftests/typedefs.checkpatch --file
}

checkpatch() {
	local kernel=('net/*.[ch]' 'include/*.h') status=0

	files "${kernel[@]}" ':!*/trace.h' | run_checkpatch --ignore "$MACROS" || status=1
	files '*/trace.h' | run_checkpatch --ignore "$MACROS,$TRACE" || status=1
	files '*.[ch]' "${kernel[@]/#/:!}" | run_checkpatch --ignore "$MACROS,$USER_SPACE" ||
		status=1
	return "$status"
}

# Warnings always stop the builds of a guest's module and of the tests, so those are shared.
sparse_and_warnings() {
	local make=(make --no-print-directory -sk -j"$(nproc)") status=0

	"${make[@]}" BUILD="$build/lint" WERROR=-Werror tools || status=1
	"${make[@]}" BUILD="$build" C=2 CF=-Wsparse-error guest-6.12 selftests bench-programs ||
		status=1
	return "$status"
}

# The manual names tests as PROGRAM:TEST.
cited_tests() {
	local program name missing=0

	while IFS=: read -r program name; do
		if ! grep -Eqs "^(CASE|TEST)\($name\)" "selftests/$program.c" &&
			! compgen -G "selftests/${program}s/*/$name.sna" >/dev/null; then
			echo "The manual cites $program:$name, which does not exist."
			missing=1
		fi
	done < <(grep -ohP '(?<=\x60)[a-z0-9_]+:[a-z0-9_]+(?=\x60)' Documentation/conformance.rst)
	return "$missing"
}

# A second writer could give a normal end that nobody asked for.
end_has_one_writer() {
	[ "$(files 'net/*.[ch]' | xargs grep -E -- '->end_rc [|+]?= ' | cut -d: -f1)" = \
		net/sna/conv/end.c ]
}

checkpatch || failed+=" checkpatch"
sparse_and_warnings || failed+=" sparse/gcc"
files '*.sh' .ci/run selftests/vm/init 'debian/*.post*' 'debian/*.pre*' |
	xargs shellcheck -x || failed+=" shellcheck"
files '*.py' | xargs /usr/bin/python3 -m flake8 || failed+=" flake8"
files '*.py' ':!selftests' | xargs /usr/bin/python3 -m mypy --strict --no-error-summary \
	--cache-dir "$build/lint/mypy" || failed+=" mypy"
make --no-print-directory -s BUILD="$build/lint" docs || failed+=" sphinx"
mandoc -T lint -W warning Documentation/man/* || failed+=" mandoc"
end_has_one_writer || failed+=" end_rc"
cited_tests || failed+=" citations"

echo "Linters with findings:${failed:- none}"
[ -z "$failed" ]
