# SPDX-License-Identifier: MIT
"""The benchmarks that scripts/bench runs."""
