"""The window's Export menu."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Slot
from PySide6.QtWidgets import QWidget

from planner.importers.day_folder import day_files_in
from planner.model.wording import some_of
from planner.storage import atomic
from planner.storage.problems import InputError
from ui.common import dialogs
from ui.common.background import Background, Reporter
from ui.common.scene import scene_of
from ui.common.session import Session
from ui.common.widgets import action, menu_of
from ui.reports.exports import EXPORTS, Export
from ui.reports.material import Material

_PLAN_AGAIN, _EXPORT_MARKED = "Plan again first", "Export it marked"
_ANOTHER_FOLDER, _REPLACE = "Choose another folder", "Replace them"
_KEYS = {"workbook": "Ctrl+E", "duties": "Ctrl+P"}


def _menu_title(export: Export) -> str:
    suffix = Path(export.file_name).suffix
    return f"{export.title} ({suffix[1:].upper()})…" if suffix else f"{export.title}…"


class Exporter(QObject):
    """The menu's actions. Each asks where to write, and writes in the background."""

    def __init__(self, window: QWidget, session: Session) -> None:
        super().__init__(window)
        self._window, self._session = window, session
        self.runner = Background(self, (OSError, InputError))
        self.exports = {
            name: action(window, _menu_title(one), partial(self._export, name), _KEYS.get(name, ""))
            for name, one in EXPORTS.items()
        }
        self.no_names = action(window, "Leave out passengers' names", lambda: None)
        self.no_names.setCheckable(True)
        self.no_names.toggled.connect(partial(setattr, session, "hides_names"))
        self.template = action(window, "Template workbook to fill in…", self._save_template)
        self.menu = menu_of(window, "&Export", [*self.exports.values(), None, self.no_names, None, self.template])
        self.runner.finished.connect(self._written)
        self.runner.failed.connect(self._failed)
        self.runner.busy_changed.connect(self._enable)
        session.document.changed.connect(self._enable)
        self._enable()

    @Slot()
    def _enable(self) -> None:
        planned = self._session.document.project.plan is not None
        for name, one in self.exports.items():
            one.setEnabled((planned or name == "day") and not self.runner.busy)

    def _export(self, name: str) -> None:
        export, document = EXPORTS[name], self._session.document
        title = f"Export {export.title.lower()}"
        out_of_date = document.project.out_of_date and document.project.plan is not None
        if out_of_date and not self._is_wanted_out_of_date(title):
            return
        path = self._ask_day_folder(title) if name == "day" else self._ask_file(title, export)
        if path is None:
            return
        verdict = scene_of(document.day, document.project.plan, document.own_scene).verdict
        from ui.reports.pictures import plan_pictures, with_pictures

        charts, hide = plan_pictures(verdict) if name == "report" else (), self._session.hides_names
        studies = list(map(with_pictures, self._session.findings)) if name in ("report", "workbook") else ()
        whole = Material(verdict, charts, studies, document.project.log, out_of_date, document.name)

        def write(_: Reporter) -> Path:
            material = whole.without_names() if hide else whole
            atomic.write_all(export.contents(path, material), make_folders=name == "day")
            return path

        self._session.said.emit(f"Writing {path.name}…")
        self.runner.start(write)

    def _ask_file(self, title: str, export: Export) -> Path | None:
        """The name that is offered has the date, so that one day's papers do not replace another's."""
        name, date = Path(export.file_name), self._session.document.project.date
        return dialogs.ask_save(self._window, title, f"{name.stem}-{date}{name.suffix}" if date else name.name)

    def _ask_day_folder(self, title: str) -> Path | None:
        """A folder's chooser gives no warning of what would be replaced, and that may be the planner's own lists."""
        folder = dialogs.ask_folder(self._window, title)
        if folder is None or not (there := day_files_in(folder)):
            return folder
        words = f"{folder} already holds {some_of(there)}. The export would take their place."
        answer = dialogs.ask(self._window, "Replace these files?", words, [_ANOTHER_FOLDER, _REPLACE, "Cancel"])
        if answer == _ANOTHER_FOLDER:
            return self._ask_day_folder(title)
        return folder if answer == _REPLACE else None

    def _is_wanted_out_of_date(self, title: str) -> bool:
        text = "The day has changed since this plan was made. If you export it, it is marked as out of date."
        answer = dialogs.ask(self._window, title, text, (_PLAN_AGAIN, _EXPORT_MARKED, "Cancel"))
        if answer == _PLAN_AGAIN:
            self._session.plan()
        return answer == _EXPORT_MARKED

    def _save_template(self) -> None:
        from planner.reports.workbook_writer import template_bytes

        def write(path: Path, _: Reporter) -> Path:
            atomic.write_bytes(path, template_bytes())
            return path

        if path := dialogs.ask_save(self._window, "Save the template", "gateside-day.xlsx"):
            self.runner.start(partial(write, path))

    @Slot(object)
    def _written(self, path: Path) -> None:
        self._session.said.emit(f"Wrote {path}")

    @Slot(object)
    def _failed(self, error: Exception) -> None:
        is_mixed = isinstance(error, atomic.PartlyWritten)
        self._session.said.emit("Only a part was exported" if is_mixed else "Nothing was exported")
        dialogs.tell_failure(self._window, "The export failed", error)
