"""The files that come with Gateside. They are found from here, as other packages may own the names of their folders."""

from pathlib import Path

_HERE = Path(__file__).parent
# A wheel and a bundle keep them inside this package; a checkout has them at its top.
_ROOT = _HERE / "data" if (_HERE / "data").is_dir() else _HERE.parents[1]

AIRPORTS = _ROOT / "airports"
SAMPLE_DAY = _ROOT / "resources" / "sample-day"
LOGO = _ROOT / "resources" / "icons" / "gateside.svg"
ICONS = _ROOT / "resources" / "icons" / "icons.toml"

AIRPORT_TITLES = {
    "hub": "Hub: three terminals, a shuttle, remote stands",
    "line": "One straight concourse",
    "logan-a": "Boston Logan, Terminal A",
    "ohare-2": "Chicago O'Hare, Terminal 2",
    "ohare-3": "Chicago O'Hare, Terminal 3",
    "laguardia": "New York LaGuardia, Central Terminal",
    "dfw": "Dallas Fort Worth",
}


def airport_path(name: str) -> Path:
    """The file of a ready-drawn airport, by its name in `AIRPORT_TITLES`."""
    return AIRPORTS / f"{name}.gateside"
