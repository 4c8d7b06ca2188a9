# SPDX-License-Identifier: MIT
"""Building blocks for card data. A part is bytes, hex text, or an integer for one octet."""


def octets(*parts):
    def one(part):
        if isinstance(part, str):
            return bytes.fromhex(part)
        return bytes([part]) if isinstance(part, int) else bytes(part)

    return b"".join(map(one, parts))


def u16(number):
    return number.to_bytes(2, "big")


def u24(number):
    return number.to_bytes(3, "big")


def u32(number):
    return number.to_bytes(4, "big")


def u40(number):
    return number.to_bytes(5, "big")


def l8(*parts):
    value = octets(*parts)
    return octets(len(value), value)


def l16(*parts):
    value = octets(*parts)
    return u16(len(value)) + value


def shortest(number):
    return number.to_bytes(max(1, (number.bit_length() + 7) // 8), "big")


def ber(*parts):
    """The parts behind their BER length."""
    value = octets(*parts)
    length = shortest(len(value))
    return (length if len(value) < 0x80 else octets(0x80 + len(length), length)) + value


def tlv(tag, *parts):
    return shortest(tag) + ber(*parts)


def padded(data, size):
    assert len(data) <= size
    return data.ljust(size, b"\xff")


def parse(data):
    """The (tag, value) pairs of objects with one-octet tags, up to any padding."""
    objects = []
    while data and data[0] != 0xFF:
        start, length = 2, data[1]
        if length > 0x80:
            start += length - 0x80
            length = int.from_bytes(data[2:start], "big")
        objects.append((data[0], data[start:start + length]))
        data = data[start + length:]
    return objects
