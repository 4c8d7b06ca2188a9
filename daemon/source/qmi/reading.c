/* SPDX-License-Identifier: MIT */
#include "source/qmi/reading.h"

#include "source/qmi/fetch.h"
#include "source/qmi/timer.h"

enum {
    MAX_DELAY_MS = 10000,
    /* A file is given up after so many faults, but not while the modem may still be settling. */
    MAX_FAULTS = 3,
    SETTLING_MS = 8000,
};

static const CardPath ef_iccid = {{0x2fe2}};
static const CardPath ef_ust = {{FID_ADF, 0x6f38}};

struct Reading {
    Link *link;
    UimApplication usim;
    const FileSpec *file;
    bool locked;
    gint64 since;
    const ReadingEvents *events;
    void *user_data;

    Fetch *fetch;
    bool modem_was_ready; /* just before this attempt */
    unsigned faults;
    unsigned delay_ms;
    Timer retry;
};

static void probe(void *user_data);

static void retry_later(Reading *self, const char *cause)
{
    timer_start(&self->retry, timer_back_off(&self->delay_ms, MAX_DELAY_MS), probe, self);
    self->events->delayed(cause, self->user_data);
}

static bool is_believable(Reading *self, Verdict verdict)
{
    switch (verdict) {
    case VERDICT_FINAL:
        return true;
    case VERDICT_REFUSED:
        return self->modem_was_ready;
    case VERDICT_FAULT:
        return self->modem_was_ready && ++self->faults >= MAX_FAULTS &&
               timer_has_passed(self->since, SETTLING_MS);
    default:
        return false;
    }
}

static void on_fetched(Verdict verdict, FileContent *content, void *user_data)
{
    Reading *self = user_data;

    g_clear_pointer(&self->fetch, fetch_free);
    if (is_believable(self, verdict) || (self->locked && content->status == FILE_LOCKED))
        self->events->done(content, self->user_data);
    else
        retry_later(self, content->cause);
}

static void on_probed(const Reply *reply, void *user_data)
{
    Reading *self = user_data;
    g_autoptr(FileContent) failure = NULL;
    Verdict verdict = fetch_judge(reply, &failure);

    /* Any answer of the card's own will do, except that it is still locked. */
    self->modem_was_ready = reply->outcome == REPLY_OK || verdict == VERDICT_FINAL ||
                            (verdict == VERDICT_REFUSED && failure->status != FILE_LOCKED);
    if (self->modem_was_ready)
        self->fetch =
            fetch_start(self->link, &self->usim, self->file, self->faults > 0, on_fetched, self);
    else
        retry_later(self, failure->cause);
}

static void probe(void *user_data)
{
    Reading *self = user_data;

    fetch_probe(self->link, &self->usim, self->locked ? &ef_iccid : &ef_ust, on_probed, self);
}

Reading *reading_start(Link *link, const UimApplication *usim, const FileSpec *file, bool locked,
                       gint64 since, const ReadingEvents *events, void *user_data)
{
    Reading *self = g_new(Reading, 1);

    *self = (Reading){.link = link,
                      .usim = *usim,
                      .file = file,
                      .locked = locked,
                      .since = since,
                      .events = events,
                      .user_data = user_data};
    self->fetch = fetch_start(link, usim, file, false, on_fetched, self);
    return self;
}

void reading_free(Reading *self)
{
    link_forget(self->link, self);
    g_clear_pointer(&self->fetch, fetch_free);
    timer_stop(&self->retry);
    g_free(self);
}

void reading_hurry(Reading *self)
{
    if (self->retry.source != 0)
        timer_start(&self->retry, 0, probe, self);
}
