/* SPDX-License-Identifier: MIT */
/* What the service manager is told. Without one, these do nothing. */
#pragma once

/* Also starts to feed the watchdog, from the main loop so that a hang there is found. */
void notify_ready(void);
void notify_status(const char *status);
void notify_stopping(void);
