# SPDX-License-Identifier: GPL-3.0-or-later
"""What 'gsfim tx' says at its end."""

from typing import Any

from .. import report
from ..flowgraphs.stations import Station
from ..settings.scenario import Scenario

COLUMNS = ("user", "bytes", "packets", "unsent_bytes", "dropped_bytes", "reports")
MAX_CLIPPED_SHARE = 1e-4
DROPPED_REPORTS = {"malformed_reports": "malformed or of another link",
                   "unknown_user_reports": "from unknown users", "stale_reports": "stale"}


def find_warnings(counts: dict[str, Any], users: list[dict[str, Any]], antennas: int) -> list[str]:
    found = []
    if counts["late_bursts"] or counts["underflows"]:
        found.append(f"late bursts: {counts['late_bursts']:,}, underflows: "
                     f"{counts['underflows']:,}. Their frames are lost. Raise --lead, or lower "
                     "--rate.")
    if counts["sequence_errors"]:
        found.append(f"samples were lost on their way to the radio {counts['sequence_errors']:,} "
                     "times. Check its connection, or lower --rate.")
    if counts["clipped_values"] > MAX_CLIPPED_SHARE * counts["samples"] * antennas:
        found.append(f"{counts['clipped_values']:,} values were clipped. Raise --backoff.")
    for user in users:
        if user["dropped_bytes"] or user["unsent_bytes"]:
            cause = ("fell silent, or the run ended first" if user["reports"] or len(users) == 1
                     else "never reported. Check its 'gsfim rx', and --feedback at both ends")
            found.append(f"not all was sent to user {user['user']}: it {cause}.")
    return found


def summarise(scenario: Scenario, station: Station) -> report.Report:
    config, counts = scenario.config, station.counts()
    users = [{"user": user, "bytes": station.sources[user].size,
              "packets": station.encoders[user].packets(),
              "unsent_bytes": station.waiting_bytes(user),
              **{key: own[key] for key in ("dropped_bytes", "is_served", "reports", "report_age")}}
             for user, own in enumerate(counts.pop("users"))]
    warnings = find_warnings(counts, users, config.tx_antennas)
    place, destination = station.destination()
    dropped = [f"{counts[key]:,} {why}" for key, why in DROPPED_REPORTS.items() if counts[key]]
    lines = [
        f"Sent {counts['frames']:,} frames to {place}, {station.describe_run(counts['samples'])}.",
        report.user_table(COLUMNS, users),
        f"Late bursts: {counts['late_bursts']:,}. Underflows: {counts['underflows']:,}. "
        f"Clipped values: {counts['clipped_values']:,}. "
        f"Dropped reports: {', '.join(dropped) or 0}."]
    return report.Report("tx", {
        "users": users, **counts, "seconds": station.seconds,
        "interrupted": station.is_interrupted, "warnings": warnings, **destination,
        "config": config.as_dict(), "fec": ",".join(scenario.codes)}, "\n".join(lines))
