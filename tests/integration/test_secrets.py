# SPDX-License-Identifier: MIT
"""Keys, PINs and identifiers show in the replies of the guarded methods, and nowhere else."""

import contextlib
import json
import random
import re
from dataclasses import dataclass

import pytest
from gi.repository import GLib

from rig import codings, images, testcard
from rig.bus import BUS, ROOT, CallError
from rig.card import BER_TLV
from rig.environment import TREE
from rig.peer import Peer

pytest_plugins = "rig.modem_fixtures"

GUARDED = ("GetIdentity", "GetDiscoveryKeys", "ReadRegistration")
# So many octets of a key count as a leak. Fewer would turn up by chance.
KEY_PART = 5
PIN, WRONG_PIN, NEW_PIN, PUK = "47291836", "90517364", "61803927", "83650172"


def swap_nibbles(data):
    return bytes((octet << 4 | octet >> 4) & 0xFF for octet in data)


def parts(data):
    return {data[at:at + KEY_PART] for at in range(len(data) - KEY_PART + 1)}


def key_forms(key):
    return parts(key) | parts(swap_nibbles(key))


def identifier_forms(text):
    """Of the part that is this card's own, in text and packed, on either nibble."""
    if "@" in text:
        return {text.partition("@")[0].encode()}
    packed = {bytes.fromhex(text[-11:][start:start + 10]) for start in (0, 1)}
    on_card = codings.digits(text, 10) if len(text) > 15 else codings.imsi(text)
    return {text[-10:].encode(), on_card[-5:], *packed, *map(swap_nibbles, packed)}


def tmsi_forms(tmsi):
    return {tmsi.to_bytes(4, "big"), tmsi.to_bytes(4, "little"), str(tmsi).encode()}


def readings(data):
    """The octets themselves, and those that any hexadecimal in them spells."""
    yield data
    yield re.sub(rb"\\x([0-9a-f]{2})", lambda match: bytes.fromhex(match[1].decode()), data)
    joined = re.sub(rb"0x|\\x|[ :,]", b"", data.lower())
    for digits in re.findall(rb"[0-9a-f]{8,}", joined):
        for start in (0, 1):
            yield bytes.fromhex(digits[start:][:(len(digits) - start) & ~1].decode())


def find(secrets, blobs):
    """The names of the secrets of which any form is in any blob."""
    text = b"\0".join({reading for blob in set(blobs) for reading in readings(blob)})
    windows = parts(text)
    return {name for name, forms in secrets.items()
            if any(form in windows if len(form) == KEY_PART else form in text for form in forms)}


@dataclass
class Subject:
    """A card, and for each guarded method the secrets that it may return. None: no method may."""

    card: object
    secrets: dict

    @classmethod
    def of(cls, card, keys, identifiers):
        def is_in(key, *names):
            return any(key in b"".join(pieces(card[name]).values()) for name in names)

        network = [key for key in keys
                   if is_in(key, "7fff/5fc0/4f03", "7fff/5fc0/4f04", "7fff/5fc0/4f05")]
        tmsis = [int.from_bytes(card[f"7fff/5fc0/{fid}"].data[9:13], "big")
                 for fid in ("4f01", "4f02")]
        return cls(card, {
            None: {key.hex(): key_forms(key) for key in network}
            | {pin: {pin.encode()} for pin in (PIN, WRONG_PIN, NEW_PIN, PUK)},
            "GetDiscoveryKeys": {key.hex(): key_forms(key) for key in keys if key not in network},
            "GetIdentity": {text: identifier_forms(text) for text in identifiers},
            "ReadRegistration": {hex(tmsi): tmsi_forms(tmsi) for tmsi in tmsis},
        })

    @property
    def everything(self):
        return {name: forms for group in self.secrets.values() for name, forms in group.items()}


def pieces(file):
    """The records or objects of a file, or its one body, by where they go."""
    if file.structure == BER_TLV:
        return dict(file.data)
    return dict(enumerate(file.data)) if file.has_records else {None: file.data}


def corrupt(data, generator):
    """Keeps the size. Most damage goes near the start, where tags and lengths are."""
    at = generator.randrange(min(len(data), generator.choice((4, 24, len(data)))))
    kind = generator.randrange(5)
    if kind == 0:
        changed = data[:at] + bytes([data[at] ^ 1 << generator.randrange(8)]) + data[at + 1:]
    elif kind == 1:
        changed = data[:at] + generator.randbytes(1) + data[at + 1:]
    elif kind == 2:
        changed = data[:at] + data[at + 1:]
    elif kind == 3:
        changed = data[:at] + generator.randbytes(1) + data[at:]
    else:
        changed = data[:generator.randrange(len(data))]
    return changed[:len(data)].ljust(len(data), b"\xff")


def corrupt_files(originals, generator):
    for file, original in originals.items():
        damaged = dict(original)
        where = generator.choice(list(damaged))
        damaged[where] = corrupt(damaged[where], generator)
        if file.structure == BER_TLV:
            file.data = damaged
        else:
            file.data = list(damaged.values()) if file.has_records else damaged[None]


