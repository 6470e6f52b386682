# SPDX-License-Identifier: GPL-3.0-or-later
"""Fits the constants of expectation propagation: ep_constants and siso_tuning.

    ./run test -R qa_fit_ep    # builds the simulations, which are in ep_trials.cc
    ./run python bench/fit_ep.py [decisions] [llrs] [loop]

It scales each constant in turn (for a share of 1, its odds), and prints by how much the
objective rises. Every candidate gets the same frames of independent Rayleigh fading. All three
fits take about four minutes.

The objective is in dB, and is the mean over the operating points in FITS of:
  - the further SNR that a candidate needs for the present constants' error rate;
  - 0.4 dB for each doubling of the time, which is about what near-ml gains over ep;
  - for decisions, 0.1 dB for each doubling of the errors at 6 dB more, in the error floor;
  - for LLRs, 0.1 dB for each factor of 2 by which they misjudge their own error rate.
The error rate of LLRs is their Chernoff factor, which bounds a Viterbi decoder's errors and
needs far fewer frames than to count those.

Gains under 0.03 dB are mostly chance. Before you adopt a value, repeat its fit with another
--seed. Then change that one constant, run qa_calibration, and fit again.

The mean can hide what a value does to one link. A caution_per_excess of 0.8 gains 0.08 dB, nearly
all on links where EP often fails, and takes other links' LLRs to the limit of qa_calibration. A
floor_entries of 5.6 gains 0.07 dB, mostly in time, and triples the error floor of base and wide.
"""

import argparse
import math
from collections.abc import Callable
from dataclasses import dataclass
from statistics import fmean

import ep_trials
from ep_trials import score, trial

Constants = dict[str, float]

DB_PER_DOUBLED_TIME = 0.4
DB_PER_DOUBLED_FLOOR = 0.1
DB_PER_DOUBLED_MISJUDGEMENT = 0.1
FLOOR_ABOVE_DB = 6
ERROR_PROBABILITIES = [(1e-3, 1e-2), (1e-2, 0.1), (0.1, 0.3)]  # as in qa_calibration
FACTORS = [0.5, 0.7, 1.4, 2.0]
SHARES = {"damping", "last_floor", "ceiling"}  # these are kept under 1

# Nf, Naf, Ns, Na, Nrx, M and the rotation.
LINKS = {
    "base": (4, 3, 5, 2, 5, 4, "crm"),
    "wide": (4, 2, 8, 1, 4, 4, "crm"),
    "radio": (4, 3, 2, 1, 2, 4, "crm"),
    "base-bpsk": (4, 3, 5, 2, 5, 2, "crm"),
    "base-64qam": (4, 3, 5, 2, 5, 64, "crm"),
    "wide-16qam": (4, 2, 8, 1, 4, 16, "crm"),
    "base-rx3": (4, 3, 5, 2, 3, 4, "crm"),
    "base-nf8": (8, 6, 5, 2, 5, 4, "crm"),
    "wide-nf16": (16, 8, 8, 1, 4, 4, "crm"),
    "base-unrotated": (4, 3, 5, 2, 5, 4, "none"),
}


@dataclass(frozen=True)
class Point:
    """A detector on some links, each at the SNR where it has this error rate."""

    detector: Callable[[trial, list[Constants]], list[score]]
    error_rate: float
    bits: float
    links: tuple[str, ...] = tuple(LINKS)
    has_floor: bool = False


@dataclass(frozen=True)
class Fit:
    present: Constants
    points: list[Point]


def ep_constants(names: str) -> Constants:
    return {name: ep_trials.ep_constants()[name] for name in names.split()}


FITS = {
    # The rates are of wrong subblocks. On the other links, near-ml searches nearly all or none.
    "decisions": Fit(
        ep_constants("damping floor_entries floor_step last_floor "
                     "sure_variance sure_before_search excess_weight"),
        [Point(trial.ep, 1e-2, 1.5e6, has_floor=True),
         Point(trial.near_ml, 1e-2, 5e5, ("base", "wide", "base-64qam"))]),
    # exp(−Es/N0) on an AWGN channel where cc-1/2 and cc-3/4 have a BER near 1e-5.
    "llrs": Fit(ep_constants("soft_regulariser caution caution_per_excess short_rotation"),
                [Point(trial.soft_ep, 0.27, 4e5), Point(trial.soft_ep, 0.083, 4e5)]),
    # The rate is of wrong data bits, which lose about a tenth of the frames.
    "loop": Fit(ep_trials.siso_constants(), [Point(trial.iterative, 1e-2, 1e6)]),
}


