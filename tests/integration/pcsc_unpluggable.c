/* SPDX-License-Identifier: MIT */
/*
 * A reader driver that is vpcd, except that it reports its device gone while a file exists, as
 * the USB driver does. pcscd finds the other entry points in vpcd, which this is linked against.
 */
#include <dlfcn.h>
#include <ifdhandler.h>
#include <unistd.h>

#define UNPLUGGED_WHILE "/run/pcscd/unplugged"

RESPONSECODE IFDHICCPresence(DWORD Lun)
{
    __typeof__(&IFDHICCPresence) next = dlsym(RTLD_NEXT, __func__);
    RESPONSECODE result = next(Lun);

    return access(UNPLUGGED_WHILE, F_OK) == 0 ? IFD_NO_SUCH_DEVICE : result;
}

RESPONSECODE IFDHTransmitToICC(DWORD Lun, SCARD_IO_HEADER SendPci, PUCHAR TxBuffer, DWORD TxLength,
                               PUCHAR RxBuffer, PDWORD RxLength, PSCARD_IO_HEADER RecvPci)
{
    __typeof__(&IFDHTransmitToICC) next = dlsym(RTLD_NEXT, __func__);
    RESPONSECODE result = next(Lun, SendPci, TxBuffer, TxLength, RxBuffer, RxLength, RecvPci);

    return access(UNPLUGGED_WHILE, F_OK) == 0 ? IFD_NO_SUCH_DEVICE : result;
}
