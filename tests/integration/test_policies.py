# SPDX-License-Identifier: MIT
"""The 5G ProSe policy files: what is tolerated, what is refused, and what the bus says about it."""

import pytest

from rig import testcard, testcard_values
from rig.codings import ip, key, name, plmn, plmns
from rig.policies import (ANY_SERVICE, POLICIES, VOICE, bit_rate, l2_ids, policy_file,
                          security_policies)
from rig.testcard_values import HOME, POLICY_OF_FILE, SECTIONS, rule
from rig.tlv import l8, l16, octets, parse, tlv, u16, u24, u40
from rig.values import assert_same, file_name, note_kinds, public, stated, statuses

DD, DC, U2NRU, RU, UIR, U2URU, EU = POLICIES
ANY = testcard_values.ANY_SERVICE


@pytest.fixture
def serve_policy(serve):
    """With the test card's policy in a file but for `changes`, of which None removes a tag."""
    def start(file, changes):
        tags = {tag: octets(value) for tag, value in (POLICIES[file]() | changes).items()
                if value is not None}
        return serve(testcard.with_only({file: policy_file(tags)}))

    return start


def assert_policy(interfaces, file, **changed):
    """Its values are those of the test card, but for `changed`, of which None is absent."""
    values = public(SECTIONS[POLICY_OF_FILE[file]] | changed)
    expected = {name: value for name, value in values.items() if value is not None}
    assert_same(stated(interfaces[POLICY_OF_FILE[file]], expected), expected)


def notes(interfaces, file):
    return interfaces["Card"]["Files"][file_name(file)].get("Notes", [])


# ---- Tolerated, with a note ----

@pytest.mark.parametrize("file, tag, alias", [(DD, 0x98, 0x87), (EU, 0x9B, 0x99),
                                              (U2NRU, 0x8A, 0x8F)])
def test_tag_alias(serve_policy, file, tag, alias):
    interfaces = serve_policy(file, {tag: None, alias: POLICIES[file]()[tag]})
    assert_policy(interfaces, file)
    assert note_kinds(interfaces) == {file_name(file): {"tag-alias"}}


def test_unknown_tags_are_skipped(serve):
    def with_unknown_tags(tags):
        return policy_file({0x9E: b"new"} | tags | {0x9F31: bytes(200), 0xBF20: tlv(0x85, u40(1))})

    files = {file: with_unknown_tags(make()) for file, make in POLICIES.items()}
    interfaces = serve(testcard.with_only(files))
    for file, data in files.items():
        assert_policy(interfaces, file)
        assert [(note["Kind"], note["Offset"]) for note in notes(interfaces, file)] == [
            ("unknown-tag", data.index(octets(start)))
            for start in ("9e036e6577", "9f3181c8", "bf2007")]


def test_tags_in_any_order(serve):
    interfaces = serve(testcard.with_only({
        file: policy_file(dict(reversed(make().items()))) for file, make in POLICIES.items()}))
    for file in POLICIES:
        assert_policy(interfaces, file)


def test_trailing_octets_of_a_record_are_skipped(serve_policy):
    interfaces = serve_policy(DD, {0x83: l16(l16(l16(VOICE), "d10001", "c0ffee"),
                                             l16(l16(ANY_SERVICE), "d100ff"))})
    assert_policy(interfaces, DD)
    note, = notes(interfaces, DD)
    assert (note["Kind"], note["Field"]) == ("trailing-octets", "Layer2Rules[0]")


def test_octets_after_the_policy_are_skipped(serve):
    interfaces = serve(testcard.with_only({UIR: policy_file(POLICIES[UIR](), padding=0) + b"\0\1"}))
    assert_policy(interfaces, UIR)


def test_odd_sizes_keep_the_whole_entries_and_flag_the_rest(serve_policy):
    interfaces = serve_policy(U2NRU, {0x80: l16(l16(plmn("001-01"), "13"), plmns()),
                                      0x8A: l16("8a0001 8a0002 8a00")})
    assert_policy(interfaces, U2NRU, ServedByNgRan=dict(Layer3Plmns=[HOME], Layer2Plmns=[]))
    assert [(note["Kind"], note["Field"]) for note in notes(interfaces, U2NRU)] == [
        ("trailing-octets", "ServedByNgRan.Layer3Plmns"), ("trailing-octets", "DiscoveryLayer2Ids")]


