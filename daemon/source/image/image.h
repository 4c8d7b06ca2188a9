/* SPDX-License-Identifier: MIT */
/* A card as a file: a pySim export script or fsdump, a bare script, or a JSON profile. */
#pragma once

#include "card/snapshot.h"

typedef struct Image Image;

/* The format and the text encoding are detected. Errors name the line or JSON path, and cause. */
Image *image_parse(GBytes *data, GError **error);
/* The same, with the file's name before an error. */
Image *image_load(const char *file, GError **error);
void image_free(Image *image);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Image, image_free)

/* Never NULL: a file that the image lacks is absent. */
FileContent *image_read(const Image *image, const FileSpec *file);

/* The state that a card with these contents would be in. The strings and ATR are borrowed. */
CardAccess image_access(const Image *image);

/* Reads it as a session would. */
Survey *image_survey(const Image *image);
