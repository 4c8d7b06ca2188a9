/* SPDX-License-Identifier: MIT */
/* One value as people read it, on one line and without control characters. */
#pragma once

#include "node.h"

/* "2 Mbit/s", "0x001234", "001-01"; lists in brackets and dictionaries in braces. */
char *words_of_value(const Node *node);

/* The same without the outermost brackets or braces. */
char *words_of_contents(const Node *node);

/* Unix seconds as "2030-01-01 00:00:00 UTC". */
char *words_of_time(uint64_t seconds);
