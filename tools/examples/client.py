#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0
"""Send a file to a TP, and succeed only if that program confirms it."""

import socket
import sys

import sna


def send_file(tp: str, path: str) -> None:
    with socket.socket(sna.AF_SNA, socket.SOCK_SEQPACKET) as conv:
        conv.setsockopt(sna.SOL_SNA, sna.SYNC_LEVEL, sna.SYNC_CONFIRM)
        sna.connect(conv, tp)
        with open(path, "rb") as file:
            while record := file.read(32767):
                conv.sendall(record)
        conv.shutdown(socket.SHUT_RDWR)


if len(sys.argv) != 3:
    sys.exit("usage: client.py TP FILE")
send_file(sys.argv[1], sys.argv[2])
