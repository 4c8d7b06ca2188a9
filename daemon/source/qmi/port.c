/* SPDX-License-Identifier: MIT */
#include "source/qmi/port.h"

#include "prosed.h"
#include "source/qmi/modem.h"
#include "source/qmi/timer.h"
#include "util/text.h"

enum {
    TLV_CLIENT = 0x01,
    MAX_DELAY_MS = 10000,
    /* A connection that has lasted this long ends the back-off, even without a card. */
    STABLE_MS = 30000,
    /* How long requests under way may take before the client id goes: one may close a channel. */
    DRAIN_MS = 300,
    /* ModemManager does not say whether an MBIM modem has QMI inside, and most have not. */
    MAX_MBIM_GREETINGS = 3,
};

/* In the order of a connection's life. */
typedef enum {
    STEP_CLOSED,
    STEP_OPENING,
    STEP_GREETING, /* a mute modem must not be left with requests for ids that it answers later */
    STEP_RELEASING_OLD,
    STEP_ALLOCATING,
    STEP_SERVING,
    STEP_DRAINING,
    STEP_RELEASING,
    STEP_CLOSING,
} Step;

struct Port {
    Registry *registry;
    DeviceAddress address;
    char *object_path;
    bool started;
    bool freed;

    Step step;
    Timer timer;
    unsigned delay_ms;
    gint64 serving_since;
    bool has_answered;
    unsigned greetings;

    ProxyProbe probe;
    QmiDevice *device;
    Link *link;
    Modem *modem;

    /* Outlasts a broken connection, since neither the modem nor a proxy releases it for us. */
    uint8_t client_id;
    DeviceLife client_life;
    bool release_tried; /* since the port was stopped */
};

static void open_device(void *user_data);

static void report(Port *self, const char *state, const char *reason)
{
    if (self->started)
        registry_report(self->registry, "qmi", self->address.path, state, reason);
}

/* After a restart of the modem the same number may be another program's. */
static bool owes_client(const Port *self)
{
    return self->client_id != QMI_CID_NONE &&
           device_life_continues(self->address.path, self->client_life);
}

static bool lacks_qmi(const Port *self)
{
    return self->object_path && self->address.transport == TRANSPORT_MBIM && !self->has_answered &&
           self->greetings >= MAX_MBIM_GREETINGS;
}

/* ---- Closing ---- */

static void destroy(Port *self)
{
    proxy_probe_clear(&self->probe);
    g_free(self->address.path);
    g_free(self->object_path);
    g_free(self);
}

static void closed(Port *self)
{
    self->step = STEP_CLOSED;
    if (self->started && lacks_qmi(self))
        report(self, PROSED_SOURCE_UNAVAILABLE,
               "this MBIM modem does not answer QMI, so its card cannot be read");
    else if (self->started)
        timer_start(&self->timer, timer_back_off(&self->delay_ms, MAX_DELAY_MS), open_device, self);
    else if (self->freed)
        destroy(self);
    else if (owes_client(self) && !self->release_tried)
        open_device(self);
}

static void on_closed(GObject *device, GAsyncResult *result, void *user_data)
{
    qmi_device_close_finish(QMI_DEVICE(device), result, NULL);
    closed(user_data);
}

static void close_device(Port *self)
{
    g_autoptr(QmiDevice) device = g_steal_pointer(&self->device);

    self->step = STEP_CLOSING;
    timer_stop(&self->timer);
    g_clear_pointer(&self->modem, modem_free);
    link_forget(self->link, self);
    g_clear_pointer(&self->link, link_free);
    qmi_device_close_async(device, 1, NULL, on_closed, self);
}

static void give_up(Port *self, const char *reason)
{
    if (self->step == STEP_SERVING && timer_has_passed(self->serving_since, STABLE_MS))
        self->delay_ms = 0;
    close_device(self);
    report(self, PROSED_SOURCE_UNAVAILABLE, reason);
}

