"""The day's log: who has still to be told what, the orders, the facts, and every event so far."""

from collections.abc import Iterable, Iterator, Sequence

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRect, QSize, Qt, Signal, Slot
from PySide6.QtGui import QColor, QFontMetrics
from PySide6.QtWidgets import QApplication, QFrame, QListWidgetItem, QStyledItemDelegate, QStyleOptionViewItem

from planner.dispatch.events import take_back
from planner.dispatch.messages import order_lines
from planner.model.facts import DESK, Fact, TakenBack, standing
from planner.model.log import Log, still_to_tell, with_told
from planner.model.nameless import aliases, log_without_names, name_hider
from planner.model.names import natural_order
from ui.common import dialogs, theme
from ui.common import widgets as w
from ui.common.session import Session
from ui.day.replan_dialog import message_line

_TICK_PIXELS = 40
_ADDRESS = Qt.ItemDataRole.UserRole
_TO_TELL, _ORDERS, _FACTS, _EVENTS = "Still to tell", "Orders", "Facts", "Every event"
_NOTHING = {_ORDERS: "Nobody has an order now.", _FACTS: "Nothing has been recorded yet."}
_EMPTY = "Set now, at the foot of the window. From then on, each event is kept here with who must be told what."


class _Roomy(QStyledItemDelegate):
    """Qt wraps an item's text as if it had no tick beside it, and then cuts off the last line."""

    def sizeHint(self, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex) -> QSize:
        room = QRect(0, 0, max(option.widget.viewport().width() - _TICK_PIXELS, 1), 0)  # type: ignore[attr-defined]
        metrics = QFontMetrics(index.data(Qt.ItemDataRole.FontRole) or option.font)
        return QSize(room.width(), metrics.boundingRect(room, Qt.TextFlag.TextWordWrap, index.data()).height() + 10)


