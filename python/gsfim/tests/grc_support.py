# SPDX-License-Identifier: GPL-3.0-or-later
"""GNU Radio Companion's own model and generator, for tests. Import this before GNU Radio."""

import inspect
import os
import runpy
import tempfile
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[3]

# GNU Radio and GRC choose their folders when they are imported.
HOME = tempfile.TemporaryDirectory()
os.environ.update(HOME=HOME.name, XDG_CACHE_HOME=HOME.name, XDG_CONFIG_HOME=HOME.name,
                  GRC_BLOCKS_PATH=str(ROOT / "grc"))

from gnuradio import gr, gr_unittest  # noqa: E402
from gnuradio.grc.core.platform import Platform  # noqa: E402

FILE = str(Path(HOME.name) / "canvas.grc")
PARAMETERS_OF_GRC = {"id", "alias", "affinity", "minoutbuf", "maxoutbuf", "comment"}


class Canvas:
    """A flowgraph, edited in the steps that the editor takes."""

    def __init__(self, platform: Platform) -> None:
        self.platform = platform
        self.graph = platform.make_flow_graph()
        self.add("options", "canvas", generate_options="no_gui", run_options="run")

    def add(self, key: str, name: str, **parameters: object) -> Any:
        block = self.graph.new_block(key)
        block.params["id"].set_value(name)
        self.edit(name, **parameters)
        return block

    def edit(self, name: str, **parameters: object) -> None:
        for key, value in parameters.items():
            self.graph.get_block(name).params[key].set_value(value)
        self.graph.rewrite()

    def connect(self, source: str, output: int | str, sink: str, input_: int | str) -> None:
        """A port is given by its place among those shown, or by its name."""
        def find(ports: list, wanted: int | str) -> Any:
            if isinstance(wanted, int):
                return ports[wanted]
            return {port.name: port for port in ports}[wanted]

        self.graph.connect(find(self.graph.get_block(source).active_sources, output),
                           find(self.graph.get_block(sink).active_sinks, input_))

    def errors(self, name: str = "") -> str:
        self.graph.rewrite()
        self.graph.validate()
        element = self.graph.get_block(name) if name else self.graph
        return "\n".join(element.get_error_messages())

    def value(self, name: str) -> Any:
        return self.graph.namespace[name]

    def wires(self) -> list:
        return [tuple(wire) for wire in self.graph.export_data()["connections"]]

    def save_and_load(self) -> None:
        self.platform.save_flow_graph(FILE, self.graph)
        self.graph = self.platform.make_flow_graph(FILE)

    def generate(self) -> gr.top_block:
        errors = self.errors()
        if errors:
            raise AssertionError(errors)
        generator = self.platform.Generator(self.graph, HOME.name)
        generator.write()
        return runpy.run_path(generator.file_path)["canvas"]()


class GrcTest(gr_unittest.TestCase):
    @classmethod
    def setUpClass(cls) -> None:
        # conda-forge's Companion must be told its prefix.
        wanted = inspect.signature(Platform.Config).parameters
        prefix = {"install_prefix": gr.prefix()} if "install_prefix" in wanted else {}
        cls.platform = Platform(version=gr.version(), prefs=gr.prefs(), **prefix)
        cls.platform.build_library()
        cls.keys = [key for key in cls.platform.blocks if key.startswith("gsfim_")]
