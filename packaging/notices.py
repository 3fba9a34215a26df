"""The licences of everything that a bundle holds."""

import re
import subprocess
import sys
import sysconfig
from collections.abc import Iterable
from importlib.metadata import Distribution, distribution, packages_distributions
from pathlib import Path

_LICENCE_FILE = re.compile(r"licen[cs]e|copying|notice", re.IGNORECASE)
_INTRODUCTION = """Gateside is under the MIT licence. The software below comes with it, each under its own terms.

Qt and PySide6 are used under the GNU Lesser General Public License, version 3. They are unmodified, and lie as
separate libraries among the program's files, where they can be replaced. The Qt Company publishes their source.
Pebble is used under the same licence, and is unmodified too.
"""
# Qt's wheels do not hold the texts of its licence.
_QT_TEXTS = Path(__file__).parent / "licences"
_REFERRED_TO = re.compile(r"/usr/share/common-licenses/[\w.-]*\w")


def notices(modules: Iterable[str], libraries: Iterable[str]) -> str:
    """The text of the notices, for the bundled `modules` and the paths that binary `libraries` came from."""
    owners = packages_distributions()
    names = {name for module in modules for name in owners.get(module.partition(".")[0], ())} - {"gateside"}
    sections = {f"Python {sys.version.split()[0]}": _python_terms()}
    for found in map(distribution, sorted({*names, "pyinstaller"}, key=str.lower)):
        sections[f"{found.name} {found.version}"] = _terms(found)
    sections |= _system_terms(libraries)
    sections |= {path.stem: _read([path]) for path in sorted(_QT_TEXTS.iterdir())}
    return _INTRODUCTION + "".join(f"\n{'=' * 80}\n{title}\n\n{text}\n" for title, text in sections.items() if text)


def _python_terms() -> str:
    """Beside the standard library, or on Windows above it."""
    library = Path(sysconfig.get_path("stdlib"))
    if text := _read([library / "LICENSE.txt"]) or _read([library.parent / "LICENSE.txt"]):
        return text
    sys.exit(f"Python's LICENSE.txt is not in or above {library}, and the bundle must hold it.")


def _system_terms(libraries: Iterable[str]) -> dict[str, str]:
    """Only a Linux bundle holds libraries of the system. Their terms refer to the system's own texts."""
    terms = {name: _read([Path("/usr/share/doc") / name / "copyright"]) for name in _system_packages(libraries)}
    texts = sorted(map(Path, set(_REFERRED_TO.findall("".join(terms.values())))))
    return terms | {path.name: _read([path]) for path in texts}


def _terms(found: Distribution) -> str:
    stated = [text for key in ("License-Expression", "License") for text in found.metadata.get_all(key, [])]
    files = [Path(str(one.locate())) for one in found.files or () if _LICENCE_FILE.search(str(one))]
    return "\n".join([*stated, _read(path for path in files if path.suffix not in (".py", ".pyc"))])


def _read(paths: Iterable[Path]) -> str:
    return "\n".join(path.read_text("utf-8", "replace") for path in paths if path.is_file())


def _system_packages(libraries: Iterable[str]) -> list[str]:
    """Those that the system's own libraries belong to, where it is of the Debian family."""
    patterns = [f"*/{Path(path).name}" for path in libraries if path.startswith(("/lib", "/usr/lib"))]
    if not patterns:
        return []
    try:
        answer = subprocess.run(["dpkg-query", "--search", *patterns], capture_output=True, text=True).stdout
    except OSError:
        return []
    return sorted({line.partition(":")[0] for line in answer.splitlines()})
