"""The paper's setting against the paper's numbers."""

from benchmarks.accuracy.comparison import difference_row
from benchmarks.harness import Row
from sagin_model.studies.paper import paper_numbers

# The paper's figures that hold, by the start of their names, with tolerances from their last printed digit.
# Its SNRs rest on an optical thickness that it does not give.
_AGREEING = (
    ("Period's excess", 5e-5, "s"),
    ("Length of the pass", 0.5, "s"),
    ("Es/N₀ at", 0.01, "dB"),
)


def paper_rows() -> list[Row]:
    table = paper_numbers()
    differences = dict(zip(table["quantity"], table["ours"] - table["paper"], strict=True))
    return [
        difference_row(f"{quantity}, against the paper", difference, tolerance, unit)
        for start, tolerance, unit in _AGREEING
        for quantity, difference in differences.items()
        if quantity.startswith(start)
    ]


def measure() -> list[Row]:
    return paper_rows()
