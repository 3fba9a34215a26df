"""Play, step, speed, and a scrubber drawn as demand against staff on duty."""

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt, Slot
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPixmap, QPolygonF
from PySide6.QtWidgets import QFrame, QWidget

from ui.common import theme
from ui.common import widgets as w
from ui.common.playback import SPEEDS
from ui.common.session import Session
from ui.map import symbols

_SMOOTHING_MINUTES = 10


class Scrubber(QWidget):
    """The whole day's need and staff, with a cursor that moves the clock."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._playback = session, session.playback
        self._still: tuple[tuple[object, ...], QPixmap] | None = None
        self.setFixedHeight(30)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        w.named(self, "Time of day", "Drag to move the clock. Filled: workers needed. Line: workers on duty.")
        session.playback.moved.connect(self.update)
        session.document.shown.connect(self.update)

    def _x(self, time: float) -> float:
        return (time - self._playback.first) / max(self._playback.last - self._playback.first, 1) * self.width()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        playback = self._playback
        playback.seek(playback.first + event.position().x() / self.width() * (playback.last - playback.first))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        colours = theme.current()
        key = (id(self._session.document.scene.timeline.need), self._session.document.scene.work, self.size(), colours)
        if self._still is None or self._still[0] != key:
            self._still = (key, self._paint_need())
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._still[1])
            scene = self._session.document.scene
            if (now := scene.verdict.plan.past) is not None:
                painter.fillRect(QRectF(0, 0, self._x(now), self.height()), theme.colour(colours.corridor, 0.38))
                painter.setPen(symbols.pen(colours.accent, 3))
                painter.drawLine(QLineF(self._x(now), 0, self._x(now), self.height()))
            painter.setPen(symbols.pen(colours.bad, 4 if self.hasFocus() else 2))
            painter.drawLine(QLineF(self._x(self._playback.time), 0, self._x(self._playback.time), self.height()))

    def _paint_need(self) -> QPixmap:
        scene, colours, baseline = self._session.document.scene, theme.current(), self.height() - 11
        need = scene.timeline.need
        needed, on_duty = (
            need.total(one).reshape(-1, _SMOOTHING_MINUTES).mean(axis=1) for one in (need.needed, need.on_duty)
        )
        most = max(needed.max(), on_duty.max(), 1)
        needed_line, duty_line = (
            [
                QPointF(self._x(need.first + (n + 0.5) * _SMOOTHING_MINUTES), baseline - value / most * (baseline - 2))
                for n, value in enumerate(one)
            ]
            for one in (needed, on_duty)
        )
        still = QPixmap(self.size() * self.devicePixelRatioF())
        still.setDevicePixelRatio(self.devicePixelRatioF())
        still.fill(QColor(colours.panel))
        with QPainter(still) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(theme.colour(colours.move, 0.45))
            painter.drawPolygon(QPolygonF([QPointF(0, baseline), *needed_line, QPointF(self.width(), baseline)]))
            painter.setPen(symbols.pen(colours.text, 1.1))
            painter.drawPolyline(QPolygonF(duty_line))
            painter.setFont(self.font())
            symbols.use_small_font(painter, 0.72)
            painter.setPen(QColor(colours.muted))
            hours = max(round((need.last - need.first) / max(self.width(), 1) * 70 / 60 + 0.5), 1)
            for time in range(need.first + 60, need.last - 59, 60 * hours):
                painter.drawText(
                    QRectF(self._x(time) - 25, baseline, 50, 11),
                    Qt.AlignmentFlag.AlignCenter,
                    scene.work.clock.hhmm(time),
                )
        return still


class Transport(QFrame):
    """The playback bar. Its keys work within `scope`, and the arrows only on the map and the scrubber."""

    def __init__(self, session: Session, scope: QWidget, live_map: QWidget) -> None:
        super().__init__()
        self._session, playback = session, session.playback
        self.play = w.action(
            scope, "Play or pause", lambda: playback.set_playing(not playback.playing), "Space", "play"
        )
        self.steps = [
            w.action(live_map, "Back a minute", lambda: playback.step(-1), "Left", "step-back"),
            w.action(live_map, "On a minute", lambda: playback.step(1), "Right", "step-on"),
            w.action(live_map, "Back 15 minutes", lambda: playback.step(-15), "Shift+Left"),
            w.action(live_map, "On 15 minutes", lambda: playback.step(15), "Shift+Right"),
            w.action(scope, "Slower", lambda: self._shift_speed(-1), "["),
            w.action(scope, "Faster", lambda: self._shift_speed(1), "]"),
        ]
        self.speed = w.combo("Playback speed", [(f"{speed}×", speed) for speed in SPEEDS])
        self.scrubber, self.clock, self._staff = Scrubber(session), w.label(role="title"), w.label(role="small")
        self.scrubber.addActions(self.steps[:4])
        self.clock.setFixedWidth(int(self.fontMetrics().horizontalAdvance("00:00") * 1.6))
        self._staff.setFixedSize(self.fontMetrics().horizontalAdvance("00 on duty") + 4, 30)
        buttons = w.row(*map(w.tool_button, (self.steps[0], self.play, self.steps[1])), spacing=0)
        self._row = w.row(buttons, self.clock, self.speed, self.scrubber, self._staff, grow=self.scrubber)
        self._row.setContentsMargins(4, 1, 6, 1)
        self.setProperty("role", "foot")
        self.setLayout(self._row)
        self.speed.activated.connect(lambda _: playback.set_speed(self.speed.currentData()))
        playback.state_changed.connect(self._show_state)
        playback.moved.connect(self._show_time)
        self._show_state()

    def add(self, *controls: QWidget) -> None:
        """Put more controls at the end of the bar."""
        for one in controls:
            self._row.addWidget(one)

    def _shift_speed(self, way: int) -> None:
        self._session.playback.set_speed(SPEEDS[min(max(self.speed.currentIndex() + way, 0), len(SPEEDS) - 1)])

    @Slot()
    def _show_state(self) -> None:
        w.set_icon(self.play, "pause" if self._session.playback.playing else "play")
        self.speed.setCurrentIndex(SPEEDS.index(self._session.playback.speed))

    @Slot()
    def _show_time(self) -> None:
        scene, time = self._session.document.scene, int(self._session.playback.time)
        need = scene.timeline.need
        minute = min(max(time - need.first, 0), need.last - need.first - 1)
        needed, on_duty = (sum(area[minute] for area in one.values()) for one in (need.needed, need.on_duty))
        self.clock.setText(scene.work.clock.hhmm(time))
        self._staff.setText(f"{on_duty:.0f} on duty\n{needed:.0f} needed")
