# The PyInstaller recipe that bundle.py runs.
import shutil
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_submodules
from PySide6.QtGui import QImage

HERE = Path(SPECPATH)
ROOT = HERE.parent
sys.path[:0] = [str(HERE), str(ROOT)]

from notices import notices
from planner import __version__
from planner.storage import shipped

analysis = Analysis(
    [str(ROOT / "ui" / "command.py"), str(HERE / "windowed.py")],
    pathex=[str(ROOT)],
    datas=[
        (str(folder), f"planner/storage/data/{folder.relative_to(ROOT).as_posix()}")
        for folder in (shipped.AIRPORTS, shipped.SAMPLE_DAY, shipped.ICONS.parent)
    ],
    # Methods, and scipy's parts, are imported by name.
    hiddenimports=[*collect_submodules("planner"), "scipy.cluster.hierarchy", "scipy.ndimage", "scipy.spatial", "scipy.sparse.csgraph"],
    # Extras, and what libraries would use if they found it.
    excludes=["dask", "distributed", "hypothesis", "matplotlib", "mypy", "PIL", "pytest", "tkinter"],
    # numba keeps compiled code only for functions whose source it can find.
    module_collection_mode={"planner.solvers": "py"},
)

icon = None
if suffix := {"win32": "ico", "darwin": "icns"}.get(sys.platform):
    icon = str(Path(workpath) / f"gateside.{suffix}")
    QImage(str(shipped.LOGO)).scaled(256, 256).save(icon)

licences = [ROOT / "LICENSE", Path(workpath) / "THIRD-PARTY-NOTICES.txt"]
text = notices((name for name, *_ in analysis.pure), (source for _, source, _ in analysis.binaries))
licences[1].write_text(text, "utf-8")

modules = PYZ(analysis.pure)


def program(name, other_script, console):
    scripts = [script for script in analysis.scripts if script[0] != other_script]
    return EXE(modules, scripts, exclude_binaries=True, name=name, icon=icon, console=console)


programs = [program("gateside-window", "command", console=False), program("gateside", "windowed", console=True)]
collected = COLLECT(*programs, analysis.binaries, analysis.datas, name="gateside")

for extra in (*licences, shipped.LOGO, *((HERE / "linux").iterdir() if sys.platform == "linux" else ())):
    shutil.copy(extra, collected.name)

if sys.platform == "darwin":
    BUNDLE(
        collected,
        [(file.name, str(file), "DATA") for file in licences],
        name="Gateside.app",
        icon=icon,
        version=__version__,
        bundle_identifier="app.gateside.Gateside",
        info_plist={
            # Else PyInstaller goes by the console program, and hides the application from the Dock.
            "CFBundleExecutable": "gateside-window",
            "LSBackgroundOnly": False,
            "NSHighResolutionCapable": True,
            "LSMinimumSystemVersion": "14.0",
            "CFBundleDocumentTypes": [
                {"CFBundleTypeName": "Gateside project", "CFBundleTypeExtensions": ["gateside"], "CFBundleTypeRole": "Editor"}
            ],
        },
    )
