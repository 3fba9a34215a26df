"""Where the Day's panels are: one subject with the room, the rest beside it, in a drawer, or on another screen."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QByteArray, Qt, Signal
from PySide6.QtGui import QAction, QCloseEvent, QShowEvent
from PySide6.QtWidgets import QApplication, QFrame, QSplitter, QTabWidget, QWidget

from ui.common import widgets as w
from ui.common.settings import settings

CHART, MAP, TRAY = "Chart", "Map", "Left undone"
_ACROSS, _DOWN = Qt.Orientation.Horizontal, Qt.Orientation.Vertical
_NARROWEST_SIDE = 230


class _Slot(QFrame):
    """Holds one panel, or else a `blank`. With neither it is hidden."""

    def __init__(self, blank: QWidget | None = None) -> None:
        super().__init__()
        self._blank, self._column = blank, w.column()
        self.setLayout(self._column)
        if blank:
            self._column.addWidget(blank)

    def hold(self, panel: QWidget | None) -> None:
        if panel:
            self._column.addWidget(panel)
            panel.show()
        if self._blank:
            self._blank.setVisible(panel is None)
        self.setHidden(panel is None and self._blank is None)


class _OwnWindow(QWidget):
    closed = Signal()

    def closeEvent(self, event: QCloseEvent) -> None:
        self.closed.emit()


class Arrangement(QWidget):
    """Each panel is known by its title. What the planner sets is kept in the settings, under a `name`."""

    changed = Signal()

    def __init__(
        self, name: str, panels: dict[str, QWidget], side: Sequence[str], drawer: Sequence[str], notices: list[QWidget]
    ) -> None:
        super().__init__()
        self.panels, self.subject, self.is_alone = panels, CHART, False
        self.windows: dict[str, _OwnWindow] = {}
        # The actions that work in every panel's window.
        self.shared: list[QAction] = []
        self._name, self._is_restored = name, False
        self._main = _Slot(w.empty_state("On another screen", "The chart and the map have windows of their own."))
        self._small, self._tray, self.status = _Slot(), _Slot(), w.label(role="muted", wrap=True)
        self.side_tabs, self.drawer = self._tabs("Details and log"), self._tabs("Results and flights")
        self._homes = {self.side_tabs: side, self.drawer: drawer}
        self.own_window = {title: w.action(self, title, partial(self._toggle_window, title)) for title in panels}
        for one in self.own_window.values():
            one.setCheckable(True)
        self.menu = w.menu_of(self, "In a window of its own", self.own_window.values())
        self._build(notices)
        self._place()

    def _tabs(self, name: str) -> QTabWidget:
        tabs = w.tab_widget(name)
        tabs.setUsesScrollButtons(False)
        tabs.tabBar().setProperty("role", "slim")
        tabs.currentChanged.connect(self.changed)
        return tabs

    def _build(self, notices: list[QWidget]) -> None:
        for tabs in self._homes:
            tip = "Move this panel to a window of its own, as for a second screen"
            tools = [w.action(tabs, "Own window", partial(self._detach_tab, tabs), icon="own-window", tip=tip)]
            tools += [w.action(tabs, "Close the drawer", self.close_drawer, icon="close")] * (tabs is self.drawer)
            tabs.setCornerWidget(w.panel(w.row(*map(w.tool_button, tools), spacing=0), ""))
        self.status.setMargin(7)
        self.status.setMaximumHeight(self.fontMetrics().lineSpacing() * 4 + 14)
        self.status.setAlignment(Qt.AlignmentFlag.AlignTop)
        self._drawer = w.panel(w.column(self.drawer))
        details = w.panel(w.column(self.side_tabs, self.status, spacing=0, grow=self.side_tabs))
        self._drawer.hide()
        main = w.panel(w.column(self._main, *notices, spacing=0, grow=self._main))
        self._side = w.splitter(_DOWN, (self._small, 3800, 0), (details, 6200, 0), (self._tray, 1, 0))
        self._side.setMinimumWidth(_NARROWEST_SIDE)
        left = w.splitter(_DOWN, (main, 5200, 0), (self._drawer, 4800, 0))
        across = w.splitter(_ACROSS, (left, 8100, 0), (self._side, 1900, 0))
        self._splitters: list[QSplitter] = [across, left, self._side]
        self.setLayout(w.column(across))

    def showEvent(self, event: QShowEvent) -> None:
        """Other windows come up only once there is a day to show in them."""
        if not self._is_restored:
            self._is_restored, saved = True, settings()
            for number, splitter in enumerate(self._splitters):
                if isinstance(state := saved.value(f"{self._name}/splitter{number}"), QByteArray):
                    splitter.restoreState(state)
                splitter.splitterMoved.connect(partial(self._keep_splitter, number))
            for title in self.panels:
                if saved.value(self._key(title, "apart"), False, bool):
                    self._toggle_window(title)

    def _key(self, title: str, what: str) -> str:
        return f"{self._name}/{title.lower().replace(' ', '_')}_{what}"

    def _keep_splitter(self, number: int, *_: int) -> None:
        settings().setValue(f"{self._name}/splitter{number}", self._splitters[number].saveState())

    def leave(self) -> None:
        """Note where the other windows are, and take them off the screen."""
        for title, window in self.windows.items():
            settings().setValue(self._key(title, "window"), window.saveGeometry())
            window.hide()

    def _place(self) -> None:
        subjects = [one for one in (self.subject, *({CHART, MAP} - {self.subject})) if one not in self.windows]
        for slot, title in zip((self._main, self._small), (*subjects, None, None), strict=False):
            slot.hold(self.panels[title] if title else None)
        self._tray.hold(None if TRAY in self.windows else self.panels[TRAY])
        for tabs, titles in self._homes.items():
            self._fill(tabs, titles)
        self.side_tabs.setVisible(self.side_tabs.count() > 0)
        self._side.setHidden(self.is_alone)
        if not self.drawer.count():
            self._drawer.hide()
        self.changed.emit()

    def _fill(self, tabs: QTabWidget, titles: Sequence[str]) -> None:
        for position, title in enumerate(one for one in titles if one not in self.windows):
            if tabs.indexOf(self.panels[title]) < 0:
                tabs.insertTab(position, self.panels[title], title)

    def choose(self, subject: str, *, is_alone: bool = False) -> None:
        """Give the chart or the map the room, with the other small beside it unless it `is_alone`."""
        self.subject, self.is_alone = subject, is_alone
        if is_alone:
            self._drawer.hide()
        self._place()
        self.focus(subject)

    def bring_forward(self, title: str) -> None:
        """Show the tab of a panel, if it has one."""
        for tabs in self._homes:
            if tabs.indexOf(self.panels[title]) >= 0:
                tabs.setCurrentWidget(self.panels[title])
                if tabs is self.drawer:
                    self._drawer.show()
        self.changed.emit()

    def focus(self, title: str) -> None:
        if title in self.windows and self.isVisible():
            self.windows[title].activateWindow()
        self.panels[title].setFocus()

    def is_open(self, title: str) -> bool:
        """Whether a panel of the drawer is to be seen."""
        return title in self.windows or (
            not self._drawer.isHidden() and self.drawer.currentWidget() is self.panels[title]
        )

    def toggle(self, title: str) -> None:
        """Open the drawer at a panel, or close it if it is there."""
        if self.is_open(title) and title not in self.windows:
            self.close_drawer()
        else:
            self.bring_forward(title)
            self.focus(title)

    def close_drawer(self) -> None:
        had_focus = self._drawer.isAncestorOf(self.window().focusWidget())
        self._drawer.hide()
        self.changed.emit()
        if had_focus:
            self.focus(self.subject)

    def set_title(self, title: str, words: str) -> None:
        """Put other words on a panel's tab."""
        self.side_tabs.setTabText(self.side_tabs.indexOf(self.panels[title]), words)

    def _detach_tab(self, tabs: QTabWidget) -> None:
        if tabs is self.drawer:
            self._drawer.hide()
        for title in [title for title, panel in self.panels.items() if panel is tabs.currentWidget()]:
            self._toggle_window(title)

    def _toggle_window(self, title: str) -> None:
        if window := self.windows.pop(title, None):
            settings().setValue(self._key(title, "window"), window.saveGeometry())
            self._place()
            window.hide()
            window.deleteLater()
        else:
            self.windows[title] = self._window_for(title)
            self._place()
        self.own_window[title].setChecked(title in self.windows)
        settings().setValue(self._key(title, "apart"), title in self.windows)

    def _window_for(self, title: str) -> _OwnWindow:
        """Where it last was; or else filling another screen, if there is one."""
        window, panel = _OwnWindow(self, Qt.WindowType.Window), self.panels[title]
        window.setWindowTitle(f"{title} – {'Gateside' if self._name == 'day' else self._name.capitalize()}")
        window.setAccessibleName(window.windowTitle())
        window.setLayout(w.column(panel))
        window.addActions(self.shared)
        window.closed.connect(partial(self._toggle_window, title))
        panel.show()
        saved = settings().value(self._key(title, "window"))
        if not (isinstance(saved, QByteArray) and window.restoreGeometry(saved)):
            other = next((one for one in QApplication.screens() if one is not self.screen()), None)
            window.resize(self.size() * 0.75)
            if other:
                window.move(other.availableGeometry().topLeft())
                window.setWindowState(Qt.WindowState.WindowMaximized)
        window.show()
        return window
