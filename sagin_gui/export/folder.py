"""Writing plots to files. File names come from the plots, never from anything that a user typed."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

from sagin_gui.export.finishing import finished
from sagin_gui.export.sizes import DPI_RANGE, FIGURE_FORMATS, SIZES
from sagin_gui.plots.description import Plot, Subject
from sagin_gui.plots.pages import LISTINGS, PAGES
from sagin_gui.plots.simulation import has_points, run_simulation, with_points
from sagin_model.base.errors import InputError
from sagin_model.base.processes import process_map
from sagin_model.base.work import Progress, no_progress, process_count, share_of
from sagin_model.files.atomic import make_folder, write_atomically
from sagin_model.files.calendar import calendar_bytes
from sagin_model.files.tables import DATA_FORMATS, Columns
from sagin_model.session.figures import FigureChoices
from sagin_model.session.file import write_session
from sagin_model.session.paper_figures import PAPER_FIGURES
from sagin_model.studies.paper import paper_numbers
from sagin_model.studies.passes import passes
from sagin_model.text.wording import quoted

PLOT_FORMATS = (*FIGURE_FORMATS, *DATA_FORMATS)
SESSION_FORMATS = (*PLOT_FORMATS, "report", "gif")
_MOST_DRAWING_PROCESSES = 2  # each holds its own matplotlib, of some 150 MB


@dataclass(frozen=True)
class Output:
    """With `own_sizes`, a figure for which the session keeps a size has that one in place of `size`."""

    formats: tuple[str, ...]
    size: str = "two-column"
    dpi: int = 300
    own_sizes: bool = False

    def __post_init__(self) -> None:
        if not DPI_RANGE[0] <= self.dpi <= DPI_RANGE[1]:
            raise InputError(f"--dpi is {self.dpi}; it takes {DPI_RANGE[0]} to {DPI_RANGE[1]}.")

    def for_figure(self, choices: FigureChoices) -> "Output":
        return replace(self, size=choices.size) if self.own_sizes and choices.size else self


def plot_files(plot: Plot, output: Output) -> dict[str, bytes]:
    """Return the content of a file in each of the output's formats that a plot has."""
    files = {name: DATA_FORMATS[name](plot.data) for name in output.formats if name in DATA_FORMATS}
    if figures := [name for name in output.formats if name in FIGURE_FORMATS]:
        from sagin_gui.export.figure import figure_files  # matplotlib is loaded on first use

        files |= figure_files(plot, SIZES[output.size], figures, output.dpi)
    return files


def page_file(subject: Subject, name: str, output: Output, progress: Progress) -> bytes:
    """Return one plot, or a listing's data, in the output's one format."""
    if name in LISTINGS:
        return DATA_FORMATS[output.formats[0]](LISTINGS[name].build(subject, progress).data)
    return figure_file(PAGES[name].build(subject, progress), subject.session.figure(name), output, progress)


def figure_file(plot: Plot, choices: FigureChoices, output: Output, progress: Progress) -> bytes:
    """Return a plot as its choices finish it. The preview and the saved file both come from here."""
    (content,) = plot_files(finished(plot, choices), output.for_figure(choices)).values()
    return content


def calendar_file(subject: Subject, name: str, progress: Progress) -> bytes:
    return calendar_bytes(LISTINGS[name].build(subject, progress).data)


def report_file(subject: Subject, progress: Progress) -> bytes:
    from sagin_gui.export.report import report_bytes

    plots, _ = build_plots(subject, share_of(progress, 0, 8))
    return report_bytes(subject, plots, lambda fraction: progress((1 + 7 * fraction) / 8))


def animation_file(subject: Subject, progress: Progress) -> bytes:
    from sagin_gui.export.animation import animation_bytes

    return animation_bytes(subject, progress)


def without_stale_points(subject: Subject) -> Subject:
    """Return what may be exported: stale simulated points stay on the screen."""
    session = with_points(subject)
    return Subject(session if has_points(subject) else session.with_ber_view(simulated=False))


