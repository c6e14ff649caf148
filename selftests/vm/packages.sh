#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Install the Debian packages that the given jobs need: demo, check, debug, fuzz,
# bench, lint, install, packages.

# shellcheck source=selftests/vm/common.sh
. "$(dirname "$0")/common.sh"

declare -A needs=(
	[demo]="gcc make libc6-dev libmnl-dev pahole libelf1 kmod xz-utils cpio busybox-static
		qemu-system-x86 iproute2 libpam0g-dev libsqlite3-dev python3"
	[check]="g++ gcc-multilib gnucobol3 libdb5.3-dev nettle-dev strace tshark"
	[debug]="bc bison flex libelf-dev libssl-dev perl"
	[fuzz]="clang libclang-rt-dev llvm perl"
	[bench]="ethtool"
	[lint]="git perl sparse shellcheck flake8 mypy python3-sphinx mandoc"
	[install]="git g++ pkgconf"
	[packages]="debhelper dh-dkms build-essential lintian debootstrap e2fsprogs"
)

wanted=()
for job; do
	read -rd '' -a list <<<"${needs[$job]}" || true
	wanted+=("${list[@]}")
done

# shellcheck source=/dev/null
if [ "$(. /etc/os-release && echo "$ID ${VERSION_ID:-}")" != "debian 12" ] ||
	[ "$(dpkg --print-architecture)" != amd64 ]; then
	die "this needs Debian 12 on amd64 (a container will do), for its kernels and for: ${wanted[*]}"
fi

missing=()
for package in "${wanted[@]}"; do
	if [ "$(dpkg-query -Wf '${db:Status-Status}' "$package" 2>/dev/null)" != installed ]; then
		missing+=("$package")
	fi
done
[ ${#missing[@]} -gt 0 ] || exit 0

as_root=()
if [ "$(id -u)" != 0 ]; then
	command -v sudo >/dev/null ||
		die "as root, run: apt-get update && apt-get install ${missing[*]}"
	as_root=(sudo)
fi
say "Installing ${as_root[*]:+through sudo }the Debian packages: ${missing[*]}"
"${as_root[@]}" apt-get -qq update >&2 ||
	die "as root, run: apt-get update && apt-get install ${missing[*]}"
"${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
	apt-get -qq install --no-install-recommends "${missing[@]}" >/dev/null
