# SPDX-License-Identifier: GPL-2.0
"""The three calls that CPython refuses for a family it does not know."""

import ctypes
import errno
import os
import socket
import struct

AF_SNA = 22
SOL_SNA = 21326
SYNC_LEVEL, SYNC_CONFIRM = 2, 1

libc = ctypes.CDLL(None, use_errno=True)


def call(name: str, *args: object) -> int:
    while (result := int(libc[name](*args))) < 0:
        code = ctypes.get_errno()
        if code != errno.EINTR:
            raise OSError(code, os.strerror(code))
    return result


def address(tp: str, lu: str = "", mode: str = "") -> tuple[bytes, int]:
    """A struct sockaddr_sna, and its size."""
    packed = struct.pack("H18s9s65s10x", AF_SNA, lu.encode(), mode.encode(),
                         tp.encode())
    return packed, len(packed)


def connect(sock: socket.socket, tp: str) -> None:
    call("connect", sock.fileno(), *address(tp))


def bind(sock: socket.socket, tp: str) -> None:
    call("bind", sock.fileno(), *address(tp))


def accept(sock: socket.socket) -> socket.socket:
    fd = call("accept4", sock.fileno(), None, None, socket.SOCK_CLOEXEC)
    return socket.socket(AF_SNA, socket.SOCK_SEQPACKET, 0, fd)