def build_plots(subject: Subject, progress: Progress) -> tuple[dict[str, Plot], list[str]]:
    """Return every plot that this session has, finished, and notes on them and on those that it cannot have."""
    unknown = (each.page for each in subject.session.view.figures if each.page not in PAGES)
    plots, notes = {}, [f"view.figures has choices for {quoted(name)}, which is no figure." for name in unknown]
    for index, (name, page) in enumerate(PAGES.items()):
        if not page.wanted(subject):
            continue
        try:
            plots[name] = finished(
                page.build(subject, share_of(progress, index, len(PAGES))), subject.session.figure(name)
            )
        except InputError as error:
            notes.append(f"“{name}” is left out: {error}")
    return plots, notes


def export_session(subject: Subject, folder: Path, output: Output, progress: Progress) -> list[str]:
    """Write every plot, the tables and `session.json`. Return notes on what was left out."""
    write_session(make_folder(folder) / "session.json", with_points(subject))
    extras = [name for name in ("report", "gif") if name in output.formats]
    steps = 2 + len(extras)
    plots, notes = build_plots(subject, lambda fraction: progress(fraction / steps / 4))
    stems = {folder / name: (plot, output.for_figure(subject.session.figure(name))) for name, plot in plots.items()}
    _write_plots(stems, output, lambda fraction: progress((0.25 + 1.75 * fraction) / steps))
    for name in ("passes", *(name for name, page in LISTINGS.items() if page.wanted(subject))):
        try:
            table = _table(name, subject, lambda _: progress(2 / steps))
            _write_data(table, folder / name, output.formats)
            if name in LISTINGS and LISTINGS[name].calendar and "csv" in output.formats:
                write_atomically(folder / f"{name}.ics", calendar_bytes(table))
        except InputError as error:
            notes.append(f"“{name}” is left out: {error}")
    if "report" in extras:
        write_atomically(folder / "report.pdf", report_file(subject, share_of(progress, 2, steps)))
    if "gif" in extras and "pass" in plots:
        write_atomically(folder / "pass.gif", animation_file(subject, share_of(progress, steps - 1, steps)))
    return notes


def export_paper(folder: Path, output: Output, progress: Progress) -> None:
    """Write each of the paper's figures with the session that makes it, and its numbers beside ours."""
    make_folder(folder)
    plots = {}
    for index, figure in enumerate(PAPER_FIGURES):
        session, share = figure.session, share_of(progress, index, 2 * len(PAPER_FIGURES))
        write_session(folder / f"{figure.name}.json", session.with_screen(pages=figure.plots[:1]))
        subject = Subject(session, run_simulation(session, share) if session.view.ber.simulated else None)
        for name in figure.plots:
            stem = figure.name + (name.removeprefix("channel") if len(figure.plots) > 1 else "")
            plots[folder / stem] = (PAGES[name].build(subject, no_progress), output)
    _write_plots(plots, output, share_of(progress, 1, 2))
    _write_data(paper_numbers(), folder / "paper-numbers", {"csv", *output.formats})
    settings = "".join(f"{figure.name}: {figure.title}\n    {figure.session.notes}\n" for figure in PAPER_FIGURES)
    write_atomically(folder / "settings-followed.txt", settings.encode())


def _table(name: str, subject: Subject, progress: Progress) -> Columns:
    return (
        LISTINGS[name].build(subject, progress).data if name in LISTINGS else passes(subject.session.scenario, progress)
    )


def _write_plots(plots: dict[Path, tuple[Plot, Output]], output: Output, progress: Progress) -> None:
    workers = min(process_count(), _MOST_DRAWING_PROCESSES) - 1 if set(output.formats) & set(FIGURE_FORMATS) else 0
    process_map(_write_plot, list(plots.items()), workers, progress)


def _write_plot(named: tuple[Path, tuple[Plot, Output]], progress: Progress) -> None:
    stem, (plot, output) = named
    progress(0)
    for file_format, content in plot_files(plot, output).items():
        write_atomically(stem.with_suffix(f".{file_format}"), content)


def _write_data(columns: Columns, stem: Path, formats: Iterable[str]) -> None:
    for file_format in DATA_FORMATS.keys() & formats:
        write_atomically(stem.with_suffix(f".{file_format}"), DATA_FORMATS[file_format](columns))
