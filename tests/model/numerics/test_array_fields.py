from dataclasses import make_dataclass

import pytest

from sagin_model.base.arrays import FloatArray, Floats
from sagin_model.numerics.array_fields import array_fields, map_array_fields

Inner = make_dataclass("Inner", [("width", Floats), ("count", int)], frozen=True)
Outer = make_dataclass("Outer", [("name", str), ("inner", Inner), ("height", Floats)], frozen=True)


def test_nested_fields_are_found_and_changed_and_settings_are_kept():
    record = Outer("box", Inner(2.0, 3), 5.0)
    assert array_fields(record) == {"inner.width": 2.0, "height": 5.0}
    assert map_array_fields(record, lambda value: -value) == Outer("box", Inner(-2.0, 3), -5.0)


@pytest.mark.parametrize("annotation", [float, FloatArray, Floats | None])
def test_a_field_that_could_be_overlooked_is_refused(annotation):
    with pytest.raises(TypeError, match=r"Odd\.value"):
        array_fields(make_dataclass("Odd", [("value", annotation)])(1.0))
