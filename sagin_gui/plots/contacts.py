"""Every pass with its margin and its data."""

from sagin_gui.plots.description import Subject
from sagin_gui.plots.listing import Listing, amount_column, listing, number_text, short_duration, sortable
from sagin_gui.plots.page import Panel
from sagin_model.base.errors import InputError
from sagin_model.base.table import posix_seconds, row_count
from sagin_model.base.work import Progress
from sagin_model.studies.availability import availability_text
from sagin_model.studies.contacts import all_contacts, daily_totals, totals_in_words
from sagin_model.studies.modem import is_adaptive, link_words, target_words
from sagin_model.text.clock import clock_text, zone_name


@listing("contacts", Panel.CONTACTS, "Passes", "Contacts", calendar=True)
def contacts_listing(subject: Subject, progress: Progress) -> Listing:
    scenario, local = subject.session.scenario, subject.session.view.local_time
    table = all_contacts(scenario, progress=progress)
    if not (count := row_count(table)):
        raise InputError(" ".join(table.notes))
    rise_s, set_s = (posix_seconds(table[name]).round().tolist() for name in ("rise_utc", "set_utc"))
    columns = {
        f"Rise ({zone_name(rise_s[0], local).removeprefix('local, ')})": (
            "rise_utc",
            [clock_text(time_s, local, "%b %d %H:%M:%S") for time_s in rise_s],
        ),
        "Peak": ("peak_elevation_deg", [f"{number_text(each, 'z.1f')}°" for each in table["peak_elevation_deg"]]),
        "Margin\n(dB)": ("peak_margin_db", [number_text(each, "z.1f") for each in table["peak_margin_db"]]),
        "Robust\n(dB)": (
            "peak_robust_margin_db",
            [number_text(each, "z.1f") for each in table["peak_robust_margin_db"]],
        ),
        "Link": ("link_time_s", list(map(short_duration, table["link_time_s"]))),
        **amount_column("Data", "bit", table, "delivered_bits"),
        "Avail.\n(%)": ("availability_pct", list(map(availability_text, table["availability_pct"]))),
        "Set": ("set_utc", [clock_text(time_s, local) for time_s in set_s]),
        "From": ("rise_azimuth_deg", [f"{each:.0f}°" for each in table["rise_azimuth_deg"]]),
        "To": ("set_azimuth_deg", [f"{each:.0f}°" for each in table["set_azimuth_deg"]]),
    }
    robust = " Robust is that of the most robust mode."
    if not is_adaptive(scenario):
        robust, _ = "", columns.pop("Robust\n(dB)")
    cut = " The time window cuts a pass short." * bool(table["clipped"].any())
    return sortable(
        f"{totals_in_words(scenario, table)} The margin is at the peak, with {link_words(scenario)} "
        f"{target_words(scenario)}.{robust}{cut}",
        table,
        columns,
        faint=frozenset(row for row in range(count) if not table["link_time_s"][row]),
        choices=tuple({"window.pass_number": row + 1} for row in range(count)),
        marked=scenario.window.pass_number - 1,
    )


@listing("contacts-daily", Panel.CONTACTS, "Days", "The contacts of each day")
def days_listing(subject: Subject, progress: Progress) -> Listing:
    scenario = subject.session.scenario
    contacts = all_contacts(scenario, progress=progress)
    table = daily_totals(scenario, contacts)
    columns = {
        "Day (UTC)": ("date_utc", table["date_utc"].tolist()),
        "Searched": ("searched_s", list(map(short_duration, table["searched_s"]))),
        "Passes": ("passes", list(map(str, table["passes"]))),
        "In view": ("duration_s", list(map(short_duration, table["duration_s"]))),
        "Link": ("link_time_s", list(map(short_duration, table["link_time_s"]))),
        **amount_column("Data", "bit", table, "delivered_bits"),
    }
    return sortable(
        totals_in_words(scenario, contacts),
        table,
        columns,
    )
