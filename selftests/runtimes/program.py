# SPDX-License-Identifier: GPL-2.0
"""program.py ROLE WAY: the Python program of runtimes.c."""

import os
import socket
import sys

AF_SNA = 22
CONVERSATION = 3
BROKEN = 99
# Importing the signal module for these would slow down every row.
SIGNALS = {"interrupt": 2, "signal": 15}

role, way = sys.argv[1:]


def transfer(conv: socket.socket) -> None:
    try:
        if role == "send":
            conv.send(b"one\n")
        else:
            while conv.recv(16) and (role == "store" or way == "well"):
                pass
    except OSError:
        os._exit(BROKEN)


def fail() -> None:
    if way in ("exit-0", "exit-1"):
        sys.exit(way == "exit-1")
    if way in SIGNALS:
        os.kill(os.getpid(), SIGNALS[way])
    if way == "abort":
        os.abort()
    if way == "exec":
        os.execl("/bin/true", "true")
    if way != "return":
        raise ValueError("the record is not valid")


def converse() -> None:
    with socket.socket(AF_SNA, socket.SOCK_SEQPACKET, 0, CONVERSATION) as conv:
        transfer(conv)
        if way != "well":
            fail()
            return
        if role == "send":
            conv.send(b"two\n")
        conv.shutdown(socket.SHUT_RDWR)


if way == "worker":
    import threading
    threading.Thread(target=converse).start()
elif way == "caught":
    try:
        converse()
    except ValueError as error:
        print(error, file=sys.stderr)
else:
    converse()
