/* SPDX-License-Identifier: MIT */
#include "source/qmi/modem.h"

#include "prosed.h"
#include "source/qmi/handshake.h"
#include "source/qmi/slot.h"
#include "source/qmi/timer.h"

enum {
    INDICATION_CARD_STATUS = 0x0032,
    INDICATION_REFRESH = 0x0033,
    INDICATION_SLOT_STATUS = 0x0048,
    TLV_EVENT_MASK = 0x01,
    TLV_SLOT_DETAILS = 0x11,
    TLV_REFRESH = 0x10,
    MAX_DELAY_MS = 30000,
};

struct Modem {
    Registry *registry;
    char *device;
    char *object_path;
    Link *link;
    const ModemEvents *events;
    void *user_data;

    bool has_slot_status; /* as far as we know */
    bool subscribed;
    UimSlots details;
    UimCards cards;
    Slot *slots[UIM_MAX_SLOTS];

    bool asking;
    bool ask_again; /* what is being asked may be outdated when it comes */
    unsigned delay_ms;
    Timer poll;
};

static void ask_status(void *user_data);

static void give_up(Modem *self, const Reply *reply)
{
    g_autofree char *cause = reply_explain(reply);

    if (reply->outcome != REPLY_LOST)
        self->events->failed(cause, self->user_data);
}

/* The state of the source if this slot has trouble, otherwise NULL. */
static const char *trouble_of(const Modem *self, size_t index, const char **ret_reason)
{
    const Slot *slot = self->slots[index];

    if (!slot && self->cards.cards[index].present) {
        *ret_reason = "a card is left out: the daemon has as many as it can serve";
        return PROSED_SOURCE_UNAVAILABLE;
    }
    if (slot && slot_delay(slot)) {
        *ret_reason = slot_delay(slot);
        return PROSED_SOURCE_BUSY;
    }
    if (slot && slot_misses_refreshes(slot)) {
        *ret_reason = "the firmware tells of no REFRESH; use \"prosectl reload\" after a change";
        return PROSED_SOURCE_OK;
    }
    return NULL;
}

static void report(Modem *self)
{
    const char *state = NULL, *reason = NULL;
    bool has_card = false;

    for (size_t i = 0; i < UIM_MAX_SLOTS && !state; i++) {
        state = trouble_of(self, i, &reason);
        has_card |= self->slots[i] != NULL;
    }
    if (self->cards.count == 0) {
        state = PROSED_SOURCE_BUSY;
        reason = "the modem lists no card slot yet";
    } else if (!state) {
        state = has_card ? PROSED_SOURCE_OK : PROSED_SOURCE_NO_CARD;
    }
    registry_report(self->registry, "qmi", self->device, state, reason);
}

/* ---- Slots ---- */

static void on_slot_settled(void *user_data)
{
    Modem *self = user_data;

    report(self);
    self->events->proven(self->user_data);
}

static Slot *add_slot(Modem *self, size_t index)
{
    static const SlotEvents events = {.doubt = ask_status, .settled = on_slot_settled};
    unsigned physical = self->details.slots[index].physical;
    CardOrigin origin = {.source = "qmi",
                         .device = self->device,
                         .slot = physical != 0 ? physical : (unsigned)index + 1,
                         .modem = self->object_path};

    return slot_new(self->registry, &origin, self->link, &events, self);
}

static void apply_card(Modem *self, size_t index)
{
    /* A modem that lists no slot at all has not said that a card is gone. */
    const UimCard unknown = {
        .access = {ACCESS_STARTING, "the modem is not ready", TRIES_UNKNOWN, TRIES_UNKNOWN, NULL},
        .usim.slot = (uint8_t)(index + 1),
    };
    const UimCard *card = self->cards.count > 0 ? &self->cards.cards[index] : &unknown;

    if (card->present && !self->slots[index])
        self->slots[index] = add_slot(self, index);
    else if (!card->present && card != &unknown)
        g_clear_pointer(&self->slots[index], slot_free);
    if (self->slots[index]) {
        slot_update_details(self->slots[index], &self->details.slots[index]);
        slot_update(self->slots[index], card);
    }
}

static void apply_cards(Modem *self, const UimCards *cards)
{
    bool starting = cards->count == 0;

    self->cards = *cards;
    for (size_t i = 0; i < UIM_MAX_SLOTS; i++) {
        apply_card(self, i);
        starting |= self->slots[i] && slot_is_starting(self->slots[i]);
    }
    report(self);

    if (starting) {
        timer_start(&self->poll, timer_back_off(&self->delay_ms, MAX_DELAY_MS), ask_status, self);
    } else {
        timer_stop(&self->poll);
        self->delay_ms = 0;
    }
}

/* A card status must follow. Until then, a logical slot that has been switched has no card. */
static void take_details(Modem *self, QmiMessage *message)
{
    UimSlots details;

    if (!uim_parse_slots(message_value(message, UIM_TLV_STATUS),
                         message_value(message, TLV_SLOT_DETAILS), &details))
        return;
    for (size_t i = 0; i < UIM_MAX_SLOTS; i++) {
        if (details.slots[i].physical != self->details.slots[i].physical)
            g_clear_pointer(&self->slots[i], slot_free);
        else if (self->slots[i])
            slot_update_details(self->slots[i], &details.slots[i]);
    }
    self->details = details;
}

/* ---- Asking ---- */

