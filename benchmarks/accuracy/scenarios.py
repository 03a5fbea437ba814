"""Whole scenarios against published figures: 3GPP's link budgets and the paper's numbers."""

from benchmarks.accuracy.comparison import difference_row
from benchmarks.harness import Row
from sagin_model.scenario.presets import PAPER_SCENARIO, PRESETS
from sagin_model.studies.budget import budget
from sagin_model.studies.paper import paper_numbers

# TR 38.821, table 6.1.3.3-1, downlinks of cases SC9 and SC6: free-space loss, atmospheric loss and CNR, in dB.
_TR_38_821_DB = {
    "3GPP TR 38.821 LEO-600, S band": (159.1, 0.1, 6.6),
    "3GPP TR 38.821 LEO-600, Ka band": (179.1, 0.5, 8.5),
}
# The paper's figures that hold, by the start of their names, with tolerances from their last printed digit.
# Its SNRs rest on an optical thickness that it does not give.
_AGREEING = (
    ("Period's excess", 5e-5, "s"),
    ("Length of the pass", 0.5, "s"),
    ("Es/N₀ at", 0.01, "dB"),
)


def tr_38_821_rows() -> list[Row]:
    presets = {preset.name: preset for preset in PRESETS["Link"]}
    rows = []
    for name, published_db in _TR_38_821_DB.items():
        table = budget(PAPER_SCENARIO.with_values(presets[name].values_for(PAPER_SCENARIO)[0]))
        columns = ("path_loss_db", "absorption_db", "cn_db")
        differences_db = [table[column][0] - level_db for column, level_db in zip(columns, published_db, strict=True)]
        rows.append(difference_row(f"Path loss, gases and CNR against {name}", differences_db, 0.1, "dB"))
    return rows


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
    return [*tr_38_821_rows(), *paper_rows()]