static void give_up_because(Port *self, const char *cause)
{
    g_autofree char *reason = g_strdup_printf(
        "%s; if this lasts, check that the port speaks QMI and restart the modem", cause);

    give_up(self, reason);
}

static void give_up_on_reply(Port *self, const Reply *reply)
{
    g_autofree char *cause = reply_explain(reply);

    /* A lost link is reported as a fault. */
    if (reply->outcome != REPLY_LOST)
        give_up_because(self, cause);
}

/* ---- The client id ---- */

static void allocate_client(Port *self);

static void on_released(const Reply *reply, void *user_data)
{
    Port *self = user_data;

    /* After any answer, a second release could only hit another program. */
    if (reply->message)
        self->client_id = QMI_CID_NONE;

    if (!reply->message)
        give_up_on_reply(self, reply);
    else if (self->step == STEP_RELEASING_OLD && self->started)
        allocate_client(self);
    else
        close_device(self);
}

static void release_client(Port *self, Step step)
{
    Request *request = request_new(self->link, CTL_RELEASE_CLIENT);

    self->step = step;
    self->release_tried = !self->started;
    timer_stop(&self->timer);
    request_describe(request, "%u", self->client_id);
    request_begin(request, TLV_CLIENT);
    request_add_u8(request, QMI_SERVICE_UIM);
    request_add_u8(request, self->client_id);
    request_send(request, on_released, self);
}

static void leave(void *user_data)
{
    Port *self = user_data;

    if (self->client_id != QMI_CID_NONE)
        release_client(self, STEP_RELEASING);
    else
        close_device(self);
}

static void on_modem_failed(const char *cause, void *user_data)
{
    give_up_because(user_data, cause);
}

static void on_modem_proven(void *user_data)
{
    Port *self = user_data;

    self->delay_ms = 0;
}

static void serve(Port *self)
{
    static const ModemEvents events = {.failed = on_modem_failed, .proven = on_modem_proven};

    self->step = STEP_SERVING;
    self->serving_since = g_get_monotonic_time();
    link_set_client(self->link, self->client_id);
    self->modem =
        modem_new(self->registry, self->address.path, self->object_path, self->link, &events, self);
}

static void on_allocated(const Reply *reply, void *user_data)
{
    Port *self = user_data;
    Cursor value = message_value(reply->message, TLV_CLIENT);
    uint8_t service, id;

    if (reply_is_error(reply, QMI_PROTOCOL_ERROR_CLIENT_IDS_EXHAUSTED)) {
        give_up(self, "the modem's client ids are exhausted, mostly by programs that were killed; "
                      "restart the modem");
        return;
    }
    if (reply->outcome != REPLY_OK || !cursor_take_octet(&value, &service) ||
        !cursor_take_octet(&value, &id) || service != QMI_SERVICE_UIM || id == QMI_CID_NONE ||
        id == QMI_CID_BROADCAST) {
        give_up_on_reply(self, reply);
        return;
    }

    self->client_id = id;
    self->client_life = device_life(self->address.path);
    if (self->started)
        serve(self);
    else
        leave(self);
}

static void allocate_client(Port *self)
{
    Request *request = request_new(self->link, CTL_ALLOCATE_CLIENT);

    self->step = STEP_ALLOCATING;
    request_begin(request, TLV_CLIENT);
    request_add_u8(request, QMI_SERVICE_UIM);
    request_send(request, on_allocated, self);
}

/* ---- The link ---- */

static void on_indication(QmiMessage *message, void *user_data)
{
    Port *self = user_data;

    if (self->modem)
        modem_indicate(self->modem, message);
}

static void on_fault(LinkFault fault, void *user_data)
{
    Port *self = user_data;

    if (fault == LINK_CLIENT_FORGOTTEN) {
        self->client_id = QMI_CID_NONE;
        give_up(self, "the modem has restarted; connecting again");
    } else {
        give_up(self, "the connection to the modem was lost; connecting again");
    }
}

