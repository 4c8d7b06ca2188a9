/* SPDX-License-Identifier: MIT */
/* A card as its sections, whether they came from the bus or from an image. */
#pragma once

#include "card/survey.h"

typedef struct {
    GVariant *sections[SECTION_COUNT]; /* each an a{sv}, or NULL */
} CardView;

void view_clear(CardView *view);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(CardView, view_clear)

/* Takes a reference, or the floating one. `values` may be NULL. */
void view_set(CardView *view, Section section, GVariant *values);

/*
 * What the daemon would publish for a whole survey, with Layout, Files and Expired, but nothing
 * about a source or a session. `with_secrets` adds keys and the Identity section.
 */
CardView view_from_survey(const Survey *survey, bool with_secrets);