# ---- Codings that the test card does not have ----

def relay_service(*parts):
    return {0x8B: l16(l16(l2_ids(7), u40(0), *parts))}


def layer_3_service(**values):
    return [dict(Codes=[7], Layer="layer-3", ControlPlaneSecurity=False, SecurityPolicies=[],
                 **values)]


def nr_pc5(*qos_rules):
    """As before V17.4.0: it ends without the groupcast rules."""
    return l16(0, l16(), l16(), l16(), l16(*qos_rules), l16(l16()), l16(), l16())


EMPTY_NR_PC5 = dict(BroadcastRules=[], Groups=[], UnicastRules=[], QosRules=[], SlrbRules=[],
                    SecurityPolicies=[], DefaultModeRules=[])

VARIANTS = {
    "only mandatory tags": (
        DC, dict.fromkeys((0x81, 0x87, 0x88, 0x89, 0x91)),
        dict.fromkeys(("NotServedByNgRan", "Privacy", "NrPc5", "PathPreferenceRules",
                       "TxProfileRules"))),
    "never expires": (UIR, {0x85: "ffffffffff"}, dict(ValidUntil=2**40 - 1)),
    "has expired": (UIR, {0x85: u40(1)}, dict(ValidUntil=1, Expired=True)),
    "not authorized outside coverage": (
        DD, {0x81: l16(0)}, dict(NotServedByNgRan=dict(Authorized=False))),
    "the other roles": (
        DD, {0x80: l16(l16(0x00, plmns()), l16(0x07, plmns()))},
        dict(ServedByNgRan=[
            dict(DiscoveryType="open", Model="a", Role="announcing", Plmns=[]),
            dict(DiscoveryType="restricted", Model="b", Role="discoveree", Plmns=[])])),
    "coordinates": (
        DD, {0x81: l16(1, l16(l16(l16("457ccc01a1b3 b026e2cdbf0b 000000800000"), l16(), 0)))},
        dict(NotServedByNgRan=dict(Authorized=True, RadioEntries=[dict(
            Area=[(48.8584, 2.2945), (-33.8568, -70.6693), (0.0, -180.0)], RadioParameters=b"",
            OperatorManaged=False)]))),
    "DDNMF by IPv4": (DD, {0x98: octets(1, l8(ip("192.0.2.1")))},
                      dict(DdnmfAddress=dict(Ipv4="192.0.2.1"))),
    "DDNMF by IPv6": (DD, {0x98: octets(2, l8(ip("2001:db8::1")))},
                      dict(DdnmfAddress=dict(Ipv6="2001:db8::1"))),
    "DDNMF by both, without a length": (
        DD, {0x98: octets(3, ip("192.0.2.1"), ip("2001:db8::1"))},
        dict(DdnmfAddress=dict(Ipv4="192.0.2.1", Ipv6="2001:db8::1"))),
    "DDNMF by an IPv4 address that looks like a length": (
        DD, {0x98: octets(1, ip("3.0.2.1"))}, dict(DdnmfAddress=dict(Ipv4="3.0.2.1"))),
    "DDNMF as dotted text": (DD, {0x98: octets(0, l8(b"ddnmf.example.org"))}, {}),
    "DDNMF type alone": (DD, {0x98: "03"}, dict(DdnmfAddress=None)),
    "bit rate units": (
        DC, {0x88: nr_pc5(l16(l16(ANY_SERVICE), 0xE0, 21, bit_rate(0, 9), bit_rate(20, 2),
                              bit_rate(200, 65535)))},
        dict(NrPc5=EMPTY_NR_PC5 | dict(QosRules=[rule(
            ANY, Pqi=21, MaximumFlowKbps=512 * 10**9, MaximumFlowStepKbps=256 * 10**9,
            LinkAggregateKbps=65535 * 256 * 10**12, LinkAggregateStepKbps=256 * 10**12)]))),
    "spare path preference": (
        DC, {0x89: l16(l16(0x07))},
        dict(PathPreferenceRules=[dict(AllServices=True, Preference="none")])),
    "spare security policy counts as required": (
        U2URU, {0x8B: l16(l16(0x02, l2_ids(7), l16(l16(l16(ANY_SERVICE), 0x37, 0x64, l16()))))},
        dict(RelayServices=[dict(
            Layer="layer-2", NetworkAssisted=False, ControlPlaneSecurity=False, Codes=[7],
            SecurityPolicies=[rule(ANY, Areas=[], **dict.fromkeys((
                "SignallingCiphering", "SignallingIntegrity", "UserPlaneCiphering",
                "UserPlaneIntegrity"), "required"))])])),
    "lone PLMN list": (U2NRU, {0x80: l16(plmns("001-01"))},
                       dict(ServedByNgRan=dict(Layer3Plmns=[HOME]))),
    "no DRX, as before V17.3.0": (
        RU, {0x81: l16(l16(), l16())},
        dict(NotServedByNgRan=dict(DiscoveryRadioEntries=[], CommunicationRadioEntries=[]))),
    "privacy timer of five octets": (RU, {0x92: "ffffffffff"},
                                     dict(Privacy=dict(TimerSeconds=65535))),
    "access type without SSC mode": (
        U2NRU, relay_service(1, l16(), l16(0x52, l8("0102"), 0x13)),
        dict(RelayServices=layer_3_service(PduSession=dict(
            SessionType="ipv6", Snssai=dict(Sst=1, MappedSst=2), AccessType="non-3gpp")))),
    "unused SSC mode": (
        U2NRU, relay_service(1, l16(), l16(0x34, l8("01 000002 03"), 0x05)),
        dict(RelayServices=layer_3_service(PduSession=dict(
            SessionType="unstructured", Snssai=dict(Sst=1, Sd=2, MappedSst=3), SscMode="mode-2")))),
    "unknown traffic component": (
        RU, relay_service(0x15, l16(), l16(0x30, 17, 0xEE, 0x50, u16(53))),
        dict(RelayServices=layer_3_service(UseN3iwf=True, TrafficDescriptor=dict(
            Components=[dict(Type="protocol", Protocol=17)], Incomplete=True)))),
    "PKMF by name alone": (EU, {0x93: l16(4, name("pkmf.example"))},
                           dict(PkmfAddress=dict(Fqdn="pkmf.example"))),
    "upload to both addresses": (
        UIR, {0x96: "a614", 0x97: ip("192.0.2.9") + ip("2001:db8::9")},
        dict(UploadAddress=dict(Ipv4="192.0.2.9", Ipv6="2001:db8::9"))),
    "the other reports": (
        UIR, {0x96: "5809", 0x97: ip("192.0.2.9")},
        dict(ReportLocations=False, ReportGroupParameters=True, ReportCoverageTimes=False,
             ReportFirstTimes=True, ReportDataTransmitted="without-location",
             ReportDataReceived="none", ReportRadioParameters=False, ReportQosFlows=True,
             UploadAddress=dict(Ipv4="192.0.2.9"))),
    "name that is not UTF-8": (
        UIR, {0x97: l8(l8(b"c\xfe\x00\x1bf"), l8(b"org"))},
        dict(UploadAddress=dict(Fqdn=r"c\xfe\x00\x1bf.org"))),
}


