# SPDX-License-Identifier: GPL-3.0-or-later
"""What 'gsfim loopback' says at its end."""

from typing import Any

from .. import report
from ..flowgraphs.loopback import Loopback
from ..settings.scenario import Scenario
from .loopback_verdict import judge
from .tx_summary import describe_quality, describe_timing

ANTENNA_COLUMNS = ("antenna", "user", "level_dbfs", "peak_dbfs", "clipped_share", "snr_db")
USER_COLUMNS = ("user", "frames", "sent_packets", "packets", "packet_loss", "cfo_hz", "evm")


def user_facts(loopback: Loopback, number: int, service: dict[str, Any]) -> dict[str, Any]:
    user, sent = loopback.users[number], loopback.encoders[number].packets()
    counts = user.decoder.counts()
    return {"user": number, "frames": user.synchronizer.counts()["frames"], "sent_packets": sent,
            "sent_bytes": loopback.sources[number].size, **counts,
            "packet_loss": max(0, report.ratio(sent - counts["packets"], sent)),
            "shed_frames": user.decoder.shed_frames(), "evm": user.evm.latest(),
            **{key: user.median(key) for key in ("snr_db", "cfo_hz")},
            **{key: service[key] for key in ("dropped_bytes", "reports", "report_age")}}


def antenna_facts(loopback: Loopback, antenna: int) -> dict[str, Any]:
    user, own = divmod(antenna, loopback.config.rx_antennas)
    levels, snrs = map(loopback.users[user].median, ("antenna_dbfs", "antenna_snr_db"))
    return {"antenna": antenna, "user": user, **loopback.meters[antenna].figures(),
            "level_dbfs": levels and levels[own], "snr_db": snrs and snrs[own]}


def summarise(scenario: Scenario, loopback: Loopback) -> report.Report:
    config, counts = scenario.config, loopback.counts()
    place, destination = loopback.destination()
    users = [user_facts(loopback, number, service)
             for number, service in enumerate(counts.pop("users"))]
    quality = loopback.settings.signal_quality(config)
    facts = {"antennas": [antenna_facts(loopback, one) for one in loopback.receiver.channels],
             "users": users, "rank": loopback.rank(),
             "needed_rank": config.users * min(config.rx_antennas, config.virtual_antennas),
             **counts, "overflows": loopback.users[0].synchronizer.counts()["gaps"], **quality,
             "window": loopback.settings.window, "radio": destination["radio"],
             "receiver": loopback.receiver.settings, "seconds": loopback.seconds,
             "interrupted": loopback.is_interrupted}
    verdict = judge(facts, config.tx_antennas)
    has_passed = all(check["is_good"] for check in verdict.values())
    advice = list(dict.fromkeys(line for check in verdict.values() for line in check["advice"]))
    lines = [
        f"Sent {counts['frames']:,} frames through {place}, receive gain "
        f"{facts['receiver']['gain']:g} dB, {loopback.describe_run(counts['samples'])}.",
        report.user_table(ANTENNA_COLUMNS, facts["antennas"]),
        report.user_table(USER_COLUMNS, users),
        f"The channel's rank is {facts['rank'] or 'unknown'}. Late bursts: "
        f"{counts['late_bursts']:,}. Underflows: {counts['underflows']:,}. Overflows: "
        f"{facts['overflows']:,}.",
        *describe_timing(counts, facts["radio"]), describe_quality(quality),
        "Verdict: " + ", ".join(
            f"{name.replace('_', ' ').replace('snr', 'SNR')} "
            + {True: "good", False: "BAD", None: "unknown"}[check["is_good"]]
            for name, check in verdict.items()) + ".",
        *(f"- {line}" for line in advice), *["The bench works."] * has_passed]
    return report.Report("loopback", {
        "has_passed": has_passed, "verdict": verdict, **facts, "config": config.as_dict(),
        "detector": scenario.detector.as_dict(), "fec": ",".join(scenario.codes)},
        "\n".join(lines))
