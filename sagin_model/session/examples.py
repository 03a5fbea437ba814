"""The example sessions that ship with the program. The first line of each one's notes says what it shows."""

from pathlib import Path

from sagin_model.base.resource_files import resource_path

EXAMPLES = {
    "paper": "The paper's setting",
    "iss": "The International Space Station",
    "iss-video": "Video from the ISS, with a code",
    "airliner": "A Ka-band LEO to an airliner",
    "cubesat": "A UHF CubeSat",
    "x-band": "An X-band downlink",
    "ka-rain": "A Ka-band terminal in rain",
    "molniya": "A Molniya ellipse",
    "gps": "A GPS clock",
    "uav": "A UAV in heavy shadowing",
}
FIRST_EXAMPLE = "iss-video"  # what the window opens on

# What File ▸ New offers beside the paper's setting. Each file names its layout, and the sources of its numbers.
JOBS = {
    "cubesat-coded": "CubeSat",
    "handheld": "Handheld on 5G NTN",
    "ka-terminal": "Ka-Band Terminal",
    "atlantic": "Airliner",
}


def example_path(name: str) -> Path:
    return resource_path("examples", f"{name}.json")
