# SPDX-License-Identifier: MIT
"""Proactive commands and terminal responses, TS 102 223."""

from dataclasses import dataclass

from .tlv import octets, parse, tlv

REFRESH = 0x01
MORE_TIME = 0x02
POLL_INTERVAL = 0x03
POLLING_OFF = 0x04
DISPLAY_TEXT = 0x21

FILE_CHANGE = 0x01
UICC_RESET = 0x04


def command(kind, qualifier=0, *objects, number=1):
    return tlv(0xD0, tlv(0x81, number, kind, qualifier), "82028182", *objects)


def refresh(qualifier, paths=(), aid=None, number=1):
    """Each path is the bytes of a full path, such as File.path."""
    files = tlv(0x92, len(paths), *paths) if paths else b""
    return command(REFRESH, qualifier, files, tlv(0x2F, aid) if aid else b"", number=number)


def poll_interval(unit, count):
    """Units: 0 minutes, 1 seconds, 2 tenths of a second."""
    return command(POLL_INTERVAL, 0, tlv(0x84, unit, count))


@dataclass
class TerminalResponse:
    raw: bytes
    command: bytes  # the one that it answers

    @property
    def objects(self):
        """By tag, without the comprehension bit."""
        return {tag & 0x7F: value for tag, value in parse(octets(self.raw))}

    @property
    def result(self):
        return self.objects[0x03][0]
