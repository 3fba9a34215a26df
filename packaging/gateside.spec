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
from resources import ICON, SAMPLE_DAY

analysis = Analysis(
    [str(ROOT / "ui" / "command.py")],
    pathex=[str(ROOT)],
    datas=[
        (str(ICON), "resources"),
        (str(SAMPLE_DAY), f"resources/{SAMPLE_DAY.name}"),
        (str(ROOT / "airports" / "*.gateside"), "airports"),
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
    QImage(str(ICON)).scaled(256, 256).save(icon)

program = EXE(PYZ(analysis.pure), analysis.scripts, exclude_binaries=True, name="gateside", icon=icon)
folder = Path(COLLECT(program, analysis.binaries, analysis.datas, name="gateside").name)

for extra in (ICON, ROOT / "LICENSE", *((HERE / "linux").iterdir() if sys.platform == "linux" else ())):
    shutil.copy(extra, folder)
text = notices((name for name, *_ in analysis.pure), (source for _, source, _ in analysis.binaries))
(folder / "THIRD-PARTY-NOTICES.txt").write_text(text, "utf-8")
