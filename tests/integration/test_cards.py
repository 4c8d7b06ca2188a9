# SPDX-License-Identifier: MIT
"""Whole cards: every value on the bus, and nothing else."""

import json

import pytest
from gi.repository import GLib

from rig import described_cards, images, policies, testcard, testcard_values, values
from rig.bus import NAME, card_path
from rig.card import ACTIVATED, ADM, DEACTIVATED, File, ef
from rig.tlv import octets, padded, tlv
from rig.uicc import SELECT
from rig.values import assert_published, assert_same, file_name, note_kinds, statuses

DRAFTS = [layout for layout in testcard.LAYOUTS if layout != "published"]
POLICY_INTERFACES = list(testcard_values.POLICY_OF_FILE.values())


@pytest.fixture
def serve_dump(serve, start_daemon, client):
    """The daemon reads the file itself, or a software card that holds what is in it."""
    def start(path, via, **options):
        if via != "image":
            return serve(images.load(path), via, **options)
        start_daemon(f"--image={path}")
        return client.wait_for_state("ready")

    return start


@pytest.mark.parametrize("via", [
    pytest.param("export", marks=pytest.mark.smoke), "fsdump", "script",
    pytest.param("t0", marks=pytest.mark.smoke), "t1"])
def test_every_value_of_the_test_card(serve, client, card, via):
    interfaces = serve(card, via)
    assert_published(client, testcard_values.sections())
    assert statuses(interfaces) == {file_name(file.name): "ok"
                                    for file in card.mf.walk() if not file.is_df}
    assert note_kinds(interfaces) == {}


@pytest.mark.parametrize("via, options", [
    ("t0", dict(sfi=False)), ("t1", dict(sfi=False, channels=1)),
    ("t0", dict(warning_first=False, has_toolkit=False))])
def test_a_plainer_card_gives_the_same_values(serve, client, card, via, options):
    serve(card, via, **options)
    assert_published(client, testcard_values.sections())


def test_values_without_their_inner_length(serve, client):
    interfaces = serve(testcard.build(form="B"))
    assert_published(client, testcard_values.sections())
    assert note_kinds(interfaces) == {file_name(name): {"bare-value"} for name in policies.POLICIES
                                      if name != "EF.5G_PROSE_UIR"}


def from_busctl(signature, data):
    """busctl's JSON in the form that Client gives."""
    if signature == "v":
        return from_busctl(data["type"], data["data"])
    if signature == "ay":
        return bytes(data)
    if signature.startswith("a{s"):
        return {key: from_busctl(signature[3:-1], item) for key, item in data.items()}
    if signature.startswith("a"):
        return [from_busctl(signature[1:], item) for item in data]
    if signature.startswith("("):
        return tuple(map(from_busctl, GLib.Variant.split_signature(signature), data))
    return float(data) if signature == "d" else data


@pytest.mark.parametrize("via", ["t0", "t1"])
def test_busctl_reads_the_policies_through_pcscd(serve, bus, card, via):
    serve(card, via)
    expected = values.public(testcard_values.sections())
    for interface in POLICY_INTERFACES:
        reply = bus.busctl_json("call", NAME, card_path(), "org.freedesktop.DBus.Properties",
                                "GetAll", "s", f"{NAME}.{interface}")
        found = from_busctl(reply["type"], reply["data"][0])
        assert_same(values.stated(found, expected[interface]), expected[interface])
    assert bus.busctl("get-property", NAME, card_path(), f"{NAME}.DirectDiscovery", "ValidUntil",
                      "Expired", "UeId").stdout == "t 4102444800\nb false\nu 658188\n"


# ---- Drafts ----

@pytest.mark.parametrize("via", ["export", "t0"])
@pytest.mark.parametrize("layout", DRAFTS)
def test_draft_layout_comes_through_the_same_interfaces(serve, client, layout, via):
    serve(testcard.build(layout=layout), via)
    assert_published(client, testcard_values.sections(layout))


