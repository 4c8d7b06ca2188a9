# SPDX-License-Identifier: MIT
"""A bare bus connection of any user, which reads only when it is told to."""

import os
import socket
import sys

from gi.repository import Gio, GLib

from .bus import BUS, NAME, card_path, long_name, unpack
from .environment import TIMEOUT
from .process import Process

Type = Gio.DBusMessageType
Flags = Gio.DBusMessageFlags

# The bus takes its credentials from the process that connects, and polkit wants that one alive.
CONNECT = """
import signal, socket, sys
connection = socket.socket(fileno=int(sys.argv[1]))
connection.connect(sys.argv[2])
print("connected", flush=True)
signal.pause()
"""


def parse(blob):
    message = Gio.DBusMessage.new_from_blob(blob, Gio.DBusCapabilityFlags.NONE)
    message.blob = blob
    return message


def outcome(reply):
    """The last part of an error's name, or "ok"."""
    return (reply.get_error_name() or "ok").rpartition(".")[2]


def arguments_of(message):
    return unpack(message.get_body()) if message.get_body() else ()


class Peer:
    """`user` is an Account, or None for our own. `inbox` has what was read and not yet taken."""

    def __init__(self, bus, user=None):
        self.inbox = []
        self.process = None
        self._serial = 0
        self._socket = socket.socket(socket.AF_UNIX)
        path = bus.address.removeprefix("unix:path=")
        if user:
            descriptor = self._socket.fileno()
            self.process = Process(
                [sys.executable, "-ISc", CONNECT, descriptor, path], pass_fds=[descriptor], cwd="/",
                user=user.uid, group=user.uid, extra_groups=user.groups)
            self.process.wait_for_log("connected")
        else:
            self._socket.connect(path)
        self._socket.settimeout(TIMEOUT)
        self._input = self._socket.makefile("rb")

        uid = str(user.uid if user else os.geteuid())
        self._socket.sendall(f"\0AUTH EXTERNAL {uid.encode().hex()}\r\nBEGIN\r\n".encode())
        assert self._input.readline().startswith(b"OK ")
        self.name, = arguments_of(self.call_bus("Hello"))

    def close(self):
        self._input.close()
        self._socket.close()
        if self.process:
            self.process.stop()

    def send_message(self, message, times=1):
        """Returns the serials."""
        serials = range(self._serial + 1, self._serial + 1 + times)
        self._serial += times
        message.set_byte_order(Gio.DBusMessageByteOrder.LITTLE_ENDIAN)
        message.set_serial(serials[0])
        blob = bytes(message.to_blob(Gio.DBusCapabilityFlags.NONE))
        self._socket.sendall(
            b"".join(blob[:8] + serial.to_bytes(4, "little") + blob[12:] for serial in serials))
        return serials

    def send(self, method, signature="", *arguments, path=card_path(), interface="Card",
             destination=NAME, flags=Flags.NONE, times=1):
        message = Gio.DBusMessage.new_method_call(destination, path, long_name(interface), method)
        message.set_flags(flags)
        if signature:
            message.set_body(GLib.Variant(f"({signature})", arguments))
        return self.send_message(message, times)

    def read_blob(self):
        """The next message as it was on the wire."""
        start = self._input.read(16)
        assert len(start) == 16, "the bus closed the connection"
        return start + self._input.read(Gio.DBusMessage.bytes_needed(start) - 16)

    def take(self, matches):
        """The first message that matches, waited for if need be."""
        for message in self.inbox:
            if matches(message):
                self.inbox.remove(message)
                return message
        while not matches(message := parse(self.read_blob())):
            self.inbox.append(message)
        return message

    def replies(self, serials):
        return [self.take(lambda message: message.get_reply_serial() == serial)
                for serial in serials]

    def call(self, *arguments, **options):
        """Takes what send() takes, and returns the reply, which may be an error."""
        return self.replies(self.send(*arguments, **options))[0]

    def call_bus(self, *arguments, interface=BUS):
        reply = self.call(*arguments, path="/org/freedesktop/DBus", interface=interface,
                          destination=BUS)
        assert outcome(reply) == "ok", arguments_of(reply)
        return reply

    def signals(self):
        """Those that the bus has passed on so far, other than its own."""
        self.call_bus("GetId")
        return [message for message in self.inbox
                if message.get_message_type() == Type.SIGNAL and message.get_sender() != BUS]
