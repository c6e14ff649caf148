# SPDX-License-Identifier: GPL-2.0

prefix		?= /usr/local
exec_prefix	?= $(prefix)
bindir		?= $(exec_prefix)/bin
sbindir		?= $(exec_prefix)/sbin
libdir		?= $(exec_prefix)/lib
includedir	?= $(prefix)/include
datadir		?= $(prefix)/share
docdir		?= $(datadir)/doc/af-sna
mandir		?= $(datadir)/man
completiondir	?= $(datadir)/bash-completion/completions
pkgconfigdir	?= $(libdir)/pkgconfig
unitdir		?= $(prefix)/lib/systemd/system
moduledir	?= /lib/modules/$(release)/extra
# Whatever the prefix, the libraries and PAM look in /etc.
sysconfdir	?= /etc

version		= $(shell sed -n '1s/.*(\(.*\)).*/\1/p' debian/changelog)
INSTALLER	= $(foreach name,BUILD DESTDIR release version prefix bindir sbindir libdir \
			includedir docdir mandir completiondir pkgconfigdir unitdir moduledir \
			sysconfdir,$(name)="$($(name))") tools/packaging/install.sh

.PHONY: programs install install-tools uninstall deb

programs: $(LIBRARIES) $(addprefix $(BUILD)/bin/,sna snad aping apingd)

install: module programs
	@$(INSTALLER) install modules tools

install-tools: programs
	@$(INSTALLER) install tools

uninstall:
	@test -n "$(release)" || echo "No kernel headers in $(KDIR): give KDIR= or moduledir=" \
		"to remove the module too." >&2
	@$(INSTALLER) uninstall modules tools

# dpkg-buildpackage writes in and above the sources, so it gets a copy of them.
DEB_SOURCES	:= Makefile Kbuild README.md CHANGELOG.md Documentation debian include net \
		   selftests tools

deb:
	@dpkg-checkbuilddeps
	rm -rf $(BUILD)/deb
	mkdir -p $(BUILD)/deb/source
	cp -r $(DEB_SOURCES) $(BUILD)/deb/source
	cd $(BUILD)/deb/source && env -u MAKEFLAGS -u MAKELEVEL -u BUILD \
		DEB_BUILD_OPTIONS="noautodbgsym $$DEB_BUILD_OPTIONS" \
		dpkg-buildpackage --build=binary --no-sign --no-pre-clean
	rm -r $(BUILD)/deb/source
	@ls $(BUILD)/deb/*.deb
