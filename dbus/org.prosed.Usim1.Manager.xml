<?xml version="1.0" encoding="UTF-8"?>
<!-- SPDX-License-Identifier: MIT -->
<node>
  <!--
      org.prosed.Usim1.Manager:

      The daemon itself, on `/org/prosed/Usim1`. That object is also the ObjectManager of the cards.
  -->
  <interface name="org.prosed.Usim1.Manager">
    <!--
        Version:

        The version of the daemon.
    -->
    <property name="Version" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>

    <!--
        Sources:

        How each reader, modem and image is doing. This says why there is no card.

        - Source `s`: The kind of source. Values: `pcsc`, `qmi`, `image`.
        - Device `s`: The name of the reader, port or file. Empty for the service behind them: pcscd
          or ModemManager.
        - State `s`: Values: `ok`, `no-card`, `busy`, `denied`, `unavailable`.
        - Reason `s`: The cause in words, for people; may be empty.
    -->
    <property name="Sources" type="aa{sv}" access="read"/>
  </interface>
</node>
