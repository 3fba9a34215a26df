"""Every colour of the window, light and dark. The activity colours are Okabe and Ito's colour-blind safe set."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication


@dataclass(frozen=True)
class Theme:
    """A colour for each role, as `#rrggbb`."""

    name: str
    window: str
    panel: str
    stripe: str
    border: str
    text: str
    muted: str
    accent: str
    on_accent: str
    picked: str
    good: str
    warn: str
    bad: str
    ground: str
    building: str
    building_edge: str
    corridor: str
    move: str
    wait: str
    board: str
    deplane: str
    task: str
    rest: str
    # The live map's apron, terminals and aircraft.
    apron: str
    terminal: str
    aircraft: str
    # The share of an activity's colour in a bar that has text on it.
    wash: float

    def activity(self, kind: str) -> str:
        """The colour of a kind of leg."""
        return self.rest if kind == "break" else getattr(self, kind)

    def series(self, number: int) -> str:
        """The colour of a chart's series, by its position."""
        return (self.move, self.task, self.board, self.deplane, self.bad, self.muted)[number % 6]


LIGHT = Theme(
    "light", window="#f2f4f7", panel="#ffffff", stripe="#f7f9fb", border="#d5dae1", text="#1a2330", muted="#596575",
    accent="#0b63b6", on_accent="#ffffff", picked="#dcebfa", good="#00785a", warn="#a86400", bad="#bf3a00",
    ground="#e9edf2", building="#fdfdfe", building_edge="#c2cad5", corridor="#9eabbb",
    move="#0072b2", wait="#9fd2f2", board="#008a65", deplane="#b65c8f", task="#e69f00", rest="#a9b1bc",
    apron="#dce3eb", terminal="#ffffff", aircraft="#b3bfce", wash=0.2,
)  # fmt: skip
DARK = Theme(
    "dark", window="#161a21", panel="#1f252e", stripe="#232a34", border="#38414e", text="#e7ebf0", muted="#9eaab9",
    accent="#5fb0f5", on_accent="#0b1622", picked="#27435f", good="#4fd1a5", warn="#f0b84a", bad="#ff8a5c",
    ground="#12161c", building="#252d38", building_edge="#414c5c", corridor="#667589",
    move="#3d9fe0", wait="#2c5878", board="#21b389", deplane="#cc79a7", task="#e69f00", rest="#687383",
    apron="#0f1319", terminal="#2c3644", aircraft="#414d5e", wash=0.34,
)  # fmt: skip
THEMES = {theme.name: theme for theme in (LIGHT, DARK)}
_in_use = [LIGHT]

