# SPDX-License-Identifier: MIT
"""Codings that several files share, written from the specifications and not from our codecs."""

import hashlib
import ipaddress
import math
import uuid

from .tlv import l8, l16, octets, u24


def digits(text, size):
    """Low nibble first, filled with F."""
    text = text.ljust(2 * size, "f")
    return octets("".join(text[i + 1] + text[i] for i in range(0, len(text), 2)))


def imsi(text):
    return l8(digits(("9" if len(text) % 2 else "1") + text, len(text) // 2 + 1)).ljust(9, b"\xff")


def plmn(text):
    """From "001-01" or "310-410"."""
    mcc, mnc = text.split("-")
    return digits(mcc + (mnc[2:] or "f") + mnc[:2], 3)


def plmns(*texts):
    return l16(*map(plmn, texts))


def services(*numbers):
    return sum(1 << number - 1 for number in numbers).to_bytes((max(numbers) + 7) // 8, "little")


def labels(name):
    return octets(*(l8(label.encode()) for label in name.split(".")))


def name(text):
    """An FQDN or DNN behind its length."""
    return l8(labels(text))


def ip(text):
    return ipaddress.ip_address(text).packed


def point(latitude, longitude):
    """TS 23.032 clause 6.1."""
    north = math.floor(abs(latitude) * 2**23 / 90) | (latitude < 0) << 23
    return u24(north) + u24(math.floor(longitude * 2**24 / 360) % 2**24)


def polygon(points):
    return octets(*(point(*corner) for corner in points))


def app_id(os_id, application):
    return uuid.UUID(os_id).bytes + l8(application)


def key(label, size=32):
    """Arbitrary octets that are the same for the same label."""
    return hashlib.shake_128(label.encode()).digest(size)