class LogPanel(QFrame):
    """Messages with a tick for "told", each worker's orders, and the facts. A double click selects a message's job."""

    # A fact that says an earlier one was a mistake.
    taken_back = Signal(object)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._document = session, session.document
        self._shown: tuple[object, ...] = ()
        self.view = w.combo("What the log shows", [(one, one) for one in (_TO_TELL, _ORDERS, _FACTS, _EVENTS)])
        w.narrow(self.view, 6)
        self.list, self._empty = w.sentence_list("Log"), w.label(role="muted", wrap=True)
        self.list.setProperty("role", "ticks")
        self.list.setItemDelegate(_Roomy(self.list))
        self.list.setVerticalScrollMode(self.list.ScrollMode.ScrollPerPixel)
        self.all_told = w.button("All told", self._tell_all, tip="Tick every message that is still to tell")
        self.take_back = w.button("Take back", self._take_back, tip="The selected fact was a mistake")
        self.copy = w.button("Copy", self._copy, tip="Copy what is shown")
        for one in (self.all_told, self.take_back, self.copy):
            one.setProperty("slim", True)
        self.setProperty("role", "panel")
        self.setFocusProxy(self.list)
        self.setLayout(
            w.column(
                w.row(self.view, self.copy, self.all_told, self.take_back, grow=self.view),
                self._empty,
                self.list,
                margin=6,
                grow=self.list,
            )
        )
        self.list.itemChanged.connect(self._ticked)
        self.list.itemDoubleClicked.connect(self._select)
        self.view.currentIndexChanged.connect(self._fill)
        # Queued, as a tick must not empty the list while that is handling the click.
        self._document.changed.connect(self._fill, Qt.ConnectionType.QueuedConnection)
        self._document.shown.connect(self._fill, Qt.ConnectionType.QueuedConnection)
        self.list.currentRowChanged.connect(self._enable)
        session.restyled.connect(self._fill)
        self._fill()

    @Slot()
    def _fill(self) -> None:
        project, view = self._document.project, self.view.currentData()
        log, to_tell = project.log, still_to_tell(project.log, project.plan)
        self.all_told.setEnabled(bool(to_tell))
        self.all_told.setVisible(view in (_TO_TELL, _EVENTS))
        self.take_back.setVisible(view == _FACTS)
        lines = self._orders() if view == _ORDERS else []
        if (shown := (log, project.facts, to_tell, lines, view, project.now is None, theme.current())) == self._shown:
            return
        row, scrolled, self._shown = self.list.currentRow(), self.list.verticalScrollBar().value(), shown
        self.list.blockSignals(True)
        self.list.clear()
        self.list.addItems(lines)
        if view == _EVENTS:
            self._add_events(log)
        elif view == _FACTS:
            self._add_facts(project.facts)
        for address in to_tell if view == _TO_TELL else ():
            self._add_message(log, address, with_cause=True)
        self.list.setCurrentRow(-1 if view == _FACTS else min(row, self.list.count() - 1))
        self.list.blockSignals(False)
        self.list.verticalScrollBar().setValue(scrolled)
        self._empty.setText(_NOTHING.get(view, "Nobody has to be told anything.") if log or project.now else _EMPTY)
        self._empty.setVisible(not self.list.count())
        self._enable()

    def _orders(self) -> list[str]:
        verdict = self._document.own_scene.verdict
        lines = order_lines(verdict) if verdict.plan.past else {}
        return [f"{worker}: {lines[worker]}" for worker in sorted(lines, key=natural_order)]

    def _add_facts(self, facts: Sequence[Fact]) -> None:
        """The latest first. One that has been taken back is struck through."""
        stands = set(map(id, standing(facts)))
        for fact in reversed(facts):
            source = "" if fact.source == DESK else f" (from the {fact.source})"
            item = QListWidgetItem(f"{self._document.day.clock.hhmm(fact.known)}  {fact.words}{source}", self.list)
            if id(fact) not in stands:
                font = item.font()
                font.setStrikeOut(not isinstance(fact, TakenBack))
                item.setFont(font)
                item.setForeground(QColor(theme.current().muted))

    def _selected_fact(self) -> Fact | None:
        """If it still stands."""
        facts, row = self._document.project.facts, self.list.currentRow()
        if self.view.currentData() != _FACTS or not 0 <= row < len(facts) == self.list.count():
            return None
        return next((one for one in standing(facts) if one is facts[-1 - row]), None)

    @Slot()
    def _enable(self) -> None:
        self.take_back.setEnabled(self._document.project.now is not None and self._selected_fact() is not None)

    def _take_back(self) -> None:
        document = self._document
        if (fact := self._selected_fact()) and (plan := document.project.plan):
            try:
                self.taken_back.emit([take_back(document.own_scene.work.updated(document.day), plan, fact)])
            except ValueError as error:
                dialogs.tell(self, "That cannot be taken back", f"{error}.")

    def _add_events(self, log: Log) -> None:
        """The latest event first."""
        for position, entry in reversed(list(enumerate(log))):
            heading = QListWidgetItem(f"{self._document.day.clock.hhmm(entry.time)}  {entry.cause}", self.list)
            font = heading.font()
            font.setBold(True)
            heading.setFont(font)
            for harm in entry.harms:
                QListWidgetItem(f"⚠ {harm}.", self.list).setForeground(QColor(theme.current().warn))
            for number in range(len(entry.messages)):
                self._add_message(log, (position, number), with_cause=False)

    def _add_message(self, log: Log, address: tuple[int, int], *, with_cause: bool) -> None:
        entry = log[address[0]]
        message = entry.messages[address[1]]
        text = message_line(message, self._document.day.clock)
        item = QListWidgetItem(f"{text}\nWhy: {entry.cause}" if with_cause else text, self.list)
        item.setData(_ADDRESS, list(address))
        if message.overtaken:
            item.setText(f"{text} (overtaken by later news)")
            item.setForeground(QColor(theme.current().muted))
        else:
            item.setCheckState(Qt.CheckState.Checked if message.told else Qt.CheckState.Unchecked)
            item.setToolTip("Tick when told")

    @Slot(QListWidgetItem)
    def _ticked(self, item: QListWidgetItem) -> None:
        told = item.checkState() == Qt.CheckState.Checked
        self._document.set_log(with_told(self._document.project.log, [item.data(_ADDRESS)], told))

    def _tell_all(self) -> None:
        project = self._document.project
        self._document.set_log(with_told(project.log, still_to_tell(project.log, project.plan), True))

    def _copy(self) -> None:
        items = map(self.list.item, range(self.list.count()))
        lines = self._lines_without_names(items) if self._session.hides_names else (item.text() for item in items)
        QApplication.clipboard().setText("\n".join(lines))

    def _lines_without_names(self, items: Iterable[QListWidgetItem]) -> Iterator[str]:
        """The messages among some items, each with its cause; or the orders. The words of facts may name anyone."""
        if self.view.currentData() == _ORDERS:
            hidden = name_hider(self._document.day, aliases(self._document.day))
            yield from (hidden(item.text()) for item in items)
            return
        day, log = self._document.day, self._document.project.log
        log = log_without_names(log, day, aliases(day, (one.job for entry in log for one in entry.messages)))
        for position, number in filter(None, (item.data(_ADDRESS) for item in items)):
            yield f"{message_line(log[position].messages[number], day.clock)}\nWhy: {log[position].cause}"

    @Slot(QListWidgetItem)
    def _select(self, item: QListWidgetItem) -> None:
        if address := item.data(_ADDRESS):
            message = self._document.project.log[address[0]].messages[address[1]]
            self._session.selection.select(job=message.job, worker="" if message.job else message.worker)
