import pytest

from sagin_model.files.doppler.reader import read_measured_doppler


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "pass.csv").write_bytes(text.encode() if isinstance(text, str) else text)
        return read_measured_doppler(tmp_path / "pass.csv")

    return read
