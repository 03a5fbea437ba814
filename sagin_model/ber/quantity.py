"""What `ageing` and `along_pass` interpolate: any smooth quantity of an operating point."""

from collections.abc import Callable
from dataclasses import dataclass

from sagin_model.base.arrays import FloatArray
from sagin_model.base.work import Progress
from sagin_model.ber.exact import exact_ber
from sagin_model.ber.operating_point import OperatingPoint
from sagin_model.ber.snr_curve import fitted_ber
from sagin_model.numerics.interpolation import LogScale, Scale


@dataclass(frozen=True)
class Quantity:
    """A function of an operating point that is smooth in each of the point's numbers.

    Attributes:
        compute: returns an array of the point's shape. Curves are cached by this callable's hash, so make it once.
        scale: `LogScale` for a probability, and `LinearScale` for anything that is signed or wanted to a fixed error.
            On this scale, a factor of e in a power should move the quantity by about 1, or by about its own size if
            that is more. `along_pass` relies on that to judge how rough its inputs may be.
        kept_curve: given one link and some SNRs, returns the values from a curve that others share; or None.
    """

    compute: Callable[[OperatingPoint, Progress], FloatArray]
    scale: Scale
    kept_curve: Callable[[OperatingPoint, FloatArray, Progress], FloatArray | None] = lambda *_: None


EXACT_BER = Quantity(exact_ber, LogScale(), fitted_ber)
