/* SPDX-License-Identifier: MIT */
#include "source/qmi/slot.h"

#include <string.h>

#include "source/qmi/handshake.h"
#include "source/qmi/reading.h"
#include "source/qmi/timer.h"
#include "source/qmi/unlock.h"
#include "util/error.h"

enum {
    /* After power-on a card is listed without applications for a while; an empty eUICC stays so. */
    EMPTY_CARD_MS = 8000,
    /* Fewer failures of one read are usual, and not worth a report. */
    NOTABLE_DELAYS = 5,
};

struct Slot {
    Link *link;
    Session *session;
    const SlotEvents *events;
    void *user_data;

    UimCard card;    /* as the modem last told */
    UimSlot details; /* likewise, but an ICCID stays until there is another */
    bool resetting;  /* a REFRESH has made `card` void, until a status after its end */
    Timer empty_card;
    AccessState state; /* as the session knows it */
    gint64 state_since;

    Handshake *handshake;
    const FileSpec *wanted;
    uint64_t read_ticket;
    Reading *reading;
    unsigned delays; /* of this read */
    char *delay_cause;
    Unlock *unlock;
    uint64_t pin_ticket;
};

/* ---- State ---- */

static void drop_read(Slot *self)
{
    self->wanted = NULL;
    g_clear_pointer(&self->reading, reading_free);
    self->delays = 0;
    g_clear_pointer(&self->delay_cause, g_free);
}

static CardAccess current_access(const Slot *self)
{
    CardAccess access = self->card.access;

    if (self->resetting) {
        access = (CardAccess){ACCESS_STARTING, NULL, TRIES_UNKNOWN, TRIES_UNKNOWN, NULL};
    } else if (self->empty_card.source != 0) {
        access.state = ACCESS_STARTING;
        access.reason = "the modem has found no application on the card yet";
    }
    return access;
}

static void publish(void *user_data)
{
    Slot *self = user_data;
    const UimSlot *details = &self->details;

    if (current_access(self).state != self->state) {
        self->state = current_access(self).state;
        self->state_since = g_get_monotonic_time();
        drop_read(self);
        handshake_forget_registration(self->handshake);
        if (self->unlock)
            unlock_distrust(self->unlock);
    }

    g_autoptr(GBytes) atr =
        details->atr_size > 0 ? g_bytes_new(details->atr, details->atr_size) : NULL;
    CardAccess access = current_access(self);

    access.atr = atr;
    session_set_access(self->session, &access);
}

/* Withdraws all that was read. The card stays so until `resetting` is cleared. */
static void withdraw(Slot *self)
{
    self->resetting = true;
    publish(self);
}

void slot_update_details(Slot *self, const UimSlot *details)
{
    UimSlot known = self->details;

    self->details = *details;
    if (details->iccid_size == 0) {
        memcpy(self->details.iccid, known.iccid, sizeof known.iccid);
        self->details.iccid_size = known.iccid_size;
    } else if (known.iccid_size > 0 &&
               memcmp(known.iccid, details->iccid, sizeof known.iccid) != 0) {
        withdraw(self);
    }
}

static bool is_same_usim(const UimApplication *a, const UimApplication *b)
{
    return a->session_type == b->session_type && a->aid.size == b->aid.size &&
           memcmp(a->aid.octets, b->aid.octets, a->aid.size) == 0;
}

void slot_update(Slot *self, const UimCard *card)
{
    bool refreshing = handshake_is_under_way(self->handshake);

    /* A new state would end the session's hold, and have it read files that are being changed. */
    if (!is_same_usim(&self->card.usim, &card->usim) ||
        (refreshing && card->access.state != self->card.access.state))
        withdraw(self);
    if (!refreshing)
        self->resetting = false;

    if (!card->empty)
        timer_stop(&self->empty_card);
    else if (!self->card.empty)
        timer_start(&self->empty_card, EMPTY_CARD_MS, publish, self);
    self->card = *card;
    publish(self);
}

bool slot_is_starting(const Slot *self)
{
    return self->state == ACCESS_STARTING;
}

const char *slot_delay(const Slot *self)
{
    return self->delays >= NOTABLE_DELAYS ? self->delay_cause : NULL;
}

bool slot_misses_refreshes(const Slot *self)
{
    return handshake_registration(self->handshake) == REGISTRATION_REFUSED;
}

/* ---- Reading ---- */

static void on_delayed(const char *cause, void *user_data)
{
    Slot *self = user_data;

    self->delays++;
    g_free(self->delay_cause);
    self->delay_cause = g_strdup_printf("reading is tried again, since %s", cause);
    self->events->doubt(self->user_data);
}

static void on_read(FileContent *content, void *user_data)
{
    Slot *self = user_data;

    drop_read(self);
    session_read_done(self->session, self->read_ticket, content);
}

