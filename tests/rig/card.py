# SPDX-License-Identifier: MIT
"""What a card stores: its files and PINs. Sessions with it are in uicc.py and modem.py."""

import threading
from dataclasses import dataclass, field

from .tlv import octets, padded, parse, tlv, u16

DF = "df"
TRANSPARENT = "transparent"
LINEAR_FIXED = "linear_fixed"
CYCLIC = "cyclic"
BER_TLV = "ber_tlv"
DESCRIPTORS = {DF: 0x78, TRANSPARENT: 0x41, LINEAR_FIXED: 0x42, CYCLIC: 0x46, BER_TLV: 0x79}

ACTIVATED = 0x05
DEACTIVATED = 0x04
TERMINATED = 0x0C

ALWAYS = "always"
PIN = "pin"
ADM = "adm"

PIN1 = 0x01
UNIVERSAL_PIN = 0x11

USIM_AID_PREFIX = octets("a0000000871002")


@dataclass
class Pin:
    """A PIN with its PUK. The methods return a status word."""

    value: str = "4729"
    puk: str = "83650172"
    enabled: bool = False
    tries: int = 3
    puk_tries: int = 10

    def verify(self, value):
        if self.tries == 0:
            return 0x6983
        if not self.enabled:
            return 0x6984
        if value != self.value:
            self.tries -= 1
            return 0x63C0 + self.tries
        self.tries = 3
        return 0x9000

    def unblock(self, puk, new_value):
        if self.puk_tries == 0:
            return 0x6983
        if puk != self.puk:
            self.puk_tries -= 1
            return 0x63C0 + self.puk_tries
        self.value, self.enabled, self.tries, self.puk_tries = new_value, True, 3, 10
        return 0x9000


@dataclass(eq=False)
class File:
    """
    `data` is bytes, a list of records, or for a BER-TLV file a dictionary from tag to value.
    `fcp_objects` are the (tag, value) pairs of a real FCP, which keeps its order and vendor tags.
    """

    name: str
    fid: int = None
    structure: str = DF
    data: object = None
    sfi: int = None
    access: str = PIN
    life_cycle: int = ACTIVATED
    aid: bytes = None
    fcp_objects: list = field(default_factory=list, repr=False)
    children: list = field(default_factory=list, repr=False)
    parent: "File" = field(default=None, repr=False)

    @property
    def is_df(self):
        return self.structure == DF

    @property
    def has_records(self):
        return self.structure in (LINEAR_FIXED, CYCLIC)

    @property
    def record_size(self):
        return len(self.data[0]) if self.has_records and self.data else 0

    @property
    def size(self):
        if self.structure == BER_TLV:
            return sum(len(tlv(tag, value)) for tag, value in self.data.items())
        return self.record_size * len(self.data) if self.has_records else len(self.data or b"")

    @property
    def lineage(self):
        return (self.parent.lineage if self.parent else []) + [self]

    @property
    def path(self):
        """From the MF, as a REFRESH names it: 3F00 7FFF 5FC0 4F0A."""
        return b"".join(u16(0x7FFF if file.aid else file.fid) for file in self.lineage)

    def add(self, child):
        """Adds a file to this DF, in place of one with the same identifier."""
        self.children = [
            file for file in self.children if (file.fid, file.aid) != (child.fid, child.aid)
        ] + [child]
        child.parent = self
        return child

    def child(self, fid):
        return next((file for file in self.children if file.fid == fid and not file.aid), None)

    def walk(self):
        yield self
        for child in self.children:
            yield from child.walk()


def ef(name, fid, data, **attributes):
    """An EF whose structure follows from the type of `data`. Records are padded to the longest."""
    if isinstance(data, list):
        data = [padded(record, max(map(len, data))) for record in data]
    structure = {bytes: TRANSPARENT, list: LINEAR_FIXED, dict: BER_TLV}[type(data)]
    return File(name, fid, structure, data, **attributes)


