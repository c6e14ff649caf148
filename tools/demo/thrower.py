# SPDX-License-Identifier: GPL-2.0
"""The demo's careless program: its third amount raises an exception."""

import socket

import sna

with socket.socket(sna.AF_SNA, socket.SOCK_SEQPACKET) as conv:
    sna.connect(conv, "DEMO")
    for amount in "120", "75", "1O0", "42":
        conv.send(b"%8d" % int(amount))
    conv.shutdown(socket.SHUT_RDWR)
