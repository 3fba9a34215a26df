"""Small widgets, made the same way everywhere. None of them reads users' text as markup."""

import html
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from PySide6.QtCore import QAbstractItemModel, QEvent, QObject, QSize, Qt, Signal
from PySide6.QtGui import QAction, QActionGroup, QKeyEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QBoxLayout,
    QCheckBox,
    QComboBox,
    QDoubleSpinBox,
    QFormLayout,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QLineEdit,
    QListWidget,
    QMenu,
    QProgressBar,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QSpinBox,
    QSplitter,
    QTableView,
    QTabWidget,
    QToolButton,
    QVBoxLayout,
    QWidget,
)  # fmt: skip

from ui.common import icons

STRETCH = None
Part = QWidget | QLayout | None


def tip_text(text: str) -> str:
    """Qt guesses whether a tooltip is markup, so make it markup, with the text escaped."""
    return f"<qt>{html.escape(text).replace(chr(10), '<br>')}</qt>" if text else ""


def menu_text(text: str) -> str:
    return text.replace("&", "&&").replace("\t", " ")


def label(text: str = "", role: str = "", *, wrap: bool = False) -> QLabel:
    made = QLabel()
    made.setTextFormat(Qt.TextFormat.PlainText)
    made.setText(text)
    made.setWordWrap(wrap)
    made.setProperty("role", role)
    return made


def status_label(role: str = "muted") -> QLabel:
    """One line that is cut short rather than widen its window."""
    made = label(role=role)
    made.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
    return made


def named(widget: Any, name: str, tip: str = "") -> Any:
    widget.setAccessibleName(name)
    widget.setToolTip(tip_text(tip or name))
    return widget


def set_icon(target: Any, name: str, tint: str = "text") -> None:
    target.setProperty("icon_name", f"{name} {tint}")
    target.setIcon(icons.icon(name, tint))


def refresh_icons(root: QObject) -> None:
    for child in root.findChildren(QObject):
        if described := child.property("icon_name"):
            set_icon(child, *described.split())


def keys_text(keys: QKeySequence) -> str:
    """As this system's keyboard has them: a Mac's Command key takes the place of Ctrl."""
    return keys.toString(QKeySequence.SequenceFormat.NativeText)


def action(
    scope: QWidget, text: str, run: Callable[[], object], keys: str = "", icon: str = "", tip: str = ""
) -> QAction:
    """Its keys, split by spaces, work while the focus is inside `scope`."""
    made = QAction(text, scope)
    made.setShortcuts([QKeySequence(key) for key in keys.split()])
    if not scope.inherits("QMainWindow"):
        made.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
    words = tip or text.replace("&", "").rstrip("…")
    made.setStatusTip(words)
    made.setToolTip(tip_text(f"{words} ({keys_text(made.shortcut())})" if keys else words))
    if icon:
        set_icon(made, icon)
    made.triggered.connect(lambda: run())
    scope.addAction(made)
    return made


class MenuKeys(QObject):
    """While a menu has the keyboard, a letter picks its item, and not the tool with that shortcut."""

    def __init__(self, menu: QWidget) -> None:
        super().__init__(menu)
        menu.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent) and not event.modifiers():
            event.accept()
            return True
        return False


def menu_of(parent: QWidget, title: str, items: Iterable[QAction | QMenu | None]) -> QMenu:
    """A menu of actions and submenus. None is a separator."""
    menu = QMenu(title, parent)
    MenuKeys(menu)
    for item in items:
        if item is None:
            menu.addSeparator()
        elif isinstance(item, QMenu):
            menu.addMenu(item)
        else:
            menu.addAction(item)
    return menu


def actions_in(menu: QMenu) -> Iterator[QAction]:
    """Those of its submenus too."""
    for one in menu.actions():
        if isinstance(inner := QMenu.menuInAction(one), QMenu):
            yield from actions_in(inner)
        elif not one.isSeparator():
            yield one


def button(text: str, run: Callable[[], object], role: str = "", tip: str = "") -> QPushButton:
    made = named(QPushButton(menu_text(text)), text, tip)
    made.setProperty("role", role)
    made.setAutoDefault(False)
    made.clicked.connect(lambda: run())
    return made


def tool_button(does: QAction, *, text: bool = False) -> QToolButton:
    made = QToolButton()
    made.setDefaultAction(does)
    made.setAccessibleName(does.iconText())
    made.setIconSize(QSize(18, 18))
    made.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    if text:
        made.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    return made


