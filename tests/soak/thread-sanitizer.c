/* SPDX-License-Identifier: MIT */
/*
 * Linked into prosed only under ThreadSanitizer.
 *
 * The client library of pcsc-lite 1.9 keeps one table of reader states, and fills it from every
 * thread without a common lock. A suppression by name would also hide a race on any buffer that we
 * pass to that library. So the exemption goes by address: the library's own static data.
 */
#include <link.h>
#include <string.h>

/* NOLINTNEXTLINE(readability-identifier-naming): the sanitizer's runtime has no header for it */
void AnnotateBenignRaceSized(const char *file, int line, const volatile void *address, size_t size,
                             const char *description);

static int exempt_pcsclite_data(struct dl_phdr_info *object, size_t size, void *user_data)
{
    if (!strstr(object->dlpi_name, "/libpcsclite"))
        return 0;
    for (size_t i = 0; i < object->dlpi_phnum; i++) {
        const ElfW(Phdr) *segment = &object->dlpi_phdr[i];
        /* NOLINTNEXTLINE(performance-no-int-to-ptr): the loader gives addresses as numbers */
        const void *start = (const void *)(object->dlpi_addr + segment->p_vaddr);

        if (segment->p_type == PT_LOAD && (segment->p_flags & PF_W))
            AnnotateBenignRaceSized(__FILE__, __LINE__, start, segment->p_memsz,
                                    "the static data of libpcsclite");
    }
    return 0;
}

__attribute__((constructor)) static void exempt_libraries(void)
{
    dl_iterate_phdr(exempt_pcsclite_data, NULL);
}
