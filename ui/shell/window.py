"""The main window. It only wires the parts together."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, Slot
from PySide6.QtGui import QAction, QCloseEvent, QDragEnterEvent, QDropEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QMainWindow, QMenu, QStackedWidget, QTabBar

from planner.importers.maps.map_file import is_map
from planner.model.plan import Plan
from planner.simulation.rehearsal import usual_setup
from planner.simulation.run import RunSetup
from planner.storage.paths import is_folder
from planner.storage.project import SUFFIX
from planner.storage.shipped import AIRPORT_TITLES
from ui.airport.transfers import PICTURE_SUFFIXES
from ui.airport.workspace import AirportWorkspace
from ui.common import icons, theme
from ui.common import widgets as w
from ui.common.background import Background
from ui.common.date_box import date_text
from ui.common.session import Session
from ui.common.settings import settings
from ui.common.workspace import Workspace
from ui.day.workspace import DayWorkspace
from ui.lists.workspace import ListsWorkspace
from ui.rehearsal.window import RehearsalWindow
from ui.reports.menu import Exporter
from ui.shell import help
from ui.shell.plan_button import PlanButton
from ui.shell.projects import Projects
from ui.shell.welcome import Welcome
from ui.shell.workspace_keys import WorkspaceKeys
from ui.shell.zone_question import ZoneQuestion
from ui.studies.assumptions import AssumptionsDialog, settle_walk_ups
from ui.studies.compare_dialog import CompareDialog
from ui.studies.stress_window import StressWindow
from ui.studies.workspace import StaffingWorkspace


def _is_folder_of_messages(folder: Path) -> bool:
    """A day folder has its messages in a folder of their own."""
    from planner.importers.messages.mail import holds_messages  # the e-mail package is slow to load

    return folder.name.lower() == "messages" or holds_messages(folder)


class MainWindow(QMainWindow):
    @theme.styled_afterwards()
    def __init__(self) -> None:
        super().__init__()
        self.session = Session(self)
        self.document = self.session.document
        self.projects, self.exporter = Projects(self, self.session), Exporter(self, self.session)
        self.airport, self.lists = AirportWorkspace(self.session), ListsWorkspace(self.session)
        self.day, self.staffing = DayWorkspace(self.session), StaffingWorkspace(self.session)
        self.workspaces: list[Workspace] = [self.airport, self.lists, self.day, self.staffing]
        self.plan_button, self._zone_question = PlanButton(self, self.session), ZoneQuestion(self, self.document)
        self.welcome = Welcome(self.projects, self.airport.import_maps)
        self.tabs, self.pages = QTabBar(drawBase=False, expanding=False), QStackedWidget()
        self.status = w.status_label()
        self._history = self._undo_actions()
        self.stress_window: StressWindow | None = None
        self.rehearsal: RehearsalWindow | None = None
        self.compare = w.action(self, "&Compare methods…", lambda: CompareDialog(self, self.session), icon="scales")
        tip = "See how the plan holds under delays and late requests"
        self.stress = w.action(self, "Stress &test…", self._show_stress_test, "Ctrl+T", "storm", tip)
        tip = "The delays and walk-ups of the stress test, rehearsals and staffing"
        self.assumptions = w.action(self, "&Assumptions…", lambda: AssumptionsDialog(self, self.document), tip=tip)
        tip = "Move on to another date, with the same airport, rules and files"
        self.next_day = w.action(self, "Next da&y…", self.projects.next_day, "Ctrl+Alt+N", "next-day", tip)
        self.date = w.label(role="heading")
        anywhere = (self.airport.import_map, self.lists.load, self.lists.messages, self.day.events.replan)
        for one in anywhere:
            one.setShortcutContext(Qt.ShortcutContext.WindowShortcut)
            self.addAction(one)
        self._keys = WorkspaceKeys(self, self.workspaces, anywhere)
        self._build_frame()
        self.menus = self._build_menus()
        self.day.arrangement.shared += [*self.actions(), *self._history]
        self.session.rehearsal_wanted.connect(self._rehearse)
        for signal in (self.document.opened, self.session.closing):
            signal.connect(self._end_rehearsal)
        self.setAcceptDrops(True)
        self.tabs.currentChanged.connect(self._show_workspace)
        self.session.wanted.connect(self.go_to)
        self.session.generating_wanted.connect(self.projects.generate)
        self.projects.map_waiting.connect(self.airport.import_maps)
        self.session.said.connect(self.status.setText)
        self.projects.files_waiting.connect(self.lists.queue.load_files)
        self.projects.lists_waiting.connect(self.lists.queue.load)
        self.document.changed.connect(self._show_date)
        for signal in (self.document.opened, self.document.undo_stack.cleanChanged, self.projects.recent.changed):
            signal.connect(self._show_title)
        self._show_title()

    def _undo_actions(self) -> list[QAction]:
        stack = self.document.undo_stack
        actions = [stack.createUndoAction(self, "&Undo"), stack.createRedoAction(self, "&Redo")]
        for one, name, keys in zip(actions, ("undo", "redo"), ("Ctrl+Z", "Ctrl+Y Ctrl+Shift+Z"), strict=True):
            one.setShortcuts([QKeySequence(key) for key in keys.split()])
            one.setToolTip(name.capitalize())
            one.setIconText(name.capitalize())
            w.set_icon(one, name)
        return actions

    def _build_frame(self) -> None:
        self.tabs.setProperty("role", "main")
        self.tabs.setAccessibleName("Workspaces")
        for index, workspace in enumerate(self.workspaces):
            self.tabs.addTab(icons.icon(workspace.icon), workspace.title)
            self.tabs.setTabToolTip(index, f"{workspace.purpose} (Ctrl+{index + 1})")
            self.pages.addWidget(workspace)
        self.pages.addWidget(w.scrolling(self.welcome))
        self.pages.setCurrentIndex(len(self.workspaces))
        export = w.menu_button("Export", "export", self.exporter.menu, "Hand the plan to the team")
        layout = w.row(
            self.tabs,
            w.STRETCH,
            self.date,
            w.tool_button(self.next_day, text=True),
            w.STRETCH,
            *map(w.tool_button, self._history),
            w.tool_button(self.stress, text=True),
            export,
            self.plan_button,
        )
        layout.setContentsMargins(4, 0, 8, 0)
        self._bar = w.panel(layout, "bar")
        self._bar.hide()
        self.setCentralWidget(w.panel(w.column(self._bar, self.pages, spacing=0, grow=self.pages), ""))
        self.statusBar().addWidget(self.status, 1)
        self.status.setIndent(6)

    def _build_menus(self) -> list[QMenu]:
        w.MenuKeys(self.menuBar())
        projects, act = self.projects, partial(w.action, self)
        self._recent = QMenu("Open &recent", self)
        self._recent.aboutToShow.connect(self._list_recent)
        ready = [act(title, partial(projects.open_ready_drawn, key)) for key, title in AIRPORT_TITLES.items()]
        self.dark = act("&Dark theme", self._switch_theme, "Ctrl+Shift+D")
        self.dark.setCheckable(True)
        self.dark.setChecked(theme.current() is theme.DARK)
        self._of_project = [
            act("&Save", projects.save, "Ctrl+S"),
            act("Save &as…", projects.save_as, "Ctrl+Shift+S"),
            act(
                "&Generate a day…",
                projects.generate,
                "Ctrl+G",
                tip="Make flights, passengers and shifts for this airport",
            ),
            act("Load a plan…", projects.load_plan),
        ]
        button = self.plan_button
        menus = [
            w.menu_of(
                self,
                "&File",
                [
                    act("&New", projects.new, "Ctrl+N"),
                    act("&Open…", projects.choose_file, "Ctrl+O"),
                    act("Open a day &folder…", projects.choose_folder, "Ctrl+Shift+O"),
                    self._recent,
                    w.menu_of(self, "Open an e&xample", [act("Sample day", projects.open_sample), None, *ready]),
                    None,
                    *self._of_project[:2],
                    None,
                    self.next_day,
                    *self._of_project[2:],
                    self.exporter.menu,
                    None,
                    act("&Quit", self.close, "Ctrl+Q"),
                ],
            ),
            w.menu_of(self, "&Edit", self._history),
            w.menu_of(
                self,
                "&View",
                [
                    *(
                        act(one.title, partial(self.go_to, one.title), f"Ctrl+{n}", tip=one.purpose)
                        for n, one in enumerate(self.workspaces, 1)
                    ),
                    None,
                    act("Next panel", self._focus_next_panel, "F6"),
                    self.dark,
                ],
            ),
            w.menu_of(
                self,
                "&Plan",
                [
                    button.plan,
                    button.afresh,
                    button.stop,
                    button.options,
                    None,
                    self.compare,
                    self.stress,
                    self.assumptions,
                ],
            ),
            *(workspace.menu for workspace in self.workspaces),
            w.menu_of(
                self,
                "&Help",
                [
                    act("&Keyboard shortcuts", lambda: help.show_shortcuts(self, self.menus), "F1"),
                    act("&About Gateside", partial(help.show_about, self)),
                ],
            ),
        ]
        for menu in menus:
            self.menuBar().addMenu(menu)
        return menus

    def _show_stress_test(self) -> None:
        self.stress_window = self.stress_window or StressWindow(self, self.session)
        self.stress_window.show()
        self.stress_window.activateWindow()
        self.stress_window.begin.setFocus()

    def _focus_next_panel(self) -> None:
        w.focus_next([self.tabs, *self.workspaces[self.tabs.currentIndex()].panels()])

    @Slot(object)
    def _rehearse(self, setup: RunSetup | None) -> None:
        """In the place of any other rehearsal, from the clock's time, and over this window."""
        if setup is None and not settle_walk_ups(self, self.document):
            return
        settings = self.document.project.assumptions.disturbances
        day, plan, like = self.document.day, self.document.project.plan or Plan(), self.document.own_scene.work
        geometry = (self.rehearsal or self).saveGeometry()
        self._end_rehearsal()
        self.session.playback.set_playing(False)
        window = self.rehearsal = RehearsalWindow(
            lambda: setup or usual_setup(like.updated(day), plan, settings), int(self.session.playback.time)
        )
        window.restoreGeometry(geometry)
        window.session.closing.connect(lambda: setattr(self, "rehearsal", None))
        self.session.restyled.connect(window.session.restyled)
        window.show()

    @Slot()
    def _end_rehearsal(self) -> None:
        if self.rehearsal:
            self.rehearsal.close()

    @Slot()
    def _list_recent(self) -> None:
        self._recent.clear()
        for path in self.projects.recent.paths():
            self._recent.addAction(w.menu_text(str(path)), partial(self.projects.open, path))

    @Slot(str)
    def go_to(self, title: str) -> None:
        if not self.document.name:
            self.projects.new(title)
            return
        self._bar.show()
        self.tabs.setCurrentIndex([workspace.title for workspace in self.workspaces].index(title))
        self._show_workspace(self.tabs.currentIndex())

    @Slot(int)
    def _show_workspace(self, index: int) -> None:
        self.pages.setCurrentIndex(index)
        self._keys.show(self.workspaces[index])
        self.statusBar().setHidden(self.workspaces[index].has_status_line)
        if not self.tabs.hasFocus() or self.tabs.underMouse():
            self.workspaces[index].setFocus()
        if self.workspaces[index] is not self.day:
            self.session.playback.set_playing(False)

    @Slot()
    def _show_title(self) -> None:
        name, edited = self.document.name, not self.document.undo_stack.isClean()
        self.setWindowTitle(f"{name}{' •' * edited} – Gateside" if name else "Gateside")
        for one in (*self._of_project, self.compare, self.stress, self.assumptions, self.next_day):
            one.setEnabled(bool(name))

    @Slot()
    def _show_date(self) -> None:
        day = self.document.project.date
        self.date.setText(date_text(day) if day else "")

    def _switch_theme(self) -> None:
        chosen, application = theme.DARK if self.dark.isChecked() else theme.LIGHT, QApplication.instance()
        assert isinstance(application, QApplication)
        settings().setValue("theme", chosen.name)
        theme.apply(application, chosen)
        w.refresh_icons(self)
        for index, workspace in enumerate(self.workspaces):
            self.tabs.setTabIcon(index, icons.icon(workspace.icon))
        self.session.restyled.emit()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        suffix = paths[0].suffix.lower()
        if suffix == SUFFIX or (is_folder(paths[0]) and not _is_folder_of_messages(paths[0])):
            self.projects.open(paths[0])
        elif is_map(paths[0]):
            self.airport.import_maps(list(filter(is_map, paths)))
        elif suffix in PICTURE_SUFFIXES:
            self.go_to("Airport")
            if self.airport.state.editable:
                self.airport.transfers.add_floor_plan(paths[0])
        else:
            self.go_to("Lists")
            self.lists.queue.load_files(paths)

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.projects.may_leave():
            event.ignore()
            return
        self.session.playback.set_playing(False)
        for runner in self.findChildren(Background):
            runner.abandon()
        self.session.closing.emit()
        self.projects.autosave.discard()
        settings().setValue("geometry", self.saveGeometry())