def menu_button(text: str, icon: str, menu: QMenu, tip: str) -> QToolButton:
    made = named(QToolButton(), text, tip)
    made.setText(f"{text} ▾")
    made.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    made.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    made.setMenu(menu)
    if icon:
        made.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        set_icon(made, icon)
    return made


def one_of(parent: QObject, choices: Iterable[QAction]) -> None:
    """Make actions checkable, one at a time."""
    group = QActionGroup(parent)
    for one in choices:
        one.setCheckable(True)
        group.addAction(one)


def switch(choices: Iterable[QAction]) -> QFrame:
    """Buttons side by side, of which one is down."""
    return panel(row(*map(tool_button, choices), margin=1, spacing=0), "switch")


class _NoWheel(QObject):
    """The wheel scrolls the page, and never changes a value that happens to be under the pointer."""

    def __init__(self, field: QWidget) -> None:
        super().__init__(field)
        field.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        field.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Wheel:
            event.ignore()
            return True
        return False


def as_combo(box: QComboBox, name: str, tip: str = "") -> QComboBox:
    """Makes a box look and behave as all others do."""
    box.setStyleSheet("combobox-popup: 0")  # a long list scrolls, and does not fill the screen
    _NoWheel(box)
    return named(box, name, tip)


def combo(name: str, choices: Iterable[tuple[str, Any]] = (), tip: str = "") -> QComboBox:
    made = as_combo(QComboBox(), name, tip)
    fill(made, choices)
    return made


def narrow(box: QComboBox, letters: int) -> QComboBox:
    """Keeps a box to a width, however long its choices are."""
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.setMinimumContentsLength(letters)
    return box


def set_role(widget: QWidget, role: str) -> None:
    """Gives a widget that is already shown another look."""
    widget.setProperty("role", role)
    widget.style().polish(widget)


def sentence_list(name: str) -> QListWidget:
    made = QListWidget()
    made.setAccessibleName(name)
    made.setWordWrap(True)
    made.setAlternatingRowColors(True)
    made.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    return made


def grid_view(name: str, model: QAbstractItemModel) -> QTableView:
    return as_grid(QTableView(), name, model)


def as_grid(made: QTableView, name: str, model: QAbstractItemModel) -> QTableView:
    """Makes a table look as all others do."""
    made.setAccessibleName(name)
    made.setModel(model)
    made.setAlternatingRowColors(True)
    made.setWordWrap(False)
    made.setTabKeyNavigation(False)
    made.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
    made.verticalHeader().setDefaultSectionSize(made.fontMetrics().height() + 10)
    return made


def progress_bar(name: str) -> QProgressBar:
    made = named(QProgressBar(maximum=1000, textVisible=False), name)
    made.setFixedWidth(130)
    return made


def tab_widget(name: str) -> QTabWidget:
    made = QTabWidget()
    made.setAccessibleName(name)
    return made


def fill(box: QComboBox, choices: Iterable[tuple[str, Any]], chosen: Any = None) -> None:
    """Replace the choices in silence, keeping the chosen one if it is still there."""
    chosen = box.currentData() if chosen is None else chosen
    box.blockSignals(True)
    box.clear()
    for text, value in choices:
        box.addItem(text, value)
    box.setCurrentIndex(max(box.findData(chosen), 0))
    box.blockSignals(False)


def set_quietly(field: Any, value: Any) -> None:
    """Set a field's value without its signals."""
    field.blockSignals(True)
    if isinstance(field, QComboBox):
        field.setCurrentIndex(max(field.findData(value), 0))
    elif isinstance(field, QCheckBox):
        field.setChecked(value)
    else:
        field.setValue(value)
    field.blockSignals(False)


def line_edit(name: str, text: str = "", hint: str = "") -> QLineEdit:
    made = named(QLineEdit(text), name)
    made.setPlaceholderText(hint)
    return made


def as_filter(field: QLineEdit, filtered: QWidget) -> None:
    """Enter goes on to what is filtered, and Escape does so with the field cleared."""
    field.setClearButtonEnabled(True)
    field.returnPressed.connect(filtered.setFocus)
    escape = QShortcut(QKeySequence("Esc"), field, context=Qt.ShortcutContext.WidgetShortcut)
    escape.activated.connect(field.clear)
    escape.activated.connect(filtered.setFocus)


