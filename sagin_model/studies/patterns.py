"""Each antenna's gain against the angle off its axis."""

import numpy as np

from sagin_model.base.table import Table
from sagin_model.link.antennas import dish_first_null_deg
from sagin_model.scenario.scenario import Scenario
from sagin_model.studies.link_ends import aim_off_axis, antenna_of

_DISH_LOBES = 5
_POINTS = 721


def antenna_pattern(scenario: Scenario, end: str, used_deg: float) -> Table:
    """Return a pattern from its axis to past the angle `used_deg`. A dish has its first lobes, finely drawn."""
    antenna = antenna_of(scenario, end)
    reach_deg, own_deg = 90.0, np.empty(0)
    if antenna.pattern == "dish":
        reach_deg = min(_DISH_LOBES * dish_first_null_deg(antenna.diameter_m, scenario.link.carrier_hz), 90)
        own_deg = np.linspace(0, reach_deg, _POINTS)
    elif antenna.pattern == "table" and antenna.table:
        own_deg = np.array(antenna.table)[:, 0]
        reach_deg = own_deg[-1]
    angle_deg = np.union1d(np.linspace(0, min(max(reach_deg, 1.05 * used_deg), 180), _POINTS), own_deg)
    return Table({"off_axis_deg": angle_deg, "gain_dbi": aim_off_axis(scenario, end, angle_deg).gain_dbi})
