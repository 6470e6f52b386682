# SPDX-License-Identifier: GPL-3.0-or-later
"""What 'gsfim rx' says at its end."""

from typing import Any

from .. import report
from ..files.output_file import STANDARD_OUTPUT
from ..flowgraphs.terminals import Terminal
from .rx_faults import antenna_warnings, clock_warnings, why_no_frames
from ..settings.scenario import Scenario

COLUMNS = ("frames", "missed_frames", "packets", "lost_packets", "bytes", "overflows", "snr_db",
           "cfo_hz", "evm", "level_dbfs")
MAX_LEVEL_DBFS = -10  # an OFDM signal's peaks lie this far above its mean


def frame_warnings(facts: dict[str, Any], scenario: Scenario) -> list[str]:
    if facts["foreign_frames"]:
        return [f"{facts['foreign_frames']:,} frames were of another link or version. Give both "
                "ends the same --scenario and link options."]
    if facts["frames"] or facts["cut_frames"]:
        return []
    if cause := why_no_frames(facts, scenario.config):
        return [f"no frame was found: {cause}"]
    if facts["bad_headers"]:
        return ["no frame was found, though preambles were. Give both ends the same --scenario "
                "and --users, or raise the signal's level."]
    return ["no frame was found. Check that the base station is sending, its --gain, which is "
            "the lowest unless given, this --gain and --antenna, and that both ends have the "
            "same --freq, --rate and --scenario."
            if facts["radio"] else "no frame was found. Check the --scenario, and that raw "
            "samples have the antennas interleaved. They are read as 32-bit complex floats unless "
            "--format or the file's ending names another type."]


def packet_warnings(facts: dict[str, Any], terminal: Terminal) -> list[str]:
    found = []
    if facts["overflows"] and facts["radio"]:
        found.append(f"overflows: {facts['overflows']:,}. The computer did not keep up: lower "
                     "--rate.")
    if facts["shed_frames"]:
        found.append(f"{facts['shed_frames']:,} frames got fewer passes than they needed, to keep "
                     "up with the radio. Lower --rate, or raise the SNR.")
    if facts["radio"] and facts["frames"] and facts["level_dbfs"] is not None and (
            facts["level_dbfs"] > MAX_LEVEL_DBFS):
        found.append(f"at {facts['level_dbfs']:.0f} dBFS the signal's peaks clip. Lower --gain.")
    if facts["undecodable_frames"]:
        found.append(f"{facts['undecodable_frames']:,} frames had a code or a constellation that "
                     "this receiver cannot decode. Choose another --detector, or another --fec "
                     "at the base station.")
    if terminal.sink.gaps:
        hint = (" Packets came damaged: raise the SNR, or send with a stronger --fec."
                if facts["crc_failures"] else " Start 'gsfim rx' before 'gsfim tx'."
                if terminal.sink.gaps[0][0] == 0 and facts["radio"] else "")
        found.append(f"{terminal.sink.describe_gaps()}.{hint}")
    if facts["omitted_bytes"]:
        found.append(f"{facts['omitted_bytes']:,} of the missing bytes are left out, as too many "
                     "to write as zeros, so those after them are not in their places. Write to "
                     "a file on a disk that has sparse files.")
    if facts["restarts"]:
        found.append("the base station began anew, so the output has several streams in a row.")
    if facts["frames"] and facts["radio"] and not (facts["packets"] or facts["lost_packets"]
                                                   or facts["has_ended"]):
        found.append("frames came, but no packet for this user. Check --user, and --feedback "
                     "at both ends.")
    return found


def end_warnings(facts: dict[str, Any], terminal: Terminal) -> list[str]:
    was_asked_to_end = terminal.is_interrupted or terminal.args.duration is not None
    if facts["has_ended"] or was_asked_to_end or not (facts["frames"] or facts["cut_frames"]):
        return []
    cause = "the stream's end was lost" if facts["radio"] else (
        "the recording is truncated, or the stream's end was lost")
    return [f"{cause}, so more than these {facts['size']:,} bytes may have been sent."]


def summarise(scenario: Scenario, terminal: Terminal) -> report.Report:
    config, sink = scenario.config, terminal.sink
    place, origin = terminal.origin()
    frames = terminal.synchronizer.counts()
    frames["overflows"] = frames.pop("gaps")
    facts: dict[str, Any] = {
        "user": terminal.args.user, **terminal.decoder.counts(), "size": sink.size,
        "missing_bytes": sink.missing_bytes, "missing": sink.gaps,
        "omitted_bytes": sink.omitted_bytes, **frames,
        "undecodable_frames": terminal.decoder.undecodable_frames(),
        "shed_frames": terminal.decoder.shed_frames(),
        "budget_hits": terminal.decoder.budget_hits(), **terminal.measurement(),
        "saved_channels": terminal.channels.block.snapshots() if terminal.channels else 0,
        "seconds": terminal.seconds, "interrupted": terminal.is_interrupted, **origin}
    warnings = [*antenna_warnings(facts, config), *clock_warnings(facts),
                *(terminal.input_warnings() or end_warnings(facts, terminal)),
                *frame_warnings(facts, scenario), *packet_warnings(facts, terminal)]
    lines = [f"User {facts['user']} heard {place}, {terminal.describe_run(facts['samples'])}.",
             report.user_table(COLUMNS, [facts])]
    if facts["antenna_dbfs"]:
        lines.append(f"Antennas: {' / '.join(map(report.whole, facts['antenna_dbfs']))} dBFS, "
                     f"SNR {' / '.join(map(report.whole, facts['antenna_snr_db']))} dB. "
                     f"The channel's rank is {facts['rank'] or 'unknown'}.")
    if facts["has_ended"]:
        lines.append(f"{sink.describe_gaps()}." if sink.gaps
                     else f"All {sink.size:,} bytes that were sent have arrived.")
    return report.Report("rx", {**facts, "warnings": warnings, "config": config.as_dict(),
                                "detector": scenario.detector.as_dict()}, "\n".join(lines),
                         is_aside=terminal.args.output == STANDARD_OUTPUT)
