# SPDX-License-Identifier: GPL-3.0-or-later
"""Judges a bench from what 'gsfim loopback' measured, and says what to change."""

from typing import Any

from .rx_faults import SURE_RANK_DB, WEAK_DB
from .rx_summary import MAX_LEVEL_DBFS
from .tx_summary import MAX_CLIPPED_SHARE, timing_advice

AIMED_LEVEL_DBFS = -25
MIN_LEVEL_DBFS = -45  # 12 bits then leave under 30 dB above the rounding noise
AIMED_SNR_DB, MIN_SNR_DB = 25, 20
MAX_CLIPPED_STRETCHES = 0.01
MAX_PACKET_LOSS = 0.01
BLIND_STEP_DB = 20  # less than lies between finding no frame and clipping

Facts = dict[str, Any]


def change_gain(flag: str, side: Facts, change: float) -> str:
    """A sentence that stays within the radio's range."""
    least, most = side["gain_range"]
    gain = min(max(round(side["gain"] + change), least), most)
    if gain != side["gain"]:
        return f"{'Raise' if change > 0 else 'Lower'} {flag} to {gain:g}."
    if change < 0:
        return f"{flag} is at its lowest, so lower the other gain or add attenuation."
    return (f"{flag} is at its highest, so check the cables, and that the attenuators are no "
            "larger than the inputs need.")


def named(antennas: list[Facts]) -> str:
    numbers = " and ".join(str(antenna["antenna"]) for antenna in antennas)
    return f"Antenna{'s' * (len(antennas) > 1)} {numbers}"


def clipping(facts: Facts, tx_antennas: int) -> list[str]:
    advice = []
    if clipped := [one for one in facts["antennas"]
                   if one["clipped_share"] > MAX_CLIPPED_STRETCHES]:
        advice.append(f"{named(clipped)} clipped. "
                      + change_gain("--rx-gain", facts["receiver"], -BLIND_STEP_DB)
                      + " Check that each path has its attenuator.")
    if facts["clipped_values"] > MAX_CLIPPED_SHARE * facts["samples"] * tx_antennas:
        advice.append("The transmitter's samples were clipped. Raise --backoff.")
    return advice


def levels(facts: Facts, heard: list[Facts], is_clipped: bool) -> list[str]:
    if not heard:
        return [] if is_clipped else [
            "No frame was found. Check the cables, --antenna and --rx-antenna. "
            + change_gain("--gain", facts["radio"], BLIND_STEP_DB)]
    advice = []
    best = max(one["level_dbfs"] for one in heard)
    if weak := [one for one in facts["antennas"] if one not in heard]:
        advice.append(f"{named(weak)} heard nothing, or over {WEAK_DB} dB less than the best. "
                      "Check the cable and the attenuator there.")
    if not is_clipped and not MIN_LEVEL_DBFS <= best <= MAX_LEVEL_DBFS:
        # The gain that the SNR needs raises the level too.
        change = AIMED_LEVEL_DBFS - best - (snr_shortfall(heard) if best < MIN_LEVEL_DBFS else 0)
        advice.append(f"The level is {best:.0f} dBFS, and should be near {AIMED_LEVEL_DBFS}. " + (
            change_gain("--rx-gain", facts["receiver"], change)
            if abs(change) >= 1 else "More --gain will bring it there."))
    return advice


def snr_shortfall(heard: list[Facts]) -> float:
    worst: float = min(one["snr_db"] for one in heard)
    return min(AIMED_SNR_DB - worst, BLIND_STEP_DB) if worst < MIN_SNR_DB else 0


def snrs(facts: Facts, heard: list[Facts], is_too_loud: bool) -> list[str]:
    if is_too_loud or not snr_shortfall(heard):
        return []
    return [f"The SNR is {min(one['snr_db'] for one in heard):.0f} dB, and should be above "
            f"{MIN_SNR_DB}. {change_gain('--gain', facts['radio'], snr_shortfall(heard))} If the "
            "SNR does not follow, an amplifier saturates or something interferes."]


def losses(facts: Facts, is_explained: bool) -> list[str]:
    worst = max(user["packet_loss"] for user in facts["users"])
    lost = f"{worst:.1%} of the packets were lost"
    advice = []
    if facts["underflows"] or facts["late_bursts"]:
        advice.append(f"{lost}, and the host was late. {timing_advice(facts['radio'])}")
    if facts["overflows"] or facts["sequence_errors"]:
        advice.append(f"{lost}, and samples were too. Lower --rate, or use a faster link.")
    if not (advice or is_explained):
        advice.append(f"{lost}. Send with a stronger --fec or a lower --order, and try "
                      "--lo-offset.")
    return advice


def judge(facts: Facts, tx_antennas: int) -> dict[str, Facts]:
    """For each check, `is_good`, which is None where it cannot be told, and the `advice`."""
    measured = [one for one in facts["antennas"] if one["level_dbfs"] is not None]
    best = max((one["level_dbfs"] for one in measured), default=0)
    heard = [one for one in measured if one["level_dbfs"] >= best - WEAK_DB]
    are_all_heard = len(heard) == len(facts["antennas"])
    is_clipped = any(one["clipped_share"] > MAX_CLIPPED_STRETCHES for one in facts["antennas"])
    verdict: dict[str, Facts] = {}

    def note(name: str, is_good: bool | None, advice: list[str]) -> None:
        verdict[name] = {"is_good": is_good, "advice": [] if is_good else advice}

    note("level", are_all_heard and MIN_LEVEL_DBFS <= best <= MAX_LEVEL_DBFS,
         levels(facts, heard, is_clipped))
    clipped = clipping(facts, tx_antennas)
    note("clipping", not clipped, clipped)

    rank, needed = facts["rank"], facts["needed_rank"]
    if rank and rank >= needed:
        note("rank", True, [])
    elif rank is None or min(one["snr_db"] for one in heard) < SURE_RANK_DB:
        note("rank", None, [])
    else:
        note("rank", False, [
            f"The channel has rank {rank}, and this link needs {needed}. Check each transmit "
            "port's cable, and that the paths are not all combined."] * are_all_heard)

    if heard:
        note("snr", are_all_heard and not snr_shortfall(heard),
             snrs(facts, heard, bool(clipped) or best > MAX_LEVEL_DBFS))
    else:
        note("snr", None, [])

    if all(user["sent_packets"] for user in facts["users"]):
        note("packet_loss", all(user["packet_loss"] < MAX_PACKET_LOSS for user in facts["users"]),
             losses(facts, is_explained=not all(one["is_good"] for one in verdict.values())))
    else:
        note("packet_loss", None, ["No packet was sent. Give a longer --duration or --input."])
    return verdict
