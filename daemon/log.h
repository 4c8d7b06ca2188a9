/* SPDX-License-Identifier: MIT */
/* The log: one line per message on standard error, with a priority if that is the journal. */
#pragma once

#include <stdbool.h>

/* Call it first, and once. */
void log_setup(void);

/* Whether g_debug() is printed. Callers can ask with g_log_get_debug_enabled(). */
void log_set_verbose(bool verbose);

/* Logs why the daemon gives up. Unlike g_critical(), it does not stand for a bug. */
void log_fatal(const char *message);
