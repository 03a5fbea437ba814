from dataclasses import replace

import pytest

from sagin_model.ber import along_pass, snr_curve
from sagin_model.ber.exact import exact_ber


@pytest.fixture
def computed_points(monkeypatch):
    """The size of each request for exact points that a curve or a pass makes."""
    sizes = []

    def counted(point, progress):
        sizes.append(point.size)
        return exact_ber(point, progress)

    snr_curve._cached_span.cache_clear()
    monkeypatch.setattr(snr_curve, "exact_ber", counted)
    monkeypatch.setattr(along_pass, "EXACT_BER", replace(along_pass.EXACT_BER, compute=counted))
    return sizes
