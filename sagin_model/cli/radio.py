"""`sagin emulate` and `sagin channel`, which write files in place of a table."""

from argparse import Namespace

from sagin_model.base.work import Progress
from sagin_model.cli.console import warn
from sagin_model.cli.inputs import load_inputs
from sagin_model.studies.channel_export import ChannelChoice, channel_formats, export_channel
from sagin_model.studies.emulation import Sending, emulate_recording
from sagin_model.studies.radio_channel import typed_duration_s, typed_rate_hz


def run_radio_command(options: Namespace, progress: Progress) -> None:
    duration_s, rate_hz = typed_duration_s(options.duration), typed_rate_hz(options.rate)
    scenario = load_inputs(options, progress).session.scenario
    inputs = [path for path in (options.session, options.elements) if path is not None]
    if options.command == "emulate":
        sending = Sending(options.start, duration_s, rate_hz, options.noise, options.normalise)
        written = emulate_recording(scenario, options.source, options.out, sending, progress, inputs)
    else:
        choice = ChannelChoice(channel_formats(options.format), options.start, duration_s, rate_hz)
        written = export_channel(scenario, options.out, choice, progress, inputs)
    warn(written.notes)
