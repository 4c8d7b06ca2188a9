# SPDX-License-Identifier: MIT
"""The soak: seeded events on several cards at once. docs/soak.md describes it."""
