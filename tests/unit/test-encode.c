/* SPDX-License-Identifier: MIT */
/* What the encoder writes where it has a choice, and what it refuses. */
#include "codec-helpers.h"

#define DC(keys) "{'ValidUntil': <uint64 1>, 'ServedByNgRan': <{'Plmns': <@a(ss) []>}>, " keys "}"
#define RELAY(served, service)                                                                     \
    "{'ValidUntil': <uint64 1>, 'ServedByNgRan': <@a{sv} " served                                  \
    ">, 'NotServedByNgRan': <{'DiscoveryRadioEntries': <@aa{sv} []>,"                              \
    " 'CommunicationRadioEntries': <@aa{sv} []>}>, 'DiscoveryLayer2Ids': <[uint32 1]>, "           \
    "'UserInfoId': <uint64 1>,"                                                                    \
    " 'RelayServices': <[{'Codes': <[uint32 1]>, 'ControlPlaneSecurity': <false>, "                \
    "'SecurityPolicies': <@aa{sv} []>, " service "}]>}"
#define SECURITY(sending)                                                                          \
    "'Layer': <'layer-2'>, 'DiscoverySecurity': <{'ValidUntil': <uint64 1>, 'Sending': <" sending  \
    ">, 'Receiving': <@a{sv} {}>}>"
#define DRX(rate)                                                                                  \
    DC("'NotServedByNgRan': <{'Authorized': <true>, 'RadioEntries': <@aa{sv} []>, 'Drx': "         \
       "<{'DefaultDrx': <@ay []>,"                                                                 \
       " 'Rules': <[{'CycleCode': <byte 0>, 'QosProfile': <{'Pqi': <byte 21>, " rate "}>}]>}>}>")
#define TRAFFIC(component)                                                                         \
    "{'Ursp': <[{'Plmn': <('001', '01')>, 'Rules': <[{'Precedence': <byte 1>, 'Routes': <@aa{sv} " \
    "[]>,"                                                                                         \
    " 'TrafficDescriptor': <{'Components': <[" component "]>}>}]>}]>}"
#define COMPONENT "Ursp[0].Rules[0].TrafficDescriptor.Components[0]"

typedef struct {
    const char *name;
    const char *file;
    const char *value;
    const char *hex;   /* the last record or the whole file */
    const char *error; /* or how the error starts */
} Case;