/* Registering comes first, so that no change between the two goes unseen. */
static void serve_read(Slot *self)
{
    static const ReadingEvents events = {.done = on_read, .delayed = on_delayed};
    Registration registration = handshake_registration(self->handshake);
    bool locked = self->state != ACCESS_OPEN;

    if (!self->wanted)
        return;
    if (!locked && registration == REGISTRATION_NONE)
        handshake_register(self->handshake, &self->card.usim);
    else if (registration != REGISTRATION_UNDER_WAY)
        self->reading = reading_start(self->link, &self->card.usim, self->wanted, locked,
                                      self->state_since, &events, self);
}

static void port_read(void *port, uint64_t ticket, const FileSpec *file)
{
    Slot *self = port;

    g_clear_pointer(&self->reading, reading_free);
    self->wanted = file;
    self->read_ticket = ticket;
    serve_read(self);
}

static void port_settled(void *port, bool initialized)
{
    Slot *self = port;

    self->events->settled(self->user_data);
}

static void port_recheck(void *port)
{
    Slot *self = port;

    if (self->reading)
        reading_hurry(self->reading);
    self->events->doubt(self->user_data);
}

/* ---- REFRESH ---- */

static bool resets_usim(RefreshMode mode)
{
    return mode == REFRESH_UICC_RESET || mode == REFRESH_APPLICATION_RESET ||
           mode == REFRESH_SESSION_RESET;
}

static void on_registered(const char *cause, void *user_data)
{
    if (cause)
        on_delayed(cause, user_data);
    else
        serve_read(user_data);
}

static void on_refresh_started(const UimChange *change, void *user_data)
{
    Slot *self = user_data;

    if (self->unlock)
        unlock_distrust(self->unlock);
    if (resets_usim(change->mode)) {
        /* In this order, so that the session starts no read of a card that is being reset. */
        withdraw(self);
        session_refresh(self->session, change->mode, change->paths, change->path_count);
    } else {
        session_hold(self->session);
    }
}

static void on_refresh_ended(const UimChange *change, void *user_data)
{
    Slot *self = user_data;

    if (!resets_usim(change->mode))
        session_refresh(self->session, change->mode, change->paths, change->path_count);
    if (self->resetting)
        self->events->doubt(self->user_data);
}

void slot_refresh(Slot *self, const UimRefresh *refresh)
{
    static const UimRefresh unknown = {.stage = QMI_UIM_REFRESH_STAGE_START,
                                       .change.mode = REFRESH_INIT_FULL_CHANGE};

    if (!refresh || uim_refresh_concerns(refresh, &self->card.usim))
        handshake_follow(self->handshake, refresh ? refresh : &unknown);
}

/* ---- PIN ---- */

static void on_unlocked(const UimCard *card, const GError *error, void *user_data)
{
    Slot *self = user_data;

    g_clear_pointer(&self->unlock, unlock_free);
    if (card)
        slot_update(self, card);
    if (!card || slot_is_starting(self))
        self->events->doubt(self->user_data);
    session_pin_done(self->session, self->pin_ticket, error);
}

static void port_send_pin(void *port, uint64_t ticket, const PinRequest *request)
{
    Slot *self = port;
    g_autoptr(GError) error = NULL;

    if (self->unlock || handshake_is_under_way(self->handshake)) {
        fail(&error, ERROR_BUSY, "Nothing was sent to the card: the modem is busy with it");
        session_pin_done(self->session, ticket, error);
        return;
    }
    self->pin_ticket = ticket;
    self->unlock = unlock_start(self->link, &self->card.usim, request, on_unlocked, self);
}

/* ---- Life cycle ---- */

Slot *slot_new(Registry *registry, const CardOrigin *origin, Link *link, const SlotEvents *events,
               void *user_data)
{
    static const PortOps ops = {
        .read = port_read,
        .settled = port_settled,
        .send_pin = port_send_pin,
        .recheck = port_recheck,
    };
    static const HandshakeEvents handshake_events = {
        .registered = on_registered,
        .started = on_refresh_started,
        .ended = on_refresh_ended,
    };
    g_autofree Slot *self = g_new(Slot, 1);

    *self = (Slot){.link = link, .events = events, .user_data = user_data};
    self->session = session_new(registry, origin, &ops, self);
    if (!self->session)
        return NULL;
    self->handshake = handshake_new(link, &handshake_events, self);
    return g_steal_pointer(&self);
}

void slot_free(Slot *self)
{
    session_free(self->session);
    drop_read(self);
    g_clear_pointer(&self->unlock, unlock_free);
    handshake_free(self->handshake);
    timer_stop(&self->empty_card);
    g_free(self);
}

void slot_set_modem(Slot *self, const char *modem)
{
    session_set_modem(self->session, modem);
}