@pytest.mark.parametrize("variant", VARIANTS)
def test_coding(serve_policy, variant):
    file, changes, changed = VARIANTS[variant]
    assert_policy(serve_policy(file, changes), file, **changed)


def test_rule_with_a_spare_mode_is_not_taken_for_a_mode(serve_policy):
    modes = l16(l16(l16(VOICE), 3), l16(l16(ANY_SERVICE), 2))
    interfaces = serve_policy(
        DC, {0x88: l16(0, l16(), l16(), l16(), l16(), l16(l16()), l16(), modes)})
    rules = interfaces["DirectCommunication"]["NrPc5"]["DefaultModeRules"]
    assert [entry["Mode"] for entry in rules] == ["reserved-3", "broadcast"]
    assert note_kinds(interfaces) == {file_name(DC): {"reserved-value"}}


def of_size(size):
    """A direct communication policy of just that size, and the opaque octets that end it."""
    def build(drx):
        outside = l16(1, l16(), l16(l16(), l16(drx)))
        return policy_file({0x85: u40(1), 0x80: l16(plmns()), 0x81: outside}, padding=0), drx

    return next(pair for pair in (build(key("DRX", length)) for length in range(size - 40, size))
                if len(pair[0]) == size)


@pytest.mark.parametrize("via", ["t0", "t1"])
def test_long_files_have_every_byte_at_its_offset(serve, client, via):
    card = testcard.with_only({DC: b"\xff"})
    serve(card, via)
    for size in (255, 256, 257, 512, 600, 32767):
        data, drx = of_size(size)
        card.write(DC, data)
        client.call("Reload")
        assert client.get("DirectCommunication", "NotServedByNgRan")["Drx"]["DefaultDrx"] == drx