class Wiretap:
    """Everything on the bus, as root's monitor sees it."""

    def __init__(self, bus, client):
        self._client = client
        self._peer = Peer(bus)
        self._peer.call_bus("BecomeMonitor", "asu", [], 0, interface=BUS + ".Monitoring")
        self.close = self._peer.close

    def by_method(self):
        """Replies of a guarded method under its name, all else under None; PIN calls left out."""
        self._client.call_bus("ListActivatableNames")
        self._peer.take(lambda message: message.get_member() == "ListActivatableNames")
        asked, blobs = {}, {None: [], **{method: [] for method in GUARDED}}
        for message in self._peer.inbox:
            if message.get_member() in GUARDED:
                asked[message.get_sender(), message.get_serial()] = message.get_member()
            method = asked.get((message.get_destination(), message.get_reply_serial()))
            if message.get_member() not in ("SendPin", "SendPuk"):
                # Without the serial, so that equal messages are searched once.
                blobs[None if message.get_error_name() else method].append(message.blob[12:])
        return blobs


@pytest.fixture(params=["own", "reference"])
def subject(request):
    if request.param == "own":
        return Subject.of(testcard.build(), testcard.SECRETS, testcard.IDENTIFIERS)
    built = request.getfixturevalue("card_data") / "built"
    expected = json.loads((built / "reference.expected.json").read_text())
    return Subject.of(images.load(built / "reference.export.txt"),
                      [bytes.fromhex(key) for key in expected["secrets"]],
                      expected["identifiers"].values())


@pytest.fixture
def wiretap(bus, client):
    with contextlib.closing(Wiretap(bus, client)) as tap:
        yield tap


@pytest.fixture
def serve_verbosely(serve, attach, start_modem, monkeypatch):
    """Returns the daemon, with all the debug output that it or a library can be asked for."""
    def start(card, via, state="ready"):
        if via == "qmi":
            attach(start_modem(card), "--verbose", state=state)
            return attach.daemon
        serve(card, via, "--verbose", state=state)
        return serve.daemon

    monkeypatch.setenv("G_MESSAGES_DEBUG", "all")
    return start


def ask_for_everything(client):
    for method, where in [*((method, {}) for method in GUARDED),
                          ("Introspect", dict(interface=BUS + ".Introspectable"))]:
        with contextlib.suppress(CallError):
            client.call_raw(method, **where)
    client.call_raw("GetManagedObjects", path=ROOT,
                    interface=BUS + ".ObjectManager")


def assert_no_leak(subject, wiretap, daemon):
    """Returns, for each guarded method, the secrets that it gave."""
    daemon.stop()
    blobs = wiretap.by_method()
    assert "debug: " in daemon.log
    assert not re.search(r"debug: (Qmi|Qrtr|Mbim|GLib[\w-]*): ", daemon.log)
    assert find(subject.everything, [daemon.log.encode()]) == set()
    assert find(subject.everything, blobs[None]) == set()
    given = {method: find(subject.everything, blobs[method]) for method in GUARDED}
    for method in GUARDED:
        assert given[method] - set(subject.secrets[method]) == set(), method
    return given


SOURCES = ["export", pytest.param("t0", marks=pytest.mark.pcsc),
           pytest.param("qmi", marks=pytest.mark.qmi)]


def test_the_search_finds_what_it_should():
    key = testcard.SECRETS[0]
    secrets = {"key": key_forms(key), "imsi": identifier_forms(testcard.IMSI)}

    for leak in (key[7:12], key[3:8].hex().upper().encode(), b"a" + key[:5].hex(":").encode(),
                 swap_nibbles(key[-5:]).hex(" ").encode(),
                 key.decode("ascii", "backslashreplace").encode()):
        assert find(secrets, [b"<" + leak + b">"]) == {"key"}
    for leak in (testcard.IMSI.encode(), codings.imsi(testcard.IMSI).hex().encode()):
        assert find(secrets, [leak]) == {"imsi"}
    assert find(secrets, [(TREE / "LICENSE").read_bytes()]) == set()


@pytest.mark.parametrize("via", SOURCES)
def test_only_guarded_methods_tell(subject, wiretap, serve_verbosely, client, via):
    if via == "export":
        daemon = serve_verbosely(subject.card, via)
    else:
        subject.card.require_pin(value=PIN, puk=PUK, tries=1)
        daemon = serve_verbosely(subject.card, via, state="pin-required")
        ask_for_everything(client)
        with pytest.raises(CallError):
            client.call("SendPin", "sa{sv}", WRONG_PIN, {"AllowLastTry": GLib.Variant("b", True)})
        client.wait_for_state("puk-required")
        client.call("SendPuk", "ssa{sv}", PUK, NEW_PIN, {})
        client.wait_for_state("ready")
    ask_for_everything(client)
    client.call("Reload")

    given = assert_no_leak(subject, wiretap, daemon)

    assert given == {method: set(subject.secrets[method]) for method in GUARDED}


@pytest.mark.parametrize("via", SOURCES)
def test_corrupted_files_tell_nothing(subject, wiretap, serve, serve_verbosely, client, via):
    generator = random.Random(f"{via} 6")
    originals = {file: pieces(file) for file in subject.card.mf.walk()
                 if not file.is_df and find(subject.everything, pieces(file).values())}
    daemon = serve_verbosely(subject.card, via)
    malformed = set()

    for _ in range(20 if via == "export" else 4):
        generation = client.card()["Card"]["Generation"]
        with subject.card.lock:
            corrupt_files(originals, generator)
        if via == "export":
            images.save(subject.card, serve.image)
        else:
            with contextlib.suppress(CallError):
                client.call("Reload")
        client.wait_for_generation(generation)
        files = client.wait_for_state("ready")["Card"]["Files"]
        malformed |= {name for name, file in files.items() if file["Status"] == "malformed"}
        ask_for_everything(client)

    assert len(malformed) >= 5
    assert_no_leak(subject, wiretap, daemon)