class Card:
    """
    A file is named as pySim does ("EF.UST"), or by a hex path ("7fff/5fc0/4f0a", 3F00 optional).
    Every command runs under `lock`: hold it to make several changes look like one.
    """

    def __init__(self, mf=None):
        self.lock = threading.RLock()
        self.mf = mf or File("MF", 0x3F00)
        self.pins = {PIN1: Pin()}

    @property
    def applications(self):
        return [file for file in self.mf.children if file.aid]

    @property
    def usim(self):
        return next((adf for adf in self.applications if adf.aid.startswith(USIM_AID_PREFIX)), None)

    def resolve(self, fids, application=None):
        """The file at a path from the MF, or None. 7FFF is `application`, by default the USIM."""
        file = self.mf
        for fid in fids[1:] if fids and fids[0] == 0x3F00 else fids:
            is_adf = fid == 0x7FFF and file is self.mf
            file = (application or self.usim) if is_adf else file.child(fid)
            if not file:
                return None
        return file

    def find(self, key):
        if "." not in key and key != "MF":
            return self.resolve([int(fid, 16) for fid in key.split("/")])
        files = [*self.mf.children, *(self.usim.walk() if self.usim else []), *self.mf.walk()]
        return next((file for file in files if file.name == key), None)

    def __getitem__(self, key):
        if not (file := self.find(key)):
            raise KeyError(key)
        return file

    def write(self, key, data):
        """Replaces the contents, and with them the size and perhaps the structure."""
        fresh = ef("", 0, octets(data) if isinstance(data, str) else data)
        with self.lock:
            file = self[key]
            file.structure, file.data = fresh.structure, fresh.data

    def blank(self, key):
        file = self[key]
        if file.has_records:
            self.write(key, [b"\xff" * file.record_size] * len(file.data))
        else:
            self.write(key, {} if file.structure == BER_TLV else b"\xff" * file.size)

    def remove(self, key):
        with self.lock:
            file = self[key]
            file.parent.children.remove(file)

    def set_service(self, table, number, available=True):
        """Changes one bit of "EF.UST", "EF.PST" or "EF.5G_PROSE_ST"."""
        index, bit = divmod(number - 1, 8)
        with self.lock:
            data = bytearray(self[table].data.ljust(index + 1, b"\0"))
            data[index] = data[index] & ~(1 << bit) | available << bit
            self.write(table, bytes(data))

    def become(self, other):
        """Takes over the files and PINs of another card, as in an eSIM profile switch."""
        with self.lock:
            self.mf, self.pins = other.mf, other.pins

    def require_pin(self, universal=False, **attributes):
        """Enables the application PIN, or the universal PIN in its place, and returns it."""
        pin = Pin(enabled=True, **attributes)
        with self.lock:
            self.pins = {PIN1: Pin(), UNIVERSAL_PIN: pin} if universal else {PIN1: pin}
        return pin

    @property
    def pin_reference(self):
        """The key reference of the PIN that guards the USIM's files, or None if none does."""
        return next((key for key, pin in self.pins.items() if pin.enabled), None)

    def read_status(self, file, verified=()):
        """The status word for reading an EF, given the key references verified so far."""
        if any(step.life_cycle not in (0x01, 0x03, 0x05, 0x07) for step in file.lineage):
            return 0x6984
        is_locked = self.pin_reference is not None and self.pin_reference not in verified
        if file.access == ADM or (file.access == PIN and is_locked):
            return 0x6982
        return 0x9000

    def fcp(self, file, with_sfi=True):
        """TS 102 221 clause 11.1.1.3."""
        objects = dict(file.fcp_objects)
        objects[0x82] = octets(DESCRIPTORS[file.structure], 0x21)
        if file.has_records:
            objects[0x82] += octets(u16(file.record_size), len(file.data))
        if file.aid:
            objects[0x84] = file.aid
        else:
            objects[0x83] = u16(file.fid)
        objects[0x8A] = octets(file.life_cycle)
        if not file.fcp_objects:
            objects[0xAB] = self._access_rule(file)
        if file.is_df:
            if self.pin_reference or 0xC6 not in objects:
                objects[0xC6] = self._pin_status()
        else:
            objects[0x80] = u16(file.size)
            objects[0x88] = octets(file.sfi << 3) if file.sfi and with_sfi else b""
        return tlv(0x62, *(tlv(tag, value) for tag, value in objects.items()))

    def _access_rule(self, file):
        if file.access == ALWAYS:
            return octets("800101 9000")
        key = 0x0A if file.access == ADM or file.is_df else next(iter(self.pins))
        return octets("800101", tlv(0xA4, tlv(0x83, key), "950108"))

    def _pin_status(self):
        """The card's PINs, then PIN2 and an ADM key, which are always enabled."""
        enabled = {key: pin.enabled for key, pin in self.pins.items()} | {0x81: True, 0x0A: True}
        template = tlv(0x90, sum(0x80 >> i for i, on in enumerate(enabled.values()) if on))
        for key, on in enabled.items():
            if key == UNIVERSAL_PIN:
                template += tlv(0x95, 0x08 if on else 0x00)
            template += tlv(0x83, key)
        return template


def file_from_fcp(name, fcp):
    """A blank file with the attributes that an FCP gives."""
    objects = parse(parse(fcp)[0][1])
    tags = dict(objects)
    structure = {value & 0x37: key for key, value in DESCRIPTORS.items()}[tags[0x82][0] & 0x37]
    file = File(name, structure=structure, life_cycle=tags[0x8A][0], fcp_objects=objects)
    file.aid = tags.get(0x84)
    if not file.aid:
        file.fid = int.from_bytes(tags[0x83], "big")
    if file.has_records:
        file.data = [b"\xff" * int.from_bytes(tags[0x82][2:4], "big")] * tags[0x82][4]
    elif not file.is_df:
        file.data = {} if structure == BER_TLV else b"\xff" * int.from_bytes(tags[0x80], "big")
    if not file.is_df:
        sfi = tags.get(0x88, octets((file.fid & 0x1F) << 3))
        file.sfi = sfi[0] >> 3 if sfi else None
    if name in ("EF.DIR", "EF.ICCID", "EF.AD"):
        file.access = ALWAYS
    return file