def test_draft_layout_needs_service_139(serve):
    card = testcard.build(layout="draft-5fc0-5fca")
    card.set_service("EF.UST", 139, False)
    interfaces = serve(card)
    assert interfaces["Card"]["Layout"] == "none"
    assert interfaces.keys() == {"Card", "FiveGs", "LteProse"}


def test_published_card_pays_no_apdu_for_drafts(serve, card):
    serve(card, "t1", sfi=False)
    selected = [[apdu.data[i:i + 2].hex() for i in range(0, len(apdu.data), 2)]
                for apdu in serve.uicc.commands(SELECT) if apdu.p1 != 0x04]
    assert any("5ff0" in path for path in selected)
    assert not [path for path in selected if {"5fca", "5fd0", "5fe0", "4f31"} & set(path)]
    assert not [exchange for exchange in serve.uicc.log if exchange.response == octets("6a82")]


def test_published_directory_wins_over_a_draft(serve, client, card):
    card.usim.add(testcard.build(layout="draft-5fe0", valid_until=1)["7fff/5fe0"]).name = "DF.Draft"
    serve(card)
    assert_published(client, testcard_values.sections())


@pytest.mark.parametrize("via, snpn_service", [
    ("export", None), ("fsdump", 143), ("script", None), ("t0", None)])
def test_df_saip_and_df_snpn_are_not_taken_for_prose(serve, card, via, snpn_service):
    card.remove("DF.5G_ProSe")
    if snpn_service:
        card.set_service("EF.UST", snpn_service)
    saip = card.usim.add(File("DF.SAIP", 0x5FD0))
    saip.add(ef("EF.SUCI_Calc_Info", 0x4F01, tlv(0xA0, "0101"), sfi=1))
    snpn = card.usim.add(File("DF.SNPN", 0x5FE0))
    snpn.add(ef("EF.PWS_SNPN", 0x4F01, octets(0x03), sfi=1))
    snpn.add(ef("EF.NID", 0x4F02, [octets("a00400112233")], sfi=2))

    interfaces = serve(card, via)
    assert interfaces["Card"]["Layout"] == "none"
    assert interfaces["Card"]["ProseServices"] == []
    assert statuses(interfaces)["EF_5G_PROSE_ST"] == "absent"
    assert interfaces.keys() == {"Card", "FiveGs", "LteProse"}
    assert_same(interfaces["FiveGs"]["SuciCalculation"], testcard_values.FIVE_GS["SuciCalculation"])


def with_ikev2(*records):
    card = testcard.with_only({})
    card["DF.5GS"].add(ef("EF.5GSN3GPPSP", 0x4F0B, list(records), sfi=0x0B))
    return card


def test_ikev2_draft_has_every_field_but_the_unused(serve):
    interfaces = serve(with_ikev2(padded(testcard.ikev2_record(), 660), testcard.UNUSED))
    assert_same(interfaces["FiveGs"]["Ikev2Parameters"], [testcard_values.IKEV2])
    assert interfaces["FiveGs"]["Ursp"] == []
    assert statuses(interfaces)["EF_5GSN3GPPSP"] == "ok"
    assert note_kinds(interfaces) == {}


@pytest.mark.parametrize("size, first_missing, via", [
    (255, "EpdgAddress", "t0"), (12, "EspLifetimeSeconds", "export"),
    (553, "IkeEncryption", "export"), (590, "EpdgApn", "export")])
def test_ikev2_record_cut_short_keeps_the_fields_that_fit(serve, size, first_missing, via):
    interfaces = serve(with_ikev2(testcard.ikev2_record()[:size]), via)
    names = list(testcard_values.IKEV2)
    kept = {name: testcard_values.IKEV2[name] for name in names[:names.index(first_missing)]}
    assert_same(interfaces["FiveGs"]["Ikev2Parameters"], [kept])
    assert note_kinds(interfaces) == {"EF_5GSN3GPPSP": {"cut-short"}}


