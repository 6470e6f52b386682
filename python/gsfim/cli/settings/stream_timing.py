# SPDX-License-Identifier: GPL-3.0-or-later
"""How frames are handed to a radio, and how long before their time."""

import argparse
import math
from typing import Any

from ... import frame_settings
from .radio_options import duration
from .scenario import Scenario
from .scenario_options import argument

# Users who walk need CSI that is about 10 ms old, from soundings under 5 ms apart. A sounding
# then comes in every second frame. A single user bears old CSI, so it gets a safer lead.
SHARED_LEAD, SINGLE_LEAD = 0.004, 0.01
SHARED_SOUNDING_INTERVAL = 0.003
MAX_LEAD = 0.05
BURST_GAP = 50e-6  # in which a radio ends one burst and awaits the next
BURST_PADDING = 400e-6  # in which a B210's transmitter comes on; srsLTE pads by as much
FEEDBACK_DELAY = 0.25  # what a report may take, beyond the lead and the frames themselves
# An untimed stream runs ahead by what the buffers hold, which for an X310 is 2^17 samples and
# the host's share. gr-uhd also puts off its start by 0.15 s.
BUFFERED_SAMPLES, UNTIMED_START = 1 << 18, 0.15
ENDLESS_PATIENCE = 1e9  # without a clock, the framer would cut an infinite one short


def add_timing_arguments(radio: Any) -> None:
    radio.add_argument("--lead", metavar="SECONDS", type=argument(duration),
                       help=f"how long before its time a frame is made, at the least "
                       f"({SINGLE_LEAD}, or {SHARED_LEAD} for several users)")
    radio.add_argument("--max-lead", metavar="SECONDS", type=argument(duration),
                       help=f"the lead may grow to this while the host is late ({MAX_LEAD})")
    kind = radio.add_mutually_exclusive_group()
    kind.add_argument("--bursts", action="store_const", const=True,
                      help="send each frame as a padded burst, and not one continuous stream")
    kind.add_argument("--untimed", action="store_const", const=True,
                      help="give the frames no times; the radio's buffers set the pace")
    radio.add_argument("--no-realtime", action="store_const", const=True,
                       help="do not ask for real-time priority")


class StreamTiming:
    """`frame_fields` are the frame settings that follow from it."""

    def __init__(self, args: argparse.Namespace, scenario: Scenario, has_feedback: bool) -> None:
        config, given = scenario.config, scenario.given
        self.kind = "bursts" if args.bursts else "untimed" if args.untimed else "continuous"
        self.frame_fields: dict[str, Any] = {
            "window": frame_settings.usual_window(config) if args.window is None else args.window,
            **({"burst_gap": BURST_GAP, "burst_padding": BURST_PADDING} if args.bursts
               else {"continuous": True})}
        if config.users > 1 and "sounding_interval" not in given:
            self.frame_fields["sounding_interval"] = SHARED_SOUNDING_INTERVAL
        frames = scenario.frame_settings(**self.frame_fields)
        self.frame_seconds = frames.longest_frame(config)
        self.sounding_interval = frames.sounding_interval
        framing_age = frames.sounding_interval + 2 * self.frame_seconds
        age = given.get("max_report_age", math.inf) if has_feedback else math.inf

        if args.untimed:
            if args.lead or args.max_lead:
                raise ValueError("an untimed stream has no lead. Leave out --untimed, or --lead "
                                 "and --max-lead.")
            self.lead, self.max_lead = 0.0, UNTIMED_START + BUFFERED_SAMPLES / config.sample_rate
            self.frame_fields["patience"] = min(args.patience, ENDLESS_PATIENCE)
        else:
            usual = SHARED_LEAD if config.users > 1 else SINGLE_LEAD
            self.lead = args.lead or min(usual, args.max_lead or usual)
            # By default the lead leaves half of a given age to the feedback.
            self.max_lead = args.max_lead or max(self.lead, min(MAX_LEAD, (age - framing_age) / 2))
            if self.max_lead < self.lead:
                raise ValueError(f"--max-lead must be at least the --lead, {self.lead:g}.")
        least_age = framing_age + (0 if args.untimed else self.max_lead)
        if age <= least_age:
            raise ValueError(f"with this --lead and --sounding-interval a report can be "
                             f"{least_age:.3g} s old in use. Give a --max-report-age above that.")
        self.frame_fields["max_report_age"] = given.get(
            "max_report_age", self.max_lead + framing_age + FEEDBACK_DELAY)

    @property
    def is_timed(self) -> bool:
        return self.kind != "untimed"

    def as_dict(self) -> dict[str, Any]:
        return {"stream": self.kind, "lead": self.lead if self.is_timed else None,
                "max_lead": self.max_lead if self.is_timed else None}