static const Case cases[] = {
    {"rfu-is-zero", "Routing_Indicator", "{'RoutingIndicator': <'0'>}", "f0ff0000", NULL},
    {"table-never-blank", "EST",
     "{'EnabledServices': <[(uint32 1, ''), (2, ''), (3, ''), (4, ''), (5, ''), (6, ''), (7, ''), "
     "(8, '')]>}",
     "ff00", NULL},
    {"absent-is-flagged-and-filled", "DRI",
     "{'DisasterRoaming': <{'Enabled': <true>, 'VplmnListsApply': <true>}>}", "01 fb ffff ffff 01",
     NULL},
    {"smallest-rate-step", "5G_PROSE_DC", DRX("'MaximumFlowKbps': <uint64 100000>"),
     "a024 85050000000001 8004 00020000 8115 0013 01 0000 000e 000a 0008 0005 40 15 02 61a8 00 "
     "0000",
     NULL},
    {"empty-property-is-absent", "5G_PROSE_DC", DC("'Privacy': <@a{sv} {}>"),
     "a00d 85050000000001 8004 00020000", NULL},
    {"escapes-are-undone", "TN3GPPSNN", "{'TrustedNetworkNames': <['a\\\\x1b']>}", "01 8002 611b",
     NULL},
    {"poles", "PROSE_RADIO_MON",
     "{'MonitoringRadio': <{'ModelA': <true>, 'ModelB': <false>, 'RadioEntries': <[{'Areas': "
     "<[[(90.0, 180.0), (-90.0, -180.0)]]>, 'RadioParameters': <@ay []>}]>}>}",
     "01 a010 800c 7fffff 7fffff ffffff 800000 8100", NULL},

    {"missing", "5G_PROSE_DC", "{'ValidUntil': <uint64 1>}", NULL, "ServedByNgRan: is missing"},
    {"range", "5G_PROSE_DC", "{'ValidUntil': <uint64 0x10000000000>}", NULL,
     "ValidUntil: found 1099511627776, allowed is 0 to 1099511627775"},
    {"type", "5G_PROSE_DC", "{'ValidUntil': <'soon'>}", NULL,
     "ValidUntil: found a value of type s, allowed is type t"},
    {"unknown-key", "5GNSWO_CONF", "{'Nswo': <{'Enable': <true>}>}", NULL,
     "Nswo: the key Enable does not belong here"},
    {"enumeration", "KAUSF_DERIVATION", "{'KausfDerivation': <{'Source': <'reserved-1'>}>}", NULL,
     "KausfDerivation.Source: found 'reserved-1', allowed is one of 'emsk', 'msk'"},
    {"missing-bit", "UAC_AIC", "{'UacAccessIdentities': <{'MissionCritical': <true>}>}", NULL,
     "UacAccessIdentities.MultimediaPriority: is missing"},
    {"derived-disagrees", "5GSEDRX",
     "{'Edrx': <{'NgRan': <true>, 'SatelliteNgRan': <true>, 'CycleCode': <byte 1>, 'NrCycleMs': "
     "<uint32 2560>}>}",
     NULL, "Edrx.NrCycleMs: found 2560, allowed is 5120"},
    {"means-none", "MCHPPLMN", "{'HigherPriorityPlmnSearch': <{'Multiplier': <byte 0>}>}", NULL,
     "HigherPriorityPlmnSearch.Multiplier: on the card this value means"},
    {"bits-mean-none", "AD",
     "{'AdministrativeData': <{'Mode': <'normal'>, 'MncLength': <byte 0>}>}", NULL,
     "AdministrativeData.MncLength: on the card"},
    {"not-in-this-mode", "AD",
     "{'AdministrativeData': <{'Mode': <'normal'>, 'ExtendedDrx': <true>}>}", NULL,
     "AdministrativeData: ExtendedDrx is not allowed with this value of Mode"},
    {"needed-by-flag", "5G_PROSE_U2NRU", RELAY("{}", "'Layer': <'layer-3'>"), NULL,
     "RelayServices[0]: PduSession is needed with this value of Layer"},
    {"gap-in-optional-tail", "5G_PROSE_U2NRU",
     RELAY("{'Layer2Plmns': <@a(ss) []>}", "'Layer': <'layer-2'>"), NULL,
     "ServedByNgRan.Layer2Plmns: needs Layer3Plmns before it"},
    {"key-left-out", "5G_PROSE_U2NRU", RELAY("{}", SECURITY("{'HasDusk': <true>}")), NULL,
     "RelayServices[0].DiscoverySecurity.Sending.Dusk: this key was left out"},
    {"key-size", "5G_PROSE_U2NRU", RELAY("{}", SECURITY("{'Dusk': <[byte 1, 2]>}")), NULL,
     "RelayServices[0].DiscoverySecurity.Sending.Dusk: found 2 octets, allowed is exactly 32 "
     "octets"},
    {"two-addresses", "PROSEFUNC", "{'ProseFunctions': <[{'Fqdn': <'a'>, 'Ipv4': <'192.0.2.1'>}]>}",
     NULL, "ProseFunctions[0]: Ipv4 is not allowed with the other keys"},
    {"records-in-order", "PROSEFUNC",
     "{'ProseFunctions': <[{'Record': <byte 2>, 'Fqdn': <'a'>}, {'Record': <byte 2>, 'Fqdn': "
     "<'b'>}]>}",
     NULL, "ProseFunctions[1].Record: found 2, allowed is 3 to 254"},
    {"inexact-rate", "5G_PROSE_DC", DRX("'MaximumFlowKbps': <uint64 100001>"), NULL,
     "NotServedByNgRan.Drx.Rules[0].QosProfile: MaximumFlowKbps: allowed is"},
    {"inexact-timer", "SOR-CMCI",
     "{'SorCmci': <{'Rules': <[{'TimerSeconds': <uint32 61>, 'Type': <'sms'>}]>}>}", NULL,
     "SorCmci.Rules[0].TimerSeconds: found 61"},
    {"latitude", "PROSE_RADIO_MON",
     "{'MonitoringRadio': <{'ModelA': <true>, 'ModelB': <false>, 'RadioEntries': <[{'Areas': "
     "<[[(91.0, 0.0)]]>}]>}>}",
     NULL, "MonitoringRadio.RadioEntries[0].Areas[0][0]: found (91.0, 0.0)"},
    {"no-area", "PROSE_RADIO_MON",
     "{'MonitoringRadio': <{'ModelA': <true>, 'ModelB': <false>, 'RadioEntries': <[{'Areas': "
     "<@aa(dd) []>}]>}>}",
     NULL, "MonitoringRadio.RadioEntries[0].Areas: found no entry"},
    {"plmn", "CAG", "{'Cag': <[{'Plmn': <('01', '01')>}]>}", NULL,
     "Cag[0].Plmn: found ('01', '01')"},
    {"service-name", "EST", "{'EnabledServices': <[(uint32 1, 'apn-control-list')]>}", NULL,
     "EnabledServices: found"},
    {"unknown-type", "URSP", TRAFFIC("{'Type': <'port'>}"), NULL,
     COMPONENT ".Type: found 'port', allowed is one of 'match-all',"},
    {"no-type", "URSP", TRAFFIC("{'Port': <uint16 1>}"), NULL, COMPONENT ".Type: is missing"},
    {"key-of-other-type", "URSP", TRAFFIC("{'Type': <'match-all'>, 'Port': <uint16 1>}"), NULL,
     COMPONENT ": the key Port does not belong"},
    {"address-family", "URSP", TRAFFIC("{'Type': <'remote-ipv6'>, 'Ipv6': <'192.0.2.1'>}"), NULL,
     COMPONENT ".Ipv6: found '192.0.2.1', allowed is an IPv6"},
    {"mac", "URSP", TRAFFIC("{'Type': <'destination-mac'>, 'Mac': <'00:00:5e:00:53'>}"), NULL,
     COMPONENT ".Mac: found"},
    {"empty-label", "URSP", TRAFFIC("{'Type': <'dnn'>, 'Dnn': <'a..b'>}"), NULL,
     COMPONENT ".Dnn: found 'a..b'"},
    {"network-key", "5GAUTHKEYS", "{'Authentication': <{'HasKausf': <true>}>}", NULL,
     "Authentication.HasKausf: found true, allowed is nothing"},
};

