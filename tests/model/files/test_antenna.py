from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sagin_model import InputError, Scenario, load_pattern
from sagin_model.files.antenna.reader import parse_pattern

PATTERN = ((0, 6.5), (30, 5.25), (60, 1), (90, -7.5))
PLAIN = "angle,gain\n0,6.5\n30,5.25\n60,1\n90,-7.5\n"
FORMS = {
    "no header": PLAIN.partition("\n")[2],
    "German Excel": "sep=;\nWinkel;Gewinn [dBi];\n0;6,5;\n30;5,25;\n;;\n60;1;\n90;−7,5;\n",
    "title, units and footer": "Patch 2, 8.2 GHz\n\nTheta,Gain\ndeg,dBi\n0,6.5\n30,5.25\n60,1\n90,-7.5\nEnd of data\n",
    "spaces": "# Theta [deg]   Gain [dBi]\n 0  6,5\n30 5,25\n60   1\n90  -7,5\n",
    "gain first, falling": "GAIN_DBI\tANGLE_DEG\n-7.5\t90\n1\t60\n5.25\t30\n6.5\t0\n",
    "quoted, with units": '"a","g"\n"0°","6,5 dBi"\n"30°","5,25 dBi"\n"60°","1 dBi"\n"90°","-7,5 dBi"\n',
    "a solver's": "Freq [GHz],Phi [deg],Theta [deg],dB(GainTotal),Phase [deg]\n"
    + "".join(f"8.2,{phi},{angle},{gain + phi / 90},17\n" for phi in (0, 90) for angle, gain in PATTERN),
    "both sides": "angle,gain\n-90,-7\n-60,1\n-30,5.25\n0,6.5\n30,5.5\n60,2\n90,-7.5\n",
    "a full turn": "angle,gain\n0,6.5\n30,5.25\n60,2\n90,-7\n270,-7.5\n300,1\n330,6\n360,6.5\n",
    "two cuts": "angle,E-plane,H-plane,cross-pol dB\n0,6.5,6.5,-30\n30,6,5.25,-30\n60,1,3,-30\n90,0,-7.5,-30\n",
    "elevations": "Elevation,Gain\n0,-7.5\n30,1\n60,5.25\n90,6.5\n",
    "radians": "angle (rad),gain\n" + "".join(f"{np.radians(angle):.15f},{gain}\n" for angle, gain in PATTERN),
    "ratios": "angle,gain (linear)\n" + "".join(f"{angle},{10 ** (gain / 10)}\n" for angle, gain in PATTERN),
    "over a dipole": "angle,gain dBd\n" + "".join(f"{angle},{gain - 2.15}\n" for angle, gain in PATTERN),
    "joined files": "angle,gain\n0,6.5\n30,5.25\nangle,gain\n60,1\n90,-7.5\n",
}


@pytest.mark.parametrize("form", FORMS)
def test_a_file_as_people_save_it_reads_like_a_clean_one(form):
    assert np.array(parse_pattern(FORMS[form], "p.csv")[0]) == pytest.approx(np.array(PATTERN))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_encodings(encoding, tmp_path):
    (tmp_path / "p.csv").write_text(PLAIN.replace("angle", "Angle (°)"), encoding=encoding, newline="\r\n")
    assert load_pattern(tmp_path / "p.csv") == PATTERN


@pytest.mark.parametrize(
    ("form", "told"),
    [("both sides", "lowest gain was kept"), ("elevations", "90° was taken"), ("title, units and footer", "line 9")],
)
def test_what_was_assumed_is_told(form, told):
    assert parse_pattern(PLAIN, "p.csv")[1] == []
    assert told in " ".join(parse_pattern(FORMS[form], "p.csv")[1])


@pytest.mark.parametrize(
    ("text", "told"),
    [
        (PLAIN.replace("5.25", "n/a"), 'line 3: the gain "n/a" is not a number'),
        (PLAIN.replace("6.5", "six"), "line 2: the gain"),
        (PLAIN.replace("60,1", "#N/A,1"), "line 4: the angle"),
        (PLAIN.replace(",-7.5", ""), "line 5: the gain is missing"),
        (PLAIN.replace("60,1", "60,1,5"), "line 4: the row has 3 cells"),
        (PLAIN.replace(".", ","), "line 2: .*Decimal commas"),
        (PLAIN.replace("60", "600"), "line 4: an angle of 600°"),
        (PLAIN.replace("60,1", "60,inf"), "line 4: no antenna"),
        ("1,2,3\n4,5,6\n", "line 1: there are 3 unnamed columns"),
        ("Dear all,\nsee the plot.\n", "line 1: there are no rows"),
        ("0,3\n0,4\n", "2 to 10,000 different angles"),
    ],
)
def test_a_refusal_names_the_line(text, told):
    with pytest.raises(InputError, match=told):
        parse_pattern(text, "p.csv")


def test_a_session_takes_pairs_or_the_text_but_never_reads_a_file(tmp_path):
    key = "terminal_antenna.table"
    for value in (PLAIN, np.array(PATTERN), "[[0, 6.5], [30, 5.25], [60, 1], [90, -7.5]]"):
        assert Scenario().with_values({key: value})[key] == PATTERN
    (tmp_path / "p.csv").write_text(PLAIN)
    for value in (str(tmp_path / "p.csv"), [], [[0, 1], [2]], [[0, 1], [2, None]], 5):
        with pytest.raises(InputError, match=key):
            Scenario().with_values({key: value})


@given(
    st.sampled_from(list(FORMS.values())), st.integers(0, 200), st.integers(0, 9), st.text(',;-."\n 09e#a', max_size=4)
)
def test_a_damaged_file_gives_a_pattern_or_a_refusal(text, place, length, junk):
    with suppress(InputError):
        pattern = np.array(parse_pattern(text[:place] + junk + text[place + length :], "p.csv")[0])
        assert np.isfinite(pattern).all() and np.all(np.diff(pattern[:, 0]) > 0) and pattern[0, 0] >= 0
