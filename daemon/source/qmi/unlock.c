/* SPDX-License-Identifier: MIT */
#include "source/qmi/unlock.h"

#include <string.h>

#include "source/qmi/fetch.h"
#include "source/uicc/apdu.h"
#include "util/error.h"

enum {
    TLV_PIN = 0x02,
    TLV_TRIES_LEFT = 0x10,
    TLV_CARD_STATUS = 0x13,
};

struct Unlock {
    Link *link;
    UimApplication usim;
    PinRequest *request;
    UnlockDone done;
    void *user_data;
    Fetch *fetch;
    FileContent *iccid;
    bool distrusted;
    GError *outcome;
};

static void finish(Unlock *self, const UimCard *card)
{
    g_autoptr(GError) outcome = g_steal_pointer(&self->outcome);

    self->done(card, outcome, self->user_data);
}

static void finish_unsent(Unlock *self, const char *cause)
{
    fail(&self->outcome, ERROR_FAILED, "Nothing was sent to the card: %s", cause);
    finish(self, NULL);
}

static void ask_status(Unlock *self, ReplyHandler handler)
{
    request_send(request_new(self->link, UIM_GET_CARD_STATUS), handler, self);
}

static const UimCard *card_in(const Unlock *self, const Reply *reply, UimCards *cards)
{
    if (reply->outcome != REPLY_OK ||
        !uim_parse_cards(message_value(reply->message, UIM_TLV_STATUS), cards))
        return NULL;

    const UimCard *card = &cards->cards[self->usim.slot - 1];
    return card->present ? card : NULL;
}

static void on_status_after(const Reply *reply, void *user_data)
{
    UimCards cards;

    finish(user_data, card_in(user_data, reply, &cards));
}

/* The tries that a refusal leaves, or TRIES_UNKNOWN if the reply is no refusal by the card. */
static int tries_left(const Unlock *self, const Reply *reply)
{
    uint16_t status = uim_failure_status(reply, TLV_CARD_STATUS);
    Cursor counters = message_value(reply->message, TLV_TRIES_LEFT);
    uint8_t pin_tries, puk_tries;

    if ((status & 0xfff0) == SW_COUNTER)
        return status & 0x0f;
    if (status == SW_BLOCKED || reply_is_error(reply, QMI_PROTOCOL_ERROR_PIN_BLOCKED) ||
        reply_is_error(reply, QMI_PROTOCOL_ERROR_PIN_ALWAYS_BLOCKED))
        return 0;
    if (reply_is_error(reply, QMI_PROTOCOL_ERROR_INCORRECT_PIN) &&
        cursor_take_octet(&counters, &pin_tries) && cursor_take_octet(&counters, &puk_tries))
        return self->request->puk[0] ? puk_tries : pin_tries;
    return TRIES_UNKNOWN;
}

static void on_answer(const Reply *reply, void *user_data)
{
    Unlock *self = user_data;
    int tries = tries_left(self, reply);

    if (tries != TRIES_UNKNOWN) {
        self->outcome = pin_request_refused(self->request, tries);
    } else if (reply_is_error(reply, QMI_PROTOCOL_ERROR_INCORRECT_PIN)) {
        fail(&self->outcome, ERROR_WRONG_PIN, "The card refused the code");
    } else if (reply->outcome != REPLY_OK) {
        g_autofree char *cause = reply_explain(reply);

        fail(&self->outcome, ERROR_FAILED,
             "The card may or may not have counted this try, which is not repeated: %s", cause);
    }
    ask_status(self, on_status_after);
}

static void add_code(Request *request, const char *digits)
{
    request_add_u8(request, (uint8_t)strlen(digits));
    request_add_octets(request, digits, strlen(digits));
}

static void send_once(Unlock *self, const UimCard *card)
{
    bool with_puk = self->request->puk[0] != '\0';
    Request *request =
        uim_request_new(self->link, with_puk ? UIM_UNBLOCK_PIN : UIM_VERIFY_PIN, &card->usim);

    request_begin(request, TLV_PIN);
    request_add_u8(request, card->universal_pin ? QMI_UIM_PIN_ID_UPIN : QMI_UIM_PIN_ID_PIN1);
    if (with_puk)
        add_code(request, self->request->puk);
    add_code(request, self->request->pin);
    request_send(request, on_answer, self);
}

static void on_status_before(const Reply *reply, void *user_data)
{
    Unlock *self = user_data;
    UimCards cards;
    const UimCard *card = card_in(self, reply, &cards);

    if (self->distrusted || (card && card->usim.session_type != self->usim.session_type)) {
        fail(&self->outcome, ERROR_CARD_CHANGED,
             "Nothing was sent to the card: it has been reset or changed since the request");
        finish(self, card);
    } else if (!card) {
        finish_unsent(self, "the modem does not tell the card's state");
    } else if (!pin_request_check(self->request, &card->access, self->iccid->bytes,
                                  &self->outcome)) {
        finish(self, card);
    } else {
        send_once(self, card);
    }
}

static void on_iccid(Verdict verdict, FileContent *content, void *user_data)
{
    Unlock *self = user_data;

    self->iccid = content_ref(content);
    if (verdict == VERDICT_FINAL)
        ask_status(self, on_status_before);
    else
        finish_unsent(self, content->cause);
}

Unlock *unlock_start(Link *link, const UimApplication *usim, const PinRequest *request,
                     UnlockDone done, void *user_data)
{
    Unlock *self = g_new(Unlock, 1);

    *self = (Unlock){.link = link,
                     .usim = *usim,
                     .request = pin_request_copy(request),
                     .done = done,
                     .user_data = user_data};
    self->fetch =
        fetch_start(link, usim, file_by_name("EF_ICCID", LAYOUT_NONE), false, on_iccid, self);
    return self;
}

void unlock_free(Unlock *self)
{
    link_forget(self->link, self);
    fetch_free(self->fetch);
    g_clear_pointer(&self->iccid, content_unref);
    pin_request_free(self->request);
    g_clear_error(&self->outcome);
    g_free(self);
}

void unlock_distrust(Unlock *self)
{
    self->distrusted = true;
}
