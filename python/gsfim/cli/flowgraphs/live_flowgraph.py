# SPDX-License-Identifier: GPL-3.0-or-later
"""A flowgraph that shows its status while it runs, and that Ctrl-C ends cleanly."""

from ... import link_config
from .. import console, interrupts
from .flowgraph import Flowgraph

GRACE_SECONDS = 2


class LiveFlowgraph(Flowgraph):
    def __init__(self, name: str, config: link_config) -> None:
        super().__init__(name, GRACE_SECONDS)
        self.config = config
        self.is_interrupted = False

    def status(self) -> str:
        raise NotImplementedError

    def interrupt(self) -> None:
        self.is_interrupted = True
        self.end()

    def run_live(self) -> None:
        """A second Ctrl-C ends the program at once."""
        try:
            with interrupts.catching(self.interrupt):
                self.run_to_end(lambda: console.show_status(self.status()))
                self.finish()
        finally:
            console.show_status("")

    def finish(self) -> None:
        """What follows a run without a fault, and is not to be cut short by a first Ctrl-C."""

    def describe_run(self, samples: int) -> str:
        rate = self.config.sample_rate
        return (f"at {rate / 1e6:g} Msample/s: {samples / rate:.2f} s of signal in "
                f"{self.seconds:.2f} s" + ", until interrupted" * self.is_interrupted)
