#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0
"""Take one conversation, write its data to standard output, then confirm it."""

import socket
import sys

import sna


def receive_file(tp: str) -> None:
    with socket.socket(sna.AF_SNA, socket.SOCK_SEQPACKET) as listener:
        sna.bind(listener, tp)
        listener.listen()
        with sna.accept(listener) as conv:
            while data := conv.recv(32767):
                sys.stdout.buffer.write(data)
            sys.stdout.buffer.flush()
            conv.shutdown(socket.SHUT_RDWR)


if len(sys.argv) != 2:
    sys.exit("usage: server.py TP")
receive_file(sys.argv[1])