def simulate(point: Point, link: str, snr_db: float, effort: float, seed: int,
             candidates: list[Constants]) -> list[score]:
    nf, naf, ns, na, nrx, order, rotation = LINKS[link]
    parameters = dict(users=1, tx_antennas=ns, subblock_size=nf, active_subcarriers=naf,
                      virtual_antennas=ns, active_antennas=na, rx_antennas=nrx, order=order,
                      rotation=rotation, power_min=False, symbols_per_frame=4)
    return point.detector(trial(parameters, snr_db, int(effort * point.bits), seed), candidates)


def log_rate(point: Point, result: score) -> float:
    if point.detector == trial.soft_ep:
        return math.log(result.llrs.chernoff_factor())
    return math.log((result.errors + 0.5) / result.count)


def locate(point: Point, link: str, effort: float, seed: int) -> tuple[float, float]:
    """The point's SNR with the present constants, and how fast the log rate falls per dB."""
    def measure(snr_db: float, share: float) -> float:
        return log_rate(point, simulate(point, link, snr_db, share * effort, seed, [{}])[0])

    snr_db, step = 10.0, 8.0
    while step > 0.1:
        is_low = measure(snr_db, 0.05 if step > 1 else 0.2) > math.log(point.error_rate)
        snr_db += step if is_low else -step
        step /= 2
    slope = measure(snr_db - 0.5, 1) - measure(snr_db + 0.5, 1)
    if slope <= 0:
        raise SystemExit(f"fit_ep: the error rate of {link} does not fall at {snr_db} dB. "
                         "Raise --effort, or leave the link out.")
    return snr_db, slope


def misjudgement(result: score) -> float:
    return fmean(abs(math.log2(result.llrs.calibration(*span))) for span in ERROR_PROBABILITIES)


def objectives(point: Point, link: str, effort: float, seed: int,
               candidates: list[Constants]) -> list[float]:
    """Each candidate's, less that of the present constants."""
    snr_db, slope = locate(point, link, effort, seed)
    print(f"  {point.detector.__name__} on {link} at {snr_db:.1f} dB", flush=True)
    results = simulate(point, link, snr_db, effort, seed, [{}, *candidates])
    costs = [log_rate(point, result) / slope + DB_PER_DOUBLED_TIME * math.log2(result.seconds)
             + DB_PER_DOUBLED_MISJUDGEMENT * misjudgement(result) for result in results]
    if point.has_floor:
        results = simulate(point, link, snr_db + FLOOR_ABOVE_DB, 2 * effort, seed,
                           [{}, *candidates])
        for i, result in enumerate(results):  # a handful of errors tells nothing
            costs[i] += DB_PER_DOUBLED_FLOOR * math.log2(result.errors + 5)
    return [cost - costs[0] for cost in costs[1:]]


def scaled(name: str, value: float, factor: float) -> float:
    """A share's odds are scaled instead."""
    return value * factor / (1 + value * (factor - 1) if name in SHARES else 1)


def report(fit: Fit, links: list[str], effort: float, seed: int) -> None:
    candidates = [{name: scaled(name, value, factor)}
                  for name, value in fit.present.items() for factor in FACTORS]
    rows = [objectives(point, link, effort, seed, candidates)
            for point in fit.points for link in point.links if link in links]
    means = iter(fmean(column) for column in zip(*rows))
    print(f"{'constant':20}{'present':>9}{'best':>9}{'gain, dB':>10}",
          *(f"{f'x {factor}':>7}" for factor in FACTORS))
    for name, value in fit.present.items():
        rises = {factor: next(means) for factor in FACTORS}
        least, best = min((0.0, 1.0), *((rise, factor) for factor, rise in rises.items()))
        print(f"{name:20}{value:9.3g}{scaled(name, value, best):9.3g}{abs(least):10.3f}",
              *(f"{rise:+7.3f}" for rise in rises.values()))


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("fits", nargs="*", metavar="FIT", help=f"{', '.join(FITS)}; or all")
    parser.add_argument("--links", nargs="+", choices=LINKS, default=list(LINKS), metavar="LINK",
                        help=", ".join(LINKS))
    parser.add_argument("--effort", type=float, default=1, help="a factor on the frames")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args(arguments)
    if not set(options.fits) <= set(FITS):
        parser.error(f"the fits are {', '.join(FITS)}")
    if not 0 < options.effort <= 20 or options.seed < 0:
        parser.error("the effort must be above 0 and at most 20, and the seed 0 or more")
    for name in options.fits or FITS:
        print(f"{name}:")
        report(FITS[name], options.links, options.effort, options.seed)


if __name__ == "__main__":
    main()
