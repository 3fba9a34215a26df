"""The first page: where to begin."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QSize, Qt, Slot
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QFrame, QLabel, QPushButton, QToolButton

from planner.storage.shipped import AIRPORT_TITLES, LOGO
from ui.common import widgets as w
from ui.shell.projects import Projects


def _card(title: str, words: str, icon: str, run: Callable[[], object]) -> QPushButton:
    card = w.named(w.button("", run, "card"), title, words)
    picture = QToolButton()
    picture.setIconSize(QSize(32, 32))
    picture.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    picture.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
    w.set_icon(picture, icon, "accent")
    card.setLayout(
        w.column(picture, w.label(title, "heading"), w.label(words, "muted", wrap=True), w.STRETCH, margin=14)
    )
    card.setFixedSize(card.fontMetrics().horizontalAdvance("0") * 27, card.fontMetrics().height() * 5 + 72)
    card.setCursor(Qt.CursorShape.PointingHandCursor)
    return card


class Welcome(QFrame):
    def __init__(self, projects: Projects, import_map: Callable[[], object]) -> None:
        super().__init__()
        self._projects = projects
        self.cards = [
            _card(
                "Open the sample day",
                "See a planned day at a made-up hub, and try dragging jobs.",
                "play-circle",
                projects.open_sample,
            ),
            _card(
                "Import a map", "Your airport from OpenStreetMap. Gateside draws its corridors.", "globe", import_map
            ),
            _card("Draw an airport", "Draw your terminal over its floor plan or PDF.", "floor-plan", projects.new),
            _card(
                "Load lists",
                "Flights, passengers and shifts, as you keep them in Excel.",
                "load-table",
                partial(projects.new, "Lists"),
            ),
            _card(
                "Open a day folder",
                "An airport with its lists, ready to plan.",
                "folder",
                projects.choose_folder,
            ),
        ]
        logo = QLabel()
        logo.setPixmap(QIcon(str(LOGO)).pixmap(QSize(56, 56), self.devicePixelRatioF()))
        name = w.column(
            w.label("Gateside", "hero"),
            w.label("Plan airport assistance: who escorts whom, where and when.", "muted"),
            spacing=0,
        )
        self.ready_drawn = {
            key: w.button(title, partial(projects.open_ready_drawn, key), "link", "Opens with a generated day")
            for key, title in AIRPORT_TITLES.items()
        }
        self._recent = w.column(spacing=0)
        lists = w.row(
            w.column(
                w.label("Ready-drawn airports (schematic)", "heading"),
                w.column(*self.ready_drawn.values(), spacing=0),
                w.STRETCH,
            ),
            w.column(w.label("Recent", "heading"), self._recent, w.STRETCH),
        )
        lists.setStretch(0, 1)
        lists.setStretch(1, 1)
        body = w.column(
            w.STRETCH,
            w.row(logo, name, w.STRETCH, spacing=14),
            w.row(*self.cards, spacing=12),
            lists,
            w.STRETCH,
            spacing=24,
        )
        self.setLayout(w.row(w.STRETCH, body, w.STRETCH, margin=16))
        self.setFocusProxy(self.cards[0])
        projects.recent.changed.connect(self._list_recent)
        self._list_recent()

    @Slot()
    def _list_recent(self) -> None:
        w.clear(self._recent)
        for path in self._projects.recent.paths()[:6]:
            self._recent.addWidget(w.button(path.name[:50], partial(self._projects.open, path), "link", str(path)))
        self._recent.addWidget(w.button("Open a project or workbook…", self._projects.choose_file, "link"))