def spin(name: str, least: float, most: float, value: float, suffix: str = "", decimals: int = 0) -> Any:
    made: Any = QDoubleSpinBox() if decimals else QSpinBox()
    if decimals:
        made.setDecimals(decimals)
    made.setRange(least, most)
    made.setValue(value)
    made.setSuffix(suffix)
    made.setKeyboardTracking(False)
    _NoWheel(made)
    return named(made, name)


def _filled(layout: QBoxLayout, parts: Iterable[Part], margin: int, spacing: int, grow: QWidget | None) -> Any:
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(spacing)
    for part in parts:
        if part is STRETCH:
            layout.addStretch(1)
        elif isinstance(part, QLayout):
            layout.addLayout(part)
        else:
            layout.addWidget(part, int(part is grow))
    return layout


def row(*parts: Part, margin: int = 0, spacing: int = 6, grow: QWidget | None = None) -> QHBoxLayout:
    return _filled(QHBoxLayout(), parts, margin, spacing, grow)


def column(*parts: Part, margin: int = 0, spacing: int = 6, grow: QWidget | None = None) -> QVBoxLayout:
    return _filled(QVBoxLayout(), parts, margin, spacing, grow)


def form_of(*fields: QWidget) -> QFormLayout:
    """A form of these fields."""
    form = QFormLayout()
    form.setRowWrapPolicy(QFormLayout.RowWrapPolicy.WrapLongRows)
    add_fields(form, *fields)
    return form


def add_fields(form: QFormLayout, *fields: QWidget) -> None:
    """Put each field beside its accessible name. Buttons, labels and panels take a whole row."""
    for field in fields:
        if field.inherits("QAbstractButton") or field.inherits("QFrame"):
            form.addRow(field)
        else:
            form.addRow(label(field.accessibleName()), field)


def panel(layout: QLayout, role: str = "panel") -> QFrame:
    made = QFrame()
    made.setProperty("role", role)
    made.setLayout(layout)
    return made


def scrolling(content: QWidget) -> QScrollArea:
    area = QScrollArea()
    area.setWidget(content)
    area.setWidgetResizable(True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    return area


def splitter(orientation: Qt.Orientation, *parts: tuple[QWidget, int, int]) -> QSplitter:
    """Each part with its first size and its share of any more room."""
    made = QSplitter(orientation)
    made.setHandleWidth(1)
    made.setChildrenCollapsible(False)
    for index, (widget, _, stretch) in enumerate(parts):
        made.addWidget(widget)
        made.setStretchFactor(index, stretch)
    made.setSizes([size for _, size, _ in parts])
    return made


def focus_next(panels: Iterable[QWidget]) -> None:
    """Give the focus to the panel after the one that has it, among those that can be seen."""
    shown = [one for one in panels if one.isVisible()]
    if shown:
        following = shown[(next((at for at, one in enumerate(shown) if one.hasFocus()), -1) + 1) % len(shown)]
        following.activateWindow()
        following.setFocus()


def clear(layout: QLayout) -> None:
    while (item := layout.takeAt(0)) is not None:
        if (widget := item.widget()) is not None:
            widget.hide()
            widget.deleteLater()
        elif (inner := item.layout()) is not None:
            clear(inner)


def empty_state(title: str, advice: str, *buttons: QWidget) -> QFrame:
    """What a view shows until it has something: what to do next."""
    words = [label(title, "title"), label(advice, "muted", wrap=True)]
    for one in words:
        one.setAlignment(Qt.AlignmentFlag.AlignCenter)
    return panel(column(STRETCH, *words, row(STRETCH, *buttons, STRETCH), STRETCH, margin=24, spacing=10))


class Notice(QFrame):
    """A strip that says something and offers what to do about it."""

    dismissed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "notice")
        self.words = label(wrap=True)
        self._offers = row()
        close = tool_button(action(self, "Close this notice", self._dismiss, icon="close"))
        self.setLayout(row(self.words, self._offers, close, margin=5, grow=self.words))
        self.words.setIndent(8)
        self.offers: list[QPushButton] = []
        self.hide()

    def _dismiss(self) -> None:
        self.hide()
        self.dismissed.emit()

    def say(self, text: str, offers: Iterable[tuple[str, str, Callable[[], object]]] = ()) -> None:
        """Each offer is a button's text, its tooltip and what it does."""
        self.words.setText(text)
        self.setAccessibleName(text)
        clear(self._offers)
        self.offers = [button(words, run, tip=tip) for words, tip, run in offers]
        for offer in self.offers:
            # A click must not take the keyboard, which would go on to some other button once the strip is gone.
            offer.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            self._offers.addWidget(offer)
        self.show()
