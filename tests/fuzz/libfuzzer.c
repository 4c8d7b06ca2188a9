/* SPDX-License-Identifier: MIT */
/* Runs the target that PROSED_FUZZ_TARGET names under libFuzzer; without it, lists them all. */
#include <stdio.h>
#include <stdlib.h>

#include "targets.h"

int LLVMFuzzerInitialize(int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static const FuzzTarget *chosen;

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
    const char *name = g_getenv("PROSED_FUZZ_TARGET");

    g_log_set_always_fatal(G_LOG_LEVEL_CRITICAL);
    chosen = name ? fuzz_target_by_name(name) : NULL;
    if (chosen)
        return 0;
    for (const FuzzTarget *target = fuzz_targets(); target->name; target++)
        puts(target->name);
    exit(name ? EXIT_FAILURE : EXIT_SUCCESS);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    chosen->run(chosen->file, (Cursor){data, size});
    return 0;
}
