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


def timing_advice(radio: dict[str, Any]) -> str:
    """For a host that was late."""
    advice = "Lower --rate" if radio["stream"] == "untimed" else "Raise --lead, or lower --rate"
    return advice + (", or allow real-time priority." if radio["realtime"] == "refused" else ".")


def find_warnings(counts: dict[str, Any], users: list[dict[str, Any]], antennas: int,
                  radio: dict[str, Any]) -> list[str]:
    found = []
    if counts["late_bursts"] or counts["underflows"]:
        found.append(f"late bursts: {counts['late_bursts']:,}, underflows: "
                     f"{counts['underflows']:,}. Their frames are lost. {timing_advice(radio)}")
    if counts["sequence_errors"]:
        found.append(f"samples were lost on their way to the radio {counts['sequence_errors']:,} "
                     "times. Check its connection, or lower --rate.")
    if counts["clipped_values"] > MAX_CLIPPED_SHARE * counts["samples"] * antennas:
        found.append(f"{counts['clipped_values']:,} values were clipped. Raise --backoff.")
    for user in users:
        if user["lacks_rank"]:
            found.append(f"user {user['user']}'s channel has rank one, and too little SNR for "
                         "that. Check each transmit port's cable, or raise --gain.")
        if user["dropped_bytes"] or user["unsent_bytes"]:
            cause = ("fell silent, or the run ended first" if user["reports"] or len(users) == 1
                     else "never reported. Check its 'gsfim rx', and --feedback at both ends")
            found.append(f"not all was sent to user {user['user']}: it {cause}.")
    return found


def describe_timing(counts: dict[str, Any], radio: dict[str, Any]) -> list[str]:
    line = f"Frames filled {counts['air_share']:.1%} of the air time"
    if counts["busy_air_share"] is not None:
        line += f", and {counts['busy_air_share']:.1%} while bytes waited"
    lines = [line + "."]
    times = [style.format(1e3 * seconds) for style, seconds in [
        ("The last lead was {:.1f} ms.", radio["lead"] and counts["lead"]),
        ("The CSI was {:.1f} ms old on average.", counts["mean_report_age"])] if seconds]
    lines += [" ".join(times)] * bool(times)
    if counts["frames_in_turn"]:
        lines.append(f"In {counts['frames_in_turn']:,} frames the users took turns, as the channel "
                     "moved too fast for CSI of that age.")
    refusal = ("Real-time priority was refused, so other programs can make frames late. Allow it "
               "with rtprio in /etc/security/limits.conf.")
    return lines + [refusal] * (radio["realtime"] == "refused")


def describe_quality(quality: dict[str, float]) -> str:
    return (f"The spectrum's shoulders are at {quality['shoulder_db']:.0f} dB, "
            f"{quality['shoulder_hz'] / 1e6:.3g} MHz from the carrier. The PAPR is "
            f"{quality['papr_db']:.1f} dB.")


def summarise(scenario: Scenario, station: Station) -> report.Report:
    config, counts = scenario.config, station.counts()
    users = [{"user": user, "bytes": station.sources[user].size,
              "packets": station.encoders[user].packets(),
              "unsent_bytes": station.waiting_bytes(user),
              **{key: own[key] for key in ("dropped_bytes", "is_served", "reports", "report_age",
                                           "lacks_rank")}}
             for user, own in enumerate(counts.pop("users"))]
    place, destination = station.destination()
    radio = destination["radio"]
    warnings = find_warnings(counts, users, config.tx_antennas, radio)
    quality = station.settings.signal_quality(config)
    dropped = [f"{counts[key]:,} {why}" for key, why in DROPPED_REPORTS.items() if counts[key]]
    lines = [
        f"Sent {counts['frames']:,} frames to {place}, {station.describe_run(counts['samples'])}.",
        report.user_table(COLUMNS, users),
        f"Late bursts: {counts['late_bursts']:,}. Underflows: {counts['underflows']:,}. "
        f"Clipped values: {counts['clipped_values']:,}. "
        f"Dropped reports: {', '.join(dropped) or 0}.",
        *(describe_timing(counts, radio) if radio else []), describe_quality(quality)]
    if radio and station.args.gain is None:
        lines.append("The gain was the radio's lowest, at which a user may hear nothing. Raise "
                     f"--gain in steps, up to {radio['gain_range'][1]:g} dB at the most.")
    return report.Report("tx", {
        "users": users, **counts, **quality, "window": station.settings.window,
        "seconds": station.seconds,
        "interrupted": station.is_interrupted, "warnings": warnings, **destination,
        "config": config.as_dict(), "fec": ",".join(scenario.codes), "adapt": scenario.adapts},
        "\n".join(lines))
