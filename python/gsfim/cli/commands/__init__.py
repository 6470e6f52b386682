# SPDX-License-Identifier: GPL-3.0-or-later
"""A module for each command, with its options and its run(), and what they print."""
