"""Ready-drawn airports: schematic, and in the editor's own format."""

from pathlib import Path

TITLES = {
    "hub": "Hub: three terminals, a shuttle, remote stands",
    "line": "One straight concourse",
    "logan-a": "Boston Logan, Terminal A",
    "ohare-2": "Chicago O'Hare, Terminal 2",
    "ohare-3": "Chicago O'Hare, Terminal 3",
    "laguardia": "New York LaGuardia, Central Terminal",
    "dfw": "Dallas Fort Worth",
}


def path_of(name: str) -> Path:
    return Path(__file__).parent / f"{name}.gateside"