/* An error that may pass counts as a status without slots. */
static bool take_cards(const Reply *reply, UimCards *ret)
{
    g_autoptr(FileContent) failure = NULL;

    *ret = (UimCards){0};
    if (reply->outcome == REPLY_OK)
        return uim_parse_cards(message_value(reply->message, UIM_TLV_STATUS), ret);
    return reply->outcome == REPLY_REFUSED && uim_judge(reply, 0, &failure) != VERDICT_REFUSED;
}

static void on_card_status(const Reply *reply, void *user_data)
{
    Modem *self = user_data;
    UimCards cards;

    self->asking = false;
    if (!take_cards(reply, &cards))
        give_up(self, reply);
    else if (self->ask_again)
        ask_status(self);
    else
        apply_cards(self, &cards);
}

static void ask_card_status(Modem *self)
{
    self->ask_again = false;
    request_send(request_new(self->link, UIM_GET_CARD_STATUS), on_card_status, self);
}

/* The slot status is a bonus, which older firmware lacks. */
static void on_slot_status(const Reply *reply, void *user_data)
{
    Modem *self = user_data;

    if (reply->outcome == REPLY_OK)
        take_details(self, reply->message);
    else if (reply_is_error(reply, QMI_PROTOCOL_ERROR_INVALID_QMI_COMMAND) ||
             reply_is_error(reply, QMI_PROTOCOL_ERROR_NOT_SUPPORTED))
        self->has_slot_status = false;
    ask_card_status(self);
}

static void ask_status(void *user_data)
{
    Modem *self = user_data;

    timer_stop(&self->poll);
    self->ask_again = true;
    if (self->asking || !self->subscribed)
        return;
    self->asking = true;
    if (self->has_slot_status)
        request_send(request_new(self->link, UIM_GET_SLOT_STATUS), on_slot_status, self);
    else
        ask_card_status(self);
}

static void subscribe(Modem *self, ReplyHandler handler, uint16_t mask)
{
    Request *request = request_new(self->link, UIM_REGISTER_EVENTS);

    request_begin(request, TLV_EVENT_MASK);
    request_add_u16(request, mask);
    request_add_u16(request, 0 /* the upper half */);
    request_send(request, handler, self);
}

static void on_subscribed(const Reply *reply, void *user_data)
{
    Modem *self = user_data;

    self->subscribed = reply->outcome == REPLY_OK;
    if (self->subscribed)
        ask_status(self);
    else
        give_up(self, reply);
}

static void on_subscribed_with_slots(const Reply *reply, void *user_data)
{
    if (reply->outcome == REPLY_REFUSED)
        subscribe(user_data, on_subscribed, QMI_UIM_EVENT_REGISTRATION_FLAG_CARD_STATUS);
    else
        on_subscribed(reply, user_data);
}

/* ---- Indications ---- */

static void indicate_refresh(Modem *self, QmiMessage *indication)
{
    UimRefresh refresh;
    bool understood = uim_parse_refresh(message_value(indication, TLV_REFRESH), &refresh);

    if (understood)
        handshake_acknowledge(self->link, &refresh);
    for (size_t i = 0; i < UIM_MAX_SLOTS; i++)
        if (self->slots[i])
            slot_refresh(self->slots[i], understood ? &refresh : NULL);
}

/* Applied as it is: by the time that we could ask, a reset may be over and look like none. */
static void indicate_card_status(Modem *self, QmiMessage *indication)
{
    UimCards cards;

    /* Until the first answer, it is not known which physical slots these cards are in. */
    if ((self->asking && self->cards.count == 0) ||
        !uim_parse_cards(message_value(indication, UIM_TLV_STATUS), &cards))
        ask_status(self);
    else if (self->subscribed)
        apply_cards(self, &cards);
}

void modem_indicate(Modem *self, QmiMessage *indication)
{
    switch (qmi_message_get_message_id(indication)) {
    case INDICATION_CARD_STATUS:
        indicate_card_status(self, indication);
        break;
    case INDICATION_SLOT_STATUS:
        take_details(self, indication);
        ask_status(self);
        break;
    case INDICATION_REFRESH:
        indicate_refresh(self, indication);
        break;
    default:
        break;
    }
}

/* ---- Life cycle ---- */

Modem *modem_new(Registry *registry, const char *device, const char *object_path, Link *link,
                 const ModemEvents *events, void *user_data)
{
    Modem *self = g_new(Modem, 1);

    *self = (Modem){.registry = registry,
                    .device = g_strdup(device),
                    .object_path = g_strdup(object_path),
                    .link = link,
                    .events = events,
                    .user_data = user_data,
                    .has_slot_status = true};
    subscribe(self, on_subscribed_with_slots,
              QMI_UIM_EVENT_REGISTRATION_FLAG_CARD_STATUS |
                  QMI_UIM_EVENT_REGISTRATION_FLAG_PHYSICAL_SLOT_STATUS);
    return self;
}

void modem_free(Modem *self)
{
    for (size_t i = 0; i < UIM_MAX_SLOTS; i++)
        g_clear_pointer(&self->slots[i], slot_free);
    link_forget(self->link, self);
    timer_stop(&self->poll);
    g_free(self->device);
    g_free(self->object_path);
    g_free(self);
}

void modem_set_object_path(Modem *self, const char *object_path)
{
    g_free(self->object_path);
    self->object_path = g_strdup(object_path);
    for (size_t i = 0; i < UIM_MAX_SLOTS; i++)
        if (self->slots[i])
            slot_set_modem(self->slots[i], object_path);
}