_STYLE = """
QToolTip {{ background: {panel}; color: {text}; border: 1px solid {border}; padding: 4px; }}
QMenuBar {{ background: {panel}; }}
QStatusBar {{ background: {panel}; border-top: 1px solid {border}; }}
QStatusBar::item {{ border: none; }}
QScrollBar {{ background: {panel}; border: none; }}
QScrollBar:vertical {{ width: 11px; }}
QScrollBar:horizontal {{ height: 11px; }}
QScrollBar::handle {{ background: {corridor}; border-radius: 3px; margin: 2px; min-width: 7px; min-height: 7px; }}
QScrollBar::handle:vertical {{ min-height: 28px; }}
QScrollBar::handle:horizontal {{ min-width: 28px; }}
QScrollBar::handle:hover {{ background: {muted}; }}
QScrollBar::add-line, QScrollBar::sub-line {{ width: 0; height: 0; }}
QScrollBar::add-page, QScrollBar::sub-page {{ background: none; }}
QSplitter::handle {{ background: {border}; }}
QToolButton {{ border: 1px solid transparent; border-radius: 5px; padding: 3px; }}
QToolButton:hover, QToolButton:checked {{ background: {picked}; }}
QToolButton:focus, QToolButton:checked {{ border-color: {accent}; }}
QToolButton::menu-indicator {{ image: none; }}
QPushButton {{ background: {panel}; border: 1px solid {border}; border-radius: 5px; padding: 5px 12px; }}
QPushButton:hover, QPushButton:checked {{ background: {picked}; }}
QPushButton:focus {{ border-color: {accent}; }}
QPushButton[role="primary"] {{ background: {accent}; color: {on_accent}; border-color: {accent}; font-weight: 600; }}
QPushButton[role="primary"]:focus, QPushButton[role="primary"]:hover {{ border-color: {text}; }}
QPushButton:disabled {{ background: {window}; color: {rest}; border-color: {border}; }}
QPushButton[role="link"] {{ border: 1px solid transparent; background: none; color: {accent}; text-align: left;
    padding: 4px; }}
QPushButton[role="link"]:hover, QPushButton[role="link"]:focus {{ background: {picked}; }}
QPushButton[role="card"] {{ border-radius: 9px; padding: 0; }}
QCheckBox::indicator:unchecked {{ border: 1px solid {muted}; border-radius: 2px; width: 12px; height: 12px; }}
QDialogButtonBox {{ dialogbuttonbox-buttons-have-icons: 0; }}
QTabWidget::pane {{ border: none; border-top: 1px solid {border}; }}
QTabBar::tab {{ background: none; color: {muted}; padding: 7px 11px; border-bottom: 3px solid transparent; }}
QTabBar::tab:hover {{ color: {text}; }}
QTabBar::tab:selected {{ color: {text}; border-bottom-color: {accent}; }}
QTabBar::tab:selected:focus {{ background: {picked}; }}
QTabBar[role="slim"]::tab {{ padding: 4px 10px; }}
QTabBar[role="main"]::tab {{ padding: 10px 16px; }}
QHeaderView::section {{ background: {window}; color: {muted}; border: none; border-right: 1px solid {border};
    border-bottom: 1px solid {border}; padding: 4px 6px; }}
QTableView {{ gridline-color: {border}; }}
QTableView, QListView {{ border: none; }}
QProgressBar {{ background: {border}; border: none; border-radius: 3px; max-height: 6px; }}
QProgressBar::chunk {{ background: {accent}; border-radius: 3px; }}
QListWidget[role="ticks"]::item {{ padding: 4px 2px; }}
QListWidget[role="ticks"]::item:selected {{ background: {picked}; color: {text}; }}
QListWidget[role="ticks"]::indicator:unchecked {{ border: 1px solid {muted}; border-radius: 2px; background: {panel}; }}
QRadioButton::indicator:unchecked {{ border: 1px solid {muted}; border-radius: 6px; width: 11px; height: 11px; }}
QRadioButton::indicator:checked {{ border: 4px solid {accent}; border-radius: 6px; width: 5px; height: 5px; }}
QWidget[role="panel"] {{ background: {panel}; }}
QWidget[role="bar"] {{ background: {panel}; border-bottom: 1px solid {border}; }}
QWidget[role="foot"] {{ background: {panel}; border-top: 1px solid {border}; }}
QWidget[role="floating"] {{ background: {panel}; border: 1px solid {border}; border-radius: 6px; }}
QWidget[role="switch"] {{ background: {window}; border: 1px solid {border}; border-radius: 6px; }}
QWidget[role="switch"] QToolButton {{ color: {muted}; padding: 1px 6px; }}
QWidget[role="switch"] QToolButton:checked {{ background: {accent}; color: {on_accent}; border-color: {accent}; }}
QWidget[role="switch"] QToolButton:focus {{ border-color: {text}; }}
QPushButton[role="fault"], QPushButton[role="risk"] {{ border-radius: 10px; padding: 2px 9px; }}
QPushButton[role="fault"] {{ color: {bad}; border-color: {bad}; }}
QPushButton[role="risk"] {{ color: {warn}; border-color: {warn}; }}
QPushButton[role="fault"]:focus, QPushButton[role="risk"]:focus {{ background: {picked}; }}
QPushButton[slim="true"] {{ padding: 3px 10px; }}
QLabel[role="badge"] {{ background: {task}; color: #101820; border-radius: 5px; padding: 3px 8px; font-weight: 600; }}
QWidget[role="notice"] {{ background: {picked}; border-left: 4px solid {warn}; }}
QLabel[role="muted"] {{ color: {muted}; }}
QLabel[role="small"] {{ color: {muted}; font-size: {small}pt; }}
QLabel[role="good"] {{ color: {good}; }}
QLabel[role="bad"] {{ color: {bad}; }}
QLabel[role="heading"] {{ font-weight: 600; }}
QLabel[role="title"] {{ font-size: {title}pt; font-weight: 600; }}
QLabel[role="hero"] {{ font-size: {hero}pt; font-weight: 600; }}
"""


def current() -> Theme:
    """The theme that was last applied."""
    return _in_use[0]


def colour(name: str, alpha: float = 1.0) -> QColor:
    """A theme's colour for Qt, with an opacity from 0 to 1."""
    made = QColor(name)
    made.setAlphaF(alpha)
    return made


def tint(name: str, ground: str, share: float) -> QColor:
    """A solid colour that has a share of one colour, and the rest of a ground."""
    pairs = zip(QColor(name).toTuple(), QColor(ground).toTuple(), strict=True)  # type: ignore[call-overload]
    return QColor(*(round(one * share + other * (1 - share)) for one, other in pairs))


def ink_on(fill: str) -> str:
    """The text colour that reads on a fill."""
    shade = QColor(fill)
    return "#101820" if 0.299 * shade.red() + 0.587 * shade.green() + 0.114 * shade.blue() > 120 else "#ffffff"


def apply(application: QApplication, theme: Theme) -> None:
    """Make a theme the current one, and restyle every widget."""
    _in_use[0] = theme
    role, palette = QPalette.ColorRole, QPalette(QColor(theme.panel), QColor(theme.window))
    for roles, value in (
        ((role.Base, role.Button, role.ToolTipBase), theme.panel),
        ((role.WindowText, role.Text, role.ButtonText, role.ToolTipText, role.HighlightedText), theme.text),
        ((role.AlternateBase,), theme.stripe),
        ((role.Highlight,), theme.picked),
        ((role.Accent, role.Link), theme.accent),
        ((role.PlaceholderText,), theme.muted),
    ):
        for one in roles:
            palette.setColor(one, QColor(value))
    for one in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, one, QColor(theme.rest))
    size = application.font().pointSizeF()
    application.setStyle("Fusion")
    application.setPalette(palette)
    sizes = {"small": round(size * 0.85), "title": round(size * 1.3), "hero": round(size * 2.4)}
    application.setStyleSheet(_STYLE.format(**vars(theme), **sizes))


@contextmanager
def styled_afterwards() -> Iterator[None]:
    """Build many widgets with the style sheet off. Qt restyles them all each time they get a new parent."""
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    sheet = application.styleSheet()
    application.setStyleSheet("")
    try:
        yield
    finally:
        application.setStyleSheet(sheet)
