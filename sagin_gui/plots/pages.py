"""Every page that a file in this folder declares. The docks, the exports and the report all take them from here."""

from importlib import import_module
from operator import attrgetter
from pkgutil import iter_modules

from sagin_gui import plots
from sagin_gui.plots.listing import DECLARED_LISTINGS, ListingPage
from sagin_gui.plots.page import DECLARED, Page, Panel

for _module in iter_modules(plots.__path__):
    import_module(f"{plots.__name__}.{_module.name}")

PAGES: dict[str, Page] = {page.name: page for page in sorted(DECLARED, key=attrgetter("place"))}
LISTINGS: dict[str, ListingPage] = {
    page.name: page for page in sorted(DECLARED_LISTINGS, key=lambda page: page.build.__module__)
}
assert len(PAGES | LISTINGS) == len(DECLARED) + len(DECLARED_LISTINGS), "two pages have the same name"


def tabs_of(panel: Panel) -> list[str]:
    """Return the names of the pages that are this dock's tabs."""
    return [name for name, page in (LISTINGS | PAGES).items() if page.panel is panel and page.tab]
