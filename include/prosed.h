/* SPDX-License-Identifier: MIT */
/* The names of the prosed D-Bus API. They are only ever added to. */
#ifndef PROSED_H
#define PROSED_H

#define PROSED_BUS_NAME "org.prosed.Usim1"
#define PROSED_PATH "/org/prosed/Usim1"
#define PROSED_CARD_PATH_PREFIX "/org/prosed/Usim1/card/"

#define PROSED_INTERFACE_MANAGER "org.prosed.Usim1.Manager"
#define PROSED_INTERFACE_CARD "org.prosed.Usim1.Card"
#define PROSED_INTERFACE_DIRECT_DISCOVERY "org.prosed.Usim1.DirectDiscovery"
#define PROSED_INTERFACE_DIRECT_COMMUNICATION "org.prosed.Usim1.DirectCommunication"
#define PROSED_INTERFACE_NETWORK_RELAY "org.prosed.Usim1.NetworkRelay"
#define PROSED_INTERFACE_REMOTE_UE "org.prosed.Usim1.RemoteUe"
#define PROSED_INTERFACE_USAGE_REPORTING "org.prosed.Usim1.UsageReporting"
#define PROSED_INTERFACE_UE_TO_UE_RELAY "org.prosed.Usim1.UeToUeRelay"
#define PROSED_INTERFACE_END_UE "org.prosed.Usim1.EndUe"
#define PROSED_INTERFACE_FIVE_GS "org.prosed.Usim1.FiveGs"
#define PROSED_INTERFACE_LTE_PROSE "org.prosed.Usim1.LteProse"

/* Card.State */
#define PROSED_STATE_READING "reading"
#define PROSED_STATE_READY "ready"
#define PROSED_STATE_PIN_REQUIRED "pin-required"
#define PROSED_STATE_PUK_REQUIRED "puk-required"
#define PROSED_STATE_NO_USIM "no-usim"
#define PROSED_STATE_FAILED "failed"

/* Status of an entry of Card.Files */
#define PROSED_FILE_OK "ok"
#define PROSED_FILE_NOT_AVAILABLE "not-available"
#define PROSED_FILE_ABSENT "absent"
#define PROSED_FILE_DEACTIVATED "deactivated"
#define PROSED_FILE_LOCKED "locked"
#define PROSED_FILE_BLANK "blank"
#define PROSED_FILE_MALFORMED "malformed"
#define PROSED_FILE_UNREADABLE "unreadable"

/* State of an entry of Manager.Sources */
#define PROSED_SOURCE_OK "ok"
#define PROSED_SOURCE_NO_CARD "no-card"
#define PROSED_SOURCE_BUSY "busy"
#define PROSED_SOURCE_DENIED "denied"
#define PROSED_SOURCE_UNAVAILABLE "unavailable"

/* Errors of the Card methods, besides those of org.freedesktop.DBus.Error */
#define PROSED_ERROR_NAME_FAILED "org.prosed.Usim1.Error.Failed"
#define PROSED_ERROR_NAME_WRONG_STATE "org.prosed.Usim1.Error.WrongState"
#define PROSED_ERROR_NAME_BUSY "org.prosed.Usim1.Error.Busy"
#define PROSED_ERROR_NAME_CARD_CHANGED "org.prosed.Usim1.Error.CardChanged"
#define PROSED_ERROR_NAME_WRONG_PIN "org.prosed.Usim1.Error.WrongPin"
#define PROSED_ERROR_NAME_LAST_TRY "org.prosed.Usim1.Error.LastTry"
#define PROSED_ERROR_NAME_BLOCKED "org.prosed.Usim1.Error.Blocked"

#endif
