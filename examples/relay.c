/* SPDX-License-Identifier: MIT */
/*
 * What a UE-to-network relay asks of prosed: its relay service codes, and the radio entry for the
 * place where it is. Waits for a card, and prints a line whenever the answer changes.
 *
 *   cc relay.c -o relay $(pkg-config --cflags --libs prosed libsystemd)
 *   ./relay LATITUDE LONGITUDE
 */
#include <errno.h>
#include <inttypes.h>
#include <prosed.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <systemd/sd-bus.h>

/* The only card of a device always has this number. */
#define CARD PROSED_CARD_PATH_PREFIX "0"
#define FROM_PROSED "type='signal',sender='" PROSED_BUS_NAME "',"

typedef struct {
    double latitude, longitude;
} Point;

typedef struct {
    Point here;
    char *last_line;
} Relay;

typedef struct {
    bool applies;
    int operator_managed;
    const void *parameters; /* lives as long as the message */
    size_t size;
} RadioEntry;

typedef struct {
    Point here;
    int expired;
    FILE *codes;
    RadioEntry entry; /* the one being read */
    RadioEntry chosen;
} Policy;

/* Reads the value of a key and returns more than 0, or returns 0 to have it skipped. */
typedef int KeyReader(sd_bus_message *m, const char *key, void *data);

/* Reads an a{sv}; 0 if there is none left. Later versions add keys, so unknown ones are skipped. */
static int read_dictionary(sd_bus_message *m, KeyReader *read_key, void *data)
{
    int r = sd_bus_message_enter_container(m, 'a', "{sv}");

    if (r <= 0)
        return r;
    while ((r = sd_bus_message_enter_container(m, 'e', "sv")) > 0) {
        const char *key;

        r = sd_bus_message_read(m, "s", &key);
        if (r >= 0)
            r = sd_bus_message_enter_container(m, 'v', NULL);
        if (r >= 0)
            r = read_key(m, key, data);
        if (r == 0)
            r = sd_bus_message_skip(m, NULL);
        if (r >= 0)
            r = sd_bus_message_exit_container(m);
        if (r >= 0)
            r = sd_bus_message_exit_container(m);
        if (r < 0)
            return r;
    }
    return r < 0 ? r : sd_bus_message_exit_container(m);
}

/* From -180 to 180, so that an area may lie across the date line. */
static double degrees_east(Point of, Point point)
{
    double east = point.longitude - of.longitude;

    return east > 180 ? east - 360 : east < -180 ? east + 360 : east;
}

/* Whether the edge crosses the line that runs east from `here`. */
static bool crosses(Point from, Point to, Point here, Point origin)
{
    if ((from.latitude > here.latitude) == (to.latitude > here.latitude))
        return false;

    double share = (here.latitude - from.latitude) / (to.latitude - from.latitude);
    double east = degrees_east(origin, from) + share * degrees_east(from, to);
    return east > degrees_east(origin, here);
}

/* A point is inside a polygon if that line crosses an odd number of edges. */
static int read_area(sd_bus_message *m, Point here, bool *ret_inside)
{
    Point first = {0}, previous = {0}, corner;
    bool inside = false;
    int r = sd_bus_message_enter_container(m, 'a', "(dd)");

    if (r >= 0)
        r = sd_bus_message_read(m, "(dd)", &first.latitude, &first.longitude);
    if (r < 0)
        return r;
    for (previous = first;
         (r = sd_bus_message_read(m, "(dd)", &corner.latitude, &corner.longitude)) > 0;
         previous = corner)
        inside ^= crosses(previous, corner, here, first);
    *ret_inside = inside ^ crosses(previous, first, here, first);
    return r < 0 ? r : sd_bus_message_exit_container(m);
}

static int read_radio_entry_key(sd_bus_message *m, const char *key, void *data)
{
    Policy *policy = data;
    RadioEntry *entry = &policy->entry;

    if (strcmp(key, "Area") == 0)
        return read_area(m, policy->here, &entry->applies);
    if (strcmp(key, "RadioParameters") == 0)
        return sd_bus_message_read_array(m, 'y', &entry->parameters, &entry->size);
    if (strcmp(key, "OperatorManaged") == 0)
        return sd_bus_message_read(m, "b", &entry->operator_managed);
    return 0;
}

static int read_not_served_key(sd_bus_message *m, const char *key, void *data)
{
    Policy *policy = data;

    if (strcmp(key, "DiscoveryRadioEntries") != 0)
        return 0;

    int r = sd_bus_message_enter_container(m, 'a', "a{sv}");
    while (r > 0) {
        policy->entry = (RadioEntry){0};
        r = read_dictionary(m, read_radio_entry_key, policy);
        if (policy->entry.applies && !policy->chosen.applies)
            policy->chosen = policy->entry;
    }
    return r < 0 ? r : sd_bus_message_exit_container(m);
}

static int read_service_key(sd_bus_message *m, const char *key, void *data)
{
    Policy *policy = data;
    const void *codes = NULL;
    size_t size = 0;

    if (strcmp(key, "Codes") != 0)
        return 0;

    int r = sd_bus_message_read_array(m, 'u', &codes, &size);
    for (size_t i = 0; i < size / sizeof(uint32_t); i++)
        fprintf(policy->codes, " %06" PRIx32, ((const uint32_t *)codes)[i]);
    return r;
}

