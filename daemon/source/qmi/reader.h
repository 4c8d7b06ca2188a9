/* SPDX-License-Identifier: MIT */
/*
 * Reads a file until the answer can be believed. A modem that is not ready yet fails in the same
 * ways as one that will never give this file, so a failure counts only if, just before, the modem
 * could read a file that every card has.
 */
#pragma once

#include "card/files.h"
#include "source/qmi/uim.h"

typedef struct Reader Reader;

typedef struct {
    /* `content` is borrowed. The reader may be freed from here. */
    void (*done)(FileContent *content, void *user_data);
    /* An attempt has failed, and another will follow. */
    void (*delayed)(const char *cause, void *user_data);
} ReaderEvents;

/* `locked` if the card waits for a PIN or PUK. It has been in its state `since` that time. */
Reader *reader_start(Link *link, const UimApplication *usim, const FileSpec *file, bool locked,
                     gint64 since, const ReaderEvents *events, void *user_data);
void reader_free(Reader *reader);

/* Cuts the back-off short. */
void reader_hurry(Reader *reader);