static void on_idle(void *user_data)
{
    Port *self = user_data;

    if (self->step == STEP_DRAINING)
        leave(self);
}

/* ---- Opening ---- */

static void on_greeted(const Reply *reply, void *user_data)
{
    Port *self = user_data;

    /* Even a refusal shows that the modem listens. */
    self->has_answered |= reply->message != NULL;
    if (!reply->message)
        give_up_on_reply(self, reply);
    else if (self->client_id != QMI_CID_NONE)
        release_client(self, STEP_RELEASING_OLD);
    else
        allocate_client(self);
}

static void report_unopened(Port *self, const GError *error)
{
    const char *state = PROSED_SOURCE_UNAVAILABLE;

    if (g_error_matches(error, G_IO_ERROR, G_IO_ERROR_PERMISSION_DENIED))
        state = PROSED_SOURCE_DENIED;
    else if (g_error_matches(error, G_IO_ERROR, G_IO_ERROR_BUSY))
        state = PROSED_SOURCE_BUSY;
    report(self, state, error->message);
}

static void on_opened(GObject *source, GAsyncResult *result, void *user_data)
{
    static const LinkEvents events = {
        .indication = on_indication, .fault = on_fault, .idle = on_idle};
    Port *self = user_data;
    g_autoptr(GError) error = NULL;

    self->device = device_open_finish(result, &error);
    self->release_tried = !self->started;
    if (!owes_client(self))
        self->client_id = QMI_CID_NONE;
    if (!self->device) {
        report_unopened(self, error);
        closed(self);
        return;
    }

    g_autofree char *name = text_escape_string(self->address.path);
    self->link = link_new(self->device, name, &events, self);
    if (self->started) {
        self->step = STEP_GREETING;
        self->greetings++;
        request_send(request_new(self->link, CTL_GET_VERSION_INFO), on_greeted, self);
    } else {
        leave(self);
    }
}

static void open_device(void *user_data)
{
    Port *self = user_data;

    self->step = STEP_OPENING;
    device_open(&self->address, &self->probe, on_opened, self);
}

/* ---- For the source ---- */

Port *port_new(Registry *registry, const char *path, ProxyUse proxy)
{
    Port *self = g_new(Port, 1);

    *self = (Port){.registry = registry, .address = {.path = g_strdup(path), .proxy = proxy}};
    return self;
}

void port_free(Port *self)
{
    self->freed = true;
    if (self->step == STEP_CLOSED)
        destroy(self);
}

void port_start(Port *self, Transport transport, const char *object_path)
{
    if (g_strcmp0(self->object_path, object_path) != 0) {
        g_free(self->object_path);
        self->object_path = g_strdup(object_path);
        if (self->modem)
            modem_set_object_path(self->modem, object_path);
    }
    if (self->started)
        return;

    self->started = true;
    self->address.transport = transport;
    self->delay_ms = 0;
    self->greetings = 0;
    if (self->step == STEP_CLOSED)
        open_device(self);
}

void port_stop(Port *self)
{
    if (self->started) {
        g_clear_pointer(&self->modem, modem_free);
        report(self, NULL, NULL);
    }
    self->started = false;

    switch (self->step) {
    case STEP_CLOSED:
        timer_stop(&self->timer);
        self->release_tried = false;
        closed(self);
        break;
    case STEP_GREETING:
        link_forget(self->link, self);
        leave(self);
        break;
    case STEP_SERVING:
        self->step = STEP_DRAINING;
        timer_start(&self->timer, link_is_idle(self->link) ? 0 : DRAIN_MS, leave, self);
        break;
    default: /* each of these steps looks at `started` when it ends */
        break;
    }
}

bool port_is_busy(const Port *self)
{
    return self->step != STEP_CLOSED;
}

bool port_is_spent(const Port *self)
{
    return !self->started && !port_is_busy(self) && !owes_client(self);
}
