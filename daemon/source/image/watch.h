/* SPDX-License-Identifier: MIT */
/* Tells when a file has been saved or deleted. It needs neither a timer nor a thread. */
#pragma once

#include <glib.h>
#include <stdbool.h>

typedef struct Watch Watch;

/* `in_place` is false if the file was replaced in one step, and so cannot be half-written. */
typedef void (*WatchCallback)(bool in_place, void *user_data);

/* `file` is an absolute path. */
Watch *watch_new(const char *file, WatchCallback callback, void *user_data, GError **error);
void watch_free(Watch *watch);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Watch, watch_free)

/* Looks the path up again, for when a directory on it has been made anew. */
void watch_renew(Watch *watch);