static void test_case(const void *data)
{
    const Case *test = data;
    g_autoptr(GVariant) value = parse_value("a{sv}", test->value);
    g_autoptr(GError) error = NULL;
    g_autoptr(GPtrArray) pieces = codec_encode(file_named(test->file)->fields, value, &error);

    if (test->error) {
        g_assert_null(pieces);

        g_autofree char *start = g_strndup(error->message, strlen(test->error));
        g_assert_cmpstr(start, ==, test->error);
        return;
    }
    g_assert_no_error(error);

    g_autoptr(GBytes) expected = octets_of(test->hex);
    Cursor found = cursor_of(pieces->pdata[pieces->len - 1]);
    g_autofree char *found_hex = hex_encode(found.at, found.left);
    g_autofree char *expected_hex = hex_encode(cursor_of(expected).at, cursor_of(expected).left);
    g_assert_cmpstr(found_hex, ==, expected_hex);
}

static void assert_too_long(const char *file, const char *start, const char *item, unsigned count,
                            const char *end, const char *message)
{
    g_autoptr(GString) text = g_string_new(start);
    g_autoptr(GError) error = NULL;

    while (count-- > 0)
        g_string_append(text, item);
    g_string_append(text, end);

    g_autoptr(GVariant) value = parse_value("a{sv}", text->str);
    g_assert_null(codec_encode(file_named(file)->fields, value, &error));
    g_assert_cmpstr(error->message, ==, message);
}

static void test_lengths_never_wrap(void)
{
    assert_too_long("TN3GPPSNN", "{'TrustedNetworkNames': <[", "'a', ", 255, "'a']>}",
                    "TrustedNetworkNames: found 256 entries, allowed are at most 255");
    assert_too_long("CAG", "{'Cag': <[{'Plmn': <('001', '01')>, 'CagOnly': <true>, 'CagIds': <[",
                    "1, ", 62, "uint32 1]>}]>}",
                    "Cag[0]: this takes 256 octets, allowed are at most 255");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *path = g_strconcat("/encode/", cases[i].name, NULL);

        g_test_add_data_func(path, &cases[i], test_case);
    }
    g_test_add_func("/encode/lengths-never-wrap", test_lengths_never_wrap);
    return g_test_run();
}
