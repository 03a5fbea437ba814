"""BER, overhead and usable rate against the pilot interval."""

from sagin_gui.plots.axes import ber_axis, si_axis
from sagin_gui.plots.description import Axis, Chart, Curve, Item, Plot, Rule, Subject, prefixed
from sagin_gui.plots.pins import Pins
from sagin_model.base.work import Progress
from sagin_model.studies.pilots import best_pilots, cached_pilots
from sagin_model.text.quantities import format_quantity


def pilots_plot(subject: Subject, progress: Progress) -> Plot:
    session = subject.session
    table = cached_pilots(session.scenario, progress=progress)
    best, best_row = best_pilots(session.scenario, progress=progress)
    pins = Pins(session, lambda scenario: cached_pilots(scenario, progress=progress))
    interval_s, target = table["interval_s"], session.scenario.receiver.target_ber
    errors: list[Item] = [
        Curve(interval_s, table["ber_mean"], "Mean BER"),
        Curve(interval_s, table["ber_worst"], "Worst, midway between pilots", dash="dashdot", width=0.8),
        Rule(target, "Target"),
        *(pin.curve(pin.table["interval_s"], pin.table["ber_mean"], in_legend=True) for pin in pins),
    ]
    rates: list[Item] = [
        Curve(interval_s, table["usable_rate_bit_s"], "Usable rate"),
        Curve(interval_s, table["overhead"], "Overhead (right)", "second", "dashed", right=True),
        *(pin.curve(pin.table["interval_s"], pin.table["usable_rate_bit_s"], in_legend=False) for pin in pins),
    ]
    data, notes = table | pins.data(), [*table.notes, *pins.notes]
    if best.value is None or best_row is None:
        notes.insert(0, best.reason)
    else:
        label = f"Best: every {format_quantity(best.value, 's', digits=3)}"
        errors.append(Rule(best.value, vertical=True, dash="dotted"))
        rates.append(Rule(best.value, vertical=True, dash="dotted"))
        rates.append(Curve([best.value], best_row["usable_rate_bit_s"], label, "mark", "none", "*"))
        data |= prefixed("best", best_row)
    x = Axis("Pilot interval", "s", log=True, limits=(interval_s[0], max(interval_s[-1], best.value or 0)))
    error_axis = ber_axis(
        table["ber_mean"], table["ber_worst"], *(pin.table["ber_mean"] for pin in pins), target=target
    )
    rate_axis = si_axis("Rate", "bit/s", table["usable_rate_bit_s"])
    charts = (Chart(x, error_axis, tuple(errors)), Chart(x, rate_axis, tuple(rates), Axis("Share", "%", 0.01)))
    return Plot(charts, data, tuple(notes), aspect=0.95)