# ---- Refused ----

def test_missing_mandatory_tag_is_named(serve):
    missing = dict(zip(POLICIES, (0x86, 0x80, 0x8C, 0x8B, 0x96, 0x9A, 0x85)))
    interfaces = serve(testcard.with_only({
        file: policy_file({tag: value for tag, value in POLICIES[file]().items() if tag != lacking})
        for file, lacking in missing.items()}))
    assert not interfaces.keys() & POLICY_OF_FILE.values()
    for file, tag in missing.items():
        state = interfaces["Card"]["Files"][file_name(file)]
        assert state["Status"] == "malformed"
        assert f"{tag:02X}" in state["Cause"]


@pytest.mark.parametrize("file, tag, value, culprit, field", [
    (DD, 0x83, l16(l16(l16(VOICE), u24(1)), "7abc", l16(VOICE)), "7abc", "Layer2Rules[1]"),
    (DC, 0x80, l16(l16(plmn("001-01"), "abcdef")), "abcdef", "ServedByNgRan.Plmns[1]"),
    (UIR, 0x94, "7abc", "7abc", "CollectionPeriodMinutes"),
    (U2NRU, 0x8B, relay_service(1, l16(), l16(0x11, l8("abcdef")))[0x8B], "abcdef",
     "RelayServices[0].PduSession.Snssai")], ids=["length", "PLMN", "number", "S-NSSAI"])
def test_malformed_file_gives_offset_and_cause(serve, card, file, tag, value, culprit, field):
    data = policy_file(POLICIES[file]() | {tag: octets(value)})
    card.write(file, data)
    interfaces = serve(card)
    state = interfaces["Card"]["Files"][file_name(file)]
    assert (state["Status"], state["Offset"]) == ("malformed", data.index(octets(culprit)))
    assert state["Cause"].startswith(field + ": ")
    assert POLICY_OF_FILE[file] not in interfaces
    for other in POLICIES.keys() - {file}:
        assert_policy(interfaces, other)


def test_keys_of_another_size_are_not_published_as_other_fields(serve_policy):
    short_keys = octets(u40(1), 1, key("sending", 16), 1, key("receiving", 16))
    service = l16(l2_ids(7), short_keys, 2, security_policies())
    interfaces = serve_policy(U2NRU, {0x8B: l16(service)})
    assert statuses(interfaces)[file_name(U2NRU)] == "malformed"


def test_truncated_policies_leave_the_bus(serve, client):
    """The unit tests cut at every octet. Here the length of A0 is put right after the cut."""
    bodies = {file: parse(policy_file(make()))[0][1] for file, make in POLICIES.items()}
    whole_tags = {file: {len(b"".join(tlv(*entry) for entry in parse(body)[:count]))
                         for count in range(len(parse(body)) + 1)} for file, body in bodies.items()}
    card = testcard.with_only({file: tlv(0xA0) for file in POLICIES})
    serve(card, "t1")

    for size in range(1, max(map(len, bodies.values())), 13):
        cut = [file for file, body in bodies.items() if size < len(body)]
        for file in cut:
            card.write(file, tlv(0xA0, bodies[file][:size]))
        client.call("Reload")
        client.sync()
        for file in cut:
            state = client.card()["Card"]["Files"][file_name(file)]
            if state["Status"] == "ok":
                assert size in whole_tags[file]
            else:
                assert state["Status"] == "malformed"
                assert state["Offset"] <= len(card[file].data)
                assert POLICY_OF_FILE[file] not in client.card()
