"""BER, overhead and the bound on the data rate against the pilot interval."""

import numpy as np

from sagin_gui.plots.axes import ber_axis, si_axis, under_axis_notes
from sagin_gui.plots.description import Axis, Chart, Curve, Item, Plot, Rule, Subject, prefixed
from sagin_gui.plots.page import Panel, page
from sagin_gui.plots.pins import Pins
from sagin_model.base.work import Progress
from sagin_model.studies.operating import present_title
from sagin_model.studies.pilots import best_pilots, cached_pilots, longest_pilot_interval
from sagin_model.studies.tracking import tracking_notes
from sagin_model.text.quantities import format_quantity


@page("pilots", Panel.PILOTS, "Pilots", "BER and data rate against the pilot interval")
def pilots_plot(subject: Subject, progress: Progress) -> Plot:
    session = subject.session
    table = cached_pilots(session.scenario, progress=progress)
    best, best_row = best_pilots(session.scenario, progress=progress)
    pins = Pins(session, lambda scenario: cached_pilots(scenario, progress=progress))
    interval_s, target = table["interval_s"], session.scenario.receiver.target_ber
    errors: list[Item] = [
        Curve(interval_s, table["ber_mean"], "Mean BER"),
        Curve(interval_s, table["ber_highest"], "Worst between pilots", dash="dashdot", width=0.8),
        Rule(target, "Target"),
        *(pin.curve(pin.table["interval_s"], pin.table["ber_mean"], in_legend=True) for pin in pins),
    ]
    rates: list[Item] = [
        Curve(interval_s, table["usable_rate_bit_s"], "Ideal code, hard decisions"),
        Curve(interval_s, table["overhead"], "Overhead (right)", "second", "dashed", right=True),
        *(pin.curve(pin.table["interval_s"], pin.table["usable_rate_bit_s"], in_legend=False) for pin in pins),
    ]
    data, notes = table | pins.data(), [*tracking_notes(session.scenario), *table.notes, *pins.notes]
    if best.value is not None and best_row is not None:
        label = f"Its peak, at {format_quantity(best.value, 's', digits=3)}"
        rates.append(Curve([best.value], best_row["usable_rate_bit_s"], label, "mark", "none", "*"))
        data |= prefixed("best", best_row)
    longest = longest_pilot_interval(session.scenario, progress=progress)
    if longest.value is None:
        notes.insert(0, longest.reason)
    else:
        label = f"Mean meets it up to {format_quantity(longest.value, 's', digits=3)}"
        errors.insert(3, Rule(longest.value, label, vertical=True, dash="dotted"))
        rates.append(Rule(longest.value, vertical=True, dash="dotted"))
        data |= {"longest_interval_s": np.array([longest.value])}
    marked_s = [answer.value for answer in (best, longest) if answer.value]
    x = Axis(
        "Pilot interval", "s", log=True, limits=(min([interval_s[0], *marked_s]), max([interval_s[-1], *marked_s]))
    )
    error_axis = ber_axis(
        table["ber_mean"], table["ber_highest"], *(pin.table["ber_mean"] for pin in pins), target=target
    )
    notes[:0] = under_axis_notes("At every interval the BER", table["ber_highest"], error_axis)
    rate_axis = si_axis("Rate bound", "bit/s", table["usable_rate_bit_s"])
    charts = (
        Chart(x, error_axis, tuple(errors), title=present_title(session.scenario, progress)),
        Chart(x, rate_axis, tuple(rates), Axis("Share", "%", 0.01)),
    )
    return Plot(charts, data, tuple(notes), aspect=0.95)
