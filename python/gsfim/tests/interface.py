# SPDX-License-Identifier: GPL-3.0-or-later
"""Describes the public interface of the gr-gsfim that is imported, as plain data."""

import argparse
import inspect
import re
import tempfile
from pathlib import Path

import numpy as np
import pmt
import yaml
from gnuradio import blocks, gr, gsfim
from gnuradio.gsfim.cli.arguments import make_parser

from stream_support import wait_for_end


def parameters_in(text):
    """'(a: list[int], *, b: str = "x, y") -> None' gives ['a', '*', 'b=']."""
    text = re.sub(r"'[^']*'|\"[^\"]*\"", "", text.rpartition(" -> ")[0] or text)[1:-1]
    while (bare := re.sub(r"\[[^][]*\]|\([^()]*\)|<[^<>]*>", "", text)) != text:
        text = bare
    names = [re.match(r"\s*([\w*/]*)", part)[1] + "=" * ("=" in part) for part in text.split(",")]
    return [name for name in names if name not in ("", "self")]


def signatures(function):
    """Each overload's parameters. pybind11 has them only in its docstrings."""
    if inspect.isfunction(function):
        texts = [str(inspect.signature(function))]
    else:
        texts = re.findall(rf"^(?:\d+\. )?{function.__name__}(\(.*\) -> .*)$",
                           function.__doc__ or "", re.MULTILINE)
    return [" ".join(parameters_in(text)) for text in texts]


def python_names():
    """A function has its signatures, and a property says whether it can be set."""
    found = {}
    for name in gsfim.__all__:
        thing = getattr(gsfim, name)
        found[name] = signatures(thing) if inspect.isroutine(thing) else []
        ours = [kind for kind in getattr(thing, "__mro__", []) if "gsfim" in kind.__module__]
        for member in sorted({member for kind in ours for member in vars(kind)}):
            if not member.startswith("_") or member in ("__init__", "__eq__", "__add__"):
                value = getattr(thing, member)
                found[f"{name}.{member}"] = (signatures(value) if inspect.isroutine(value)
                                             else ["value"] if getattr(value, "fset", 0) else [])
    return found


def words():
    """The keywords that go through **fields, the names that they take, and dictionaries' keys."""
    config = gsfim.link_config("radio-2tx")
    station, terminal = gsfim.base_station(config), gsfim.user_terminal(config)
    return {
        "link_config": list(config.as_dict()),
        "detector_settings": list(gsfim.detector_settings().as_dict()),
        "simulated_channel": list(gsfim.simulated_channel(config).options()),
        "error_counts": list(gsfim.error_counts.names),
        "presets": gsfim.link_config.preset_names(),
        "detectors": gsfim.detector_settings.names(),
        "profiles": gsfim.simulated_channel.profile_names(),
        "codes": gsfim.channel_code.names(),
        "framer.counts": list(station.framer().counts()),
        "synchronizer.counts": list(terminal.synchronizer().counts()),
        "frame_decoder.counts": list(terminal.decoder().counts()),
    }


def flags():
    """One that takes a value ends in '='."""
    commands = next(action for action in make_parser()._actions
                    if isinstance(action, argparse._SubParsersAction))
    return {name: [flag + "=" * (action.nargs != 0)
                   for action in parser._actions for flag in action.option_strings]
            for name, parser in commands.choices.items()}


def companion_blocks(folder):
    """Each block's parameters, the choices of its lists, and its ports."""
    found = {}
    for path in sorted(Path(folder).glob("*.block.yml")):
        block = yaml.safe_load(path.read_text())
        entries = found[block["id"]] = []
        for parameter in block.get("parameters", []):
            entries.append(parameter["id"])
            entries += [f"{parameter['id']}={option}" for option in parameter.get("options", [])]
        for side in ("inputs", "outputs"):
            for place, port in enumerate(block.get(side, [])):
                entries.append(f"{side}:{port.get('id', place)}:{port.get('dtype', 'message')}")
    return found


def receive(config, samples):
    """The tags of each of the receiver's blocks, and its messages by port."""
    chain = {"synchronizer": gsfim.synchronizer(config), "estimator": gsfim.estimator(config),
             "frame_decoder": gsfim.frame_decoder(config)}
    tb = gr.top_block()
    tb.connect(blocks.vector_source_c(samples, False, config.rx_antennas), *chain.values())
    sinks = {name: blocks.vector_sink_b(block.output_signature().sizeof_stream_item(0))
             for name, block in chain.items()}
    for name, sink in sinks.items():
        tb.connect(chain[name], sink)
    stores = {port: blocks.message_debug() for port in ("report", "packets", "measurement")}
    for port, store in stores.items():
        tb.msg_connect(chain["estimator" if port == "report" else "frame_decoder"], port,
                       store, "store")
    tb.start()
    wait_for_end(tb, patience=60)
    return ({name: sink.tags() for name, sink in sinks.items()},
            {port: store.get_message(0) for port, store in stores.items()})


def keys_of(value):
    facts = pmt.car(value) if pmt.is_pdu(value) else value
    keys = pmt.dict_keys(facts) if pmt.is_dict(facts) else pmt.PMT_NIL
    return sorted(str(pmt.nth(place, keys)) for place in range(pmt.length(keys)))


def tags_and_messages(config, recording):
    tags, messages = receive(config, np.fromfile(recording, np.complex64))
    found = {f"message {port}": keys_of(message) for port, message in messages.items()}
    for block, own in tags.items():
        found[f"tags of {block}"] = sorted(
            {str(tag.key) for tag in own}
            | {f"{tag.key}.{key}" for tag in own for key in keys_of(tag.value)})
    return found


def paths_in(document, prefix=""):
    if isinstance(document, list):
        return {path for entry in document for path in paths_in(entry, prefix)}
    if not isinstance(document, dict):
        return set()
    return {path for key, value in document.items()
            for path in {prefix + key} | paths_in(value, f"{prefix}{key}.")}


def json_keys(run, recording):
    """`run` takes a command's words and gives its document."""
    with tempfile.TemporaryDirectory() as folder:
        return {line[0]: sorted(paths_in(run(*line))) for line in [
            ["info"],
            ["link", "--scenario=radio-2tx", "--csi=estimated", "--fec=cc", "--frames=1"],
            ["ber", "--scenario=radio-2tx", "--fec=cc", "--snr=9", "--max-subblocks=1000"],
            ["tx", "--scenario=radio-2tx", "--frames=1", f"--output={folder}/signal"],
            ["rx", f"--input={recording}"]]}


def describe(run, grc_folder, recording):
    """`recording` is the data of one of radio-2tx."""
    return {"python": python_names(), "words": words(), "flags": flags(),
            "companion": companion_blocks(grc_folder), "json": json_keys(run, recording),
            "streams": tags_and_messages(gsfim.link_config("radio-2tx"), recording)}