static int read_policy_key(sd_bus_message *m, const char *key, void *data)
{
    Policy *policy = data;

    if (strcmp(key, "Expired") == 0)
        return sd_bus_message_read(m, "b", &policy->expired);
    if (strcmp(key, "NotServedByNgRan") == 0)
        return read_dictionary(m, read_not_served_key, policy);
    if (strcmp(key, "RelayServices") != 0)
        return 0;

    int r = sd_bus_message_enter_container(m, 'a', "a{sv}");
    while (r > 0)
        r = read_dictionary(m, read_service_key, policy);
    return r < 0 ? r : sd_bus_message_exit_container(m);
}

static void must(int r, const char *action)
{
    if (r < 0) {
        fprintf(stderr, "relay: cannot %s: %s\n", action, strerror(-r));
        exit(EXIT_FAILURE);
    }
}

static void report(Relay *relay, const char *line)
{
    if (relay->last_line && strcmp(line, relay->last_line) == 0)
        return;
    free(relay->last_line);
    relay->last_line = strdup(line);
    puts(line);
    fflush(stdout);
}

static void report_policy(Relay *relay, sd_bus_message *properties)
{
    char *line = NULL;
    size_t size;
    FILE *out = open_memstream(&line, &size);
    Policy policy = {.here = relay->here, .codes = out};
    const RadioEntry *radio = &policy.chosen;

    must(out ? 0 : -errno, "allocate");
    fputs("codes", out);
    must(read_dictionary(properties, read_policy_key, &policy), "read the policy");
    fputs(radio->applies ? "; radio parameters " : "; no radio entry for this place", out);
    for (size_t i = 0; i < radio->size; i++)
        fprintf(out, "%02x", ((const uint8_t *)radio->parameters)[i]);
    if (radio->operator_managed)
        fputs(", operator managed", out);
    must(fclose(out) == 0 ? 0 : -errno, "allocate");

    report(relay, policy.expired ? "the relay policy has expired" : line);
    free(line);
}

/* One GetAll is one whole state, which several calls of Get would not be. */
static void refresh(Relay *relay, sd_bus *bus)
{
    sd_bus_message *call = NULL, *reply = NULL;
    sd_bus_error error = SD_BUS_ERROR_NULL;

    must(sd_bus_message_new_method_call(bus, &call, PROSED_BUS_NAME, CARD,
                                        "org.freedesktop.DBus.Properties", "GetAll"),
         "make a call");
    must(sd_bus_message_append(call, "s", PROSED_INTERFACE_NETWORK_RELAY), "make a call");
    /* Only the first call may start the daemon, or it could never be stopped. */
    must(sd_bus_message_set_auto_start(call, !relay->last_line), "make a call");

    int r = sd_bus_call(bus, call, 0, &error, &reply);
    if (sd_bus_error_has_name(&error, SD_BUS_ERROR_ACCESS_DENIED))
        must(r, "ask prosed, which serves root and the group \"prose\"");
    /* The interface is there only while a card is ready and is provisioned as a relay. */
    if (r < 0)
        report(relay, "waiting for a card with a relay policy");
    else
        report_policy(relay, reply);

    sd_bus_error_free(&error);
    sd_bus_message_unref(reply);
    sd_bus_message_unref(call);
}

static int on_coming_or_going(sd_bus_message *m, void *relay, sd_bus_error *error)
{
    refresh(relay, sd_bus_message_get_bus(m));
    return 0;
}

/* Generation is signalled last: until then, a change is still being told. */
static int read_changed_key(sd_bus_message *m, const char *key, void *relay)
{
    if (strcmp(key, "Generation") == 0)
        refresh(relay, sd_bus_message_get_bus(m));
    return 0;
}

static int on_card_changed(sd_bus_message *m, void *relay, sd_bus_error *error)
{
    must(sd_bus_message_skip(m, "s"), "read a signal");
    must(read_dictionary(m, read_changed_key, relay), "read a signal");
    return 0;
}

static bool parse_degrees(const char *text, double limit, double *ret)
{
    char *end;

    *ret = strtod(text, &end);
    return end != text && *end == '\0' && *ret >= -limit && *ret <= limit;
}

int main(int argc, char **argv)
{
    Relay relay = {0};
    sd_bus *bus = NULL;

    if (argc != 3 || !parse_degrees(argv[1], 90, &relay.here.latitude) ||
        !parse_degrees(argv[2], 180, &relay.here.longitude)) {
        fputs("Usage: relay LATITUDE LONGITUDE\n", stderr);
        return 2;
    }

    /* Subscribe before the first read, so that no change falls between the two. */
    must(sd_bus_open_system(&bus), "connect to the system bus");
    must(sd_bus_add_match(bus, NULL,
                          FROM_PROSED "path='" CARD "',member='PropertiesChanged',"
                                      "arg0='" PROSED_INTERFACE_CARD "'",
                          on_card_changed, &relay),
         "follow the card");
    must(sd_bus_add_match(bus, NULL, FROM_PROSED "interface='org.freedesktop.DBus.ObjectManager'",
                          on_coming_or_going, &relay),
         "follow insertions and removals");
    must(sd_bus_add_match(bus, NULL,
                          "sender='org.freedesktop.DBus',member='NameOwnerChanged',"
                          "arg0='" PROSED_BUS_NAME "'",
                          on_coming_or_going, &relay),
         "follow the daemon");
    refresh(&relay, bus);

    for (;;) {
        int r = sd_bus_process(bus, NULL);

        must(r == 0 ? sd_bus_wait(bus, UINT64_MAX) : r, "stay on the bus");
    }
}
