# SPDX-License-Identifier: MIT
"""Software cards, readers and modems, and a private bus to run the real daemon on."""