# ---- The optional dumps ----

@pytest.mark.parametrize("name, via", [
    *((name, via) for name in ("reference", "reference-bare") for via in ("image", "t0", "t1")),
    *((name, via) for name in DRAFTS for via in ("image", "t1")),
    ("draft-n3gppsp", "image")])
def test_every_value_of_a_described_card(serve_dump, client, card_data, name, via):
    description = json.loads((card_data / f"built/{name}.expected.json").read_text())
    interfaces = serve_dump(card_data / f"built/{name}.export.txt", via)
    assert_published(client, described_cards.sections(description))

    served = {name: state["Path"].lower().removeprefix("3f00/")
              for name, state in interfaces["Card"]["Files"].items() if state["Status"] == "ok"}
    assert served == {
        file_name(file["name"]): path.replace("a0000000871002", "7fff").removeprefix("3f00/")
        for path, file in description["files"].items()}


BASIC_FILES = dict.fromkeys(["EF_DIR", "EF_ICCID", "EF_IMSI", "EF_AD", "EF_UST", "EF_EST"], "ok")
SJA5_FILES = dict(BASIC_FILES, EF_5GS3GPPLOCI="ok", EF_5GSN3GPPLOCI="ok", EF_5GS3GPPNSC="blank",
                  EF_5GSN3GPPNSC="blank", EF_5GAUTHKEYS="blank")


def available(interfaces):
    return {name: status for name, status in statuses(interfaces).items()
            if status != "not-available"}


@pytest.mark.parametrize("via", ["image", "t0"])
@pytest.mark.parametrize("name, files, iccid", [
    ("sja5.export.txt", SJA5_FILES, "8949440000001155314"),
    ("sja5.fsdump.json", SJA5_FILES, "8949440000001155314"),
    ("sjs1.export.txt", BASIC_FILES, "8988211320300000028")])
def test_real_card_is_ready_with_true_file_states(serve_dump, client, card_data, name, files, iccid,
                                                  via):
    interfaces = serve_dump(card_data / name, via)
    assert available(interfaces) == files
    assert interfaces.keys() == {"Card"}
    assert interfaces["Card"]["Layout"] == "none"
    assert interfaces["Card"]["HomePlmn"] == ("001", "01")
    assert client.call("GetIdentity") == {"Iccid": iccid, "Imsi": "001010000000102"}


@pytest.mark.parametrize("via", ["export", "t1"])
def test_real_card_with_every_service_set(serve, card_data, via):
    """The SJA5 has the files of many services that it does not offer, in all sorts of states."""
    card = images.load(card_data / "sja5.export.txt")
    for service in testcard.USIM_SERVICES:
        card.set_service("EF.UST", service)
    card.write("EF.PST", "ff07")

    interfaces = serve(card, via)
    for name, status in available(interfaces).items():
        file = card.find(interfaces["Card"]["Files"][name]["Path"])
        data = b"".join(file.data) if file and file.has_records else file and file.data
        assert (name, status) == (name, (
            "absent" if not file else "deactivated" if file.life_cycle == DEACTIVATED else
            "locked" if file.access == ADM else "blank" if set(data) == {0xFF} else "ok"))
    assert {"ok", "blank", "deactivated"} <= set(available(interfaces).values())
    assert statuses(interfaces)["EF_5G_PROSE_ST"] == "deactivated"
    assert not interfaces.keys() & POLICY_INTERFACES


def test_real_df_saip_and_df_snpn_are_not_taken_for_prose(serve, card_data):
    card = images.load(card_data / "sja5.fsdump.json")
    card.set_service("EF.UST", 139)
    card.remove("7fff/5ff0")
    for file in card["DF.SNPN"].children:
        file.life_cycle = ACTIVATED
    interfaces = serve(card, "t0")
    assert interfaces["Card"]["Layout"] == "none"
    assert interfaces.keys() == {"Card"}
