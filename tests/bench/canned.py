# SPDX-License-Identifier: MIT
"""
A bus peer with a ready-made reply. It writes to the socket itself, because sd-bus and GDBus would
build the message anew for each call.
"""

import os
import socket
import struct
import threading

from gi.repository import Gio

from rig.bus import BUS

METHOD_CALL = 1
PLACEHOLDER = struct.pack("<I", 0xC0FFEE42)


def _blob(message):
    message.set_serial(1)
    message.set_byte_order(Gio.DBusMessageByteOrder.LITTLE_ENDIAN)
    return bytearray(message.to_blob(Gio.DBusCapabilityFlags.NONE))


def _parse(blob):
    return Gio.DBusMessage.new_from_blob(blob, Gio.DBusCapabilityFlags.NONE)


def _byte_order(blob):
    return "<" if blob[:1] == b"l" else ">"


class CannedServer:
    """Answers every call of one client with `body`, until the bus ends."""

    def __init__(self, bus, body):
        self._body = body
        self._socket = socket.socket(socket.AF_UNIX)
        self._socket.connect(bus.address.removeprefix("unix:path="))
        self._input = self._socket.makefile("rb")
        self._socket.sendall(b"\0AUTH EXTERNAL %b\r\n" % str(os.getuid()).encode().hex().encode())
        assert self._input.readline().startswith(b"OK")
        hello = Gio.DBusMessage.new_method_call(BUS, "/org/freedesktop/DBus", BUS, "Hello")
        self._socket.sendall(b"BEGIN\r\n" + _blob(hello))
        self.name = _parse(self._receive()).get_arg0()
        threading.Thread(target=self._serve, daemon=True).start()

    def _receive(self):
        if not (header := self._input.read(16)):
            return None
        body_size, _, fields_size = struct.unpack_from(_byte_order(header) + "III", header, 4)
        return header + self._input.read((fields_size + 7) // 8 * 8 + body_size)

    def _prepare(self, call):
        reply = _parse(call).new_method_reply()
        reply.set_body(self._body)
        reply.set_reply_serial(*struct.unpack("<I", PLACEHOLDER))
        blob = _blob(reply)
        return blob, blob.index(PLACEHOLDER)

    def _serve(self):
        reply = None
        with self._socket, self._input:
            while call := self._receive():
                if call[1] != METHOD_CALL:
                    continue
                if not reply:
                    reply, offset = self._prepare(call)
                serial, = struct.unpack_from(_byte_order(call) + "I", call, 8)
                struct.pack_into("<I", reply, offset, serial)
                self._socket.sendall(reply)
