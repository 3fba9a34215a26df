"""The live map with its tools, which float in its corners."""

from PySide6.QtCore import Qt, Slot
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QComboBox, QFrame, QGridLayout, QWidget

from ui.common import widgets as w
from ui.common.session import Session
from ui.gantt.drag import Drag
from ui.live_map.gestures import MapGestures
from ui.live_map.view import SMALL_PIXELS, LiveMap
from ui.map.overlays import OVERLAYS
from ui.map.view import ZOOM_STEP


class MapPanel(QFrame):
    """Its keys work within `scope`."""

    def __init__(self, session: Session, drag: Drag, scope: QWidget) -> None:
        super().__init__()
        self._session, self.view = session, LiveMap(session, drag)
        self.gestures, view = MapGestures(self.view), self.view
        self.level = w.combo("Level shown")
        self.level.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.overlay = w.combo("Overlay on the map", [(title, key) for key, title in OVERLAYS.items()])
        self.follow = w.action(scope, "Follow", self._toggle_follow, "L", "crosshairs", "Keep the selection in view")
        self.upright = w.action(scope, "Keep the map upright", self._toggle_upright, "U", "north")
        for one in (self.follow, self.upright):
            one.setCheckable(True)
        tools = [
            w.action(scope, "Zoom map in", lambda: view.zoom(ZOOM_STEP), "+ =", "plus"),
            w.action(scope, "Zoom map out", lambda: view.zoom(1 / ZOOM_STEP), "-", "minus"),
            w.action(scope, "Fit map", view.fit, "F", "fit"),
            self.upright,
            self.follow,
        ]
        self.menu = w.menu_of(self, "Map", [*tools, w.action(scope, "Next overlay", self._next_overlay, "O")])
        self._tools = [
            w.panel(w.row(self.level, self.overlay, margin=3, spacing=3), "floating"),
            w.panel(w.column(*map(w.tool_button, tools), margin=2, spacing=0), "floating"),
        ]
        corners = QGridLayout(view)
        corners.setContentsMargins(8, 8, 8, 8)
        corners.setSizeConstraint(QGridLayout.SizeConstraint.SetNoConstraint)
        for tool, side in zip(self._tools, (Qt.AlignmentFlag.AlignLeft, Qt.AlignmentFlag.AlignRight), strict=True):
            corners.addWidget(tool, 0, 0, Qt.AlignmentFlag.AlignTop | side)
        self.setLayout(w.column(view))
        self.setFocusProxy(view)
        self.level.activated.connect(lambda _: view.show_level(self.level.currentData()))
        self.overlay.currentIndexChanged.connect(self._show_overlay)
        session.document.shown.connect(self._list_levels)
        self._list_levels()

    def resizeEvent(self, event: QResizeEvent) -> None:
        for tool in self._tools:
            tool.setVisible(self.width() >= SMALL_PIXELS)

    @Slot()
    def _list_levels(self) -> None:
        names = [level.name for level in self._session.document.scene.work.network.drawing.levels]
        if [None, *names] != [self.level.itemData(at) for at in range(self.level.count())]:
            w.fill(self.level, [("All levels", None), *((f"Level {name}", name) for name in names)])
            self.level.setVisible(len(names) > 1)
            self.view.show_level(self.level.currentData())

    def _next_overlay(self) -> None:
        self.overlay.setCurrentIndex((self.overlay.currentIndex() + 1) % len(OVERLAYS))

    @Slot()
    def _show_overlay(self) -> None:
        self.view.overlay = self.overlay.currentData()
        self.view.update()

    def _toggle_follow(self) -> None:
        self.view.following = self.follow.isChecked()
        self.view.refresh()

    def _toggle_upright(self) -> None:
        self.view.turns = not self.upright.isChecked()
        self.view.fit()
