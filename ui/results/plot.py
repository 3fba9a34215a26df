"""A pyqtgraph chart in the window's theme. Import it late: pyqtgraph takes a while to load."""

import html
from collections.abc import Sequence
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtWidgets import QSizePolicy

from ui.common import theme
from ui.common.theme import Theme

pg.setConfigOption("antialias", True)
_SYMBOLS = ("o", "s", "t1", "d", "t", "x")


class Plot(pg.PlotWidget):  # type: ignore[misc]
    """A chart that does not pan or zoom. `series` picks a colour, and a `name` goes in the legend."""

    def __init__(self, name: str) -> None:
        super().__init__(enableMenu=False)
        self.colours = theme.current()
        self.setAccessibleName(name)
        self.setMinimumHeight(130)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setAntialiasing(True)
        self.setMouseEnabled(False, False)
        self.hideButtons()
        # An axis draws the grid, which would run across the bars like seams.
        for side in ("left", "bottom"):
            self.getAxis(side).setZValue(self.getViewBox().zValue() - 1)
        self._legend = self.addLegend(offset=(-4, 2), labelTextSize="8pt", verSpacing=-6)

    def begin(self, title: str, across: str, colours: Theme | None = None) -> None:
        """Clear the chart, and give it a title, a name for its x axis, and colours."""
        self.colours = colours or theme.current()
        self.clear()
        self.setBackground(self.colours.panel)
        self._legend.setLabelTextColor(self.colours.text)
        self._legend.setBrush(theme.colour(self.colours.panel, 0.8))
        for side in ("left", "bottom"):
            self.getAxis(side).setPen(self.colours.border)
            self.getAxis(side).setTextPen(self.colours.muted)
            self.getAxis(side).setTicks(None)
            self.getAxis(side).enableAutoSIPrefix(False)
        self.setTitle(html.escape(title), color=self.colours.text, size="9pt")
        # With any range, pyqtgraph shows 0.5 as 500 even when prefixes are off.
        self.setLabel("bottom", html.escape(across), siPrefixEnableRanges=(), color=self.colours.muted)
        self.getAxis("bottom").showLabel(bool(across))
        self.getAxis("left").setWidth(None)
        self.showGrid(x=False, y=True, alpha=0.35)
        self.enableAutoRange()

    def bars(
        self, xs: Sequence[float], heights: Sequence[float], width: float, series: int = 0, name: str = ""
    ) -> None:
        """Add bars that are centred on `xs`."""
        brush = theme.tint(self.colours.series(series), self.colours.panel, 0.85)
        self.addItem(
            pg.BarGraphItem(
                x=xs, height=heights, width=width, brush=brush, pen=pg.mkPen(None), name=html.escape(name) or None
            )
        )

    def line(
        self, xs: Sequence[float], ys: Sequence[float], series: int = 0, name: str = "", *, dots: bool = True
    ) -> None:
        """Add a line, with the series' own symbol at each point if `dots`."""
        ink = self.colours.series(series)
        marks: dict[str, Any] = {"symbol": _SYMBOLS[series % 6], "symbolSize": 7, "symbolBrush": ink, "symbolPen": None}
        self.plot(
            list(xs), list(ys), pen=pg.mkPen(ink, width=2), name=html.escape(name) or None, **marks if dots else {}
        )

    def band(self, xs: Sequence[float], lows: Sequence[float], highs: Sequence[float], series: int = 0) -> None:
        """Shade between two lines."""
        edges = [pg.PlotCurveItem(list(xs), list(ys)) for ys in (lows, highs)]
        self.addItem(pg.FillBetweenItem(*edges, brush=theme.colour(self.colours.series(series), 0.2)))

    def whiskers(self, xs: Sequence[float], lows: Sequence[float], highs: Sequence[float]) -> None:
        """Add a vertical line for each interval that is not empty."""
        for x, low, high in zip(xs, lows, highs, strict=True):
            if low != high:
                self.plot([x, x], [low, high], pen=pg.mkPen(self.colours.text, width=1.5))

    def mark(self, x: float, words: str, height: float = 0.9) -> None:
        """Add a dashed vertical line, with words at a share of its height."""
        options = {"color": self.colours.text, "position": height, "fill": theme.colour(self.colours.panel, 0.5)}
        dashes = pg.mkPen(self.colours.muted, style=Qt.PenStyle.DashLine)
        # The label is a format string to pyqtgraph.
        self.addItem(pg.InfiniteLine(x, pen=dashes, label=words.replace("{", "(").replace("}", ")"), labelOpts=options))

    def level(self, y: float, words: str) -> None:
        """Add a dashed level line, with words at its left end."""
        options = {"color": self.colours.muted, "position": 0.0, "anchors": [(0, 0), (0, 0)]}
        dashes = pg.mkPen(self.colours.muted, style=Qt.PenStyle.DashLine)
        self.addItem(pg.InfiniteLine(y, angle=0, pen=dashes, label=words, labelOpts=options))

    def point(self, x: float, y: float, series: int, name: str) -> None:
        """Add one large symbol, named in the legend."""
        look = {"symbol": _SYMBOLS[series % 6], "symbolSize": 13, "symbolBrush": self.colours.series(series)}
        self.plot([x], [y], pen=None, symbolPen=self.colours.text, name=html.escape(name), **look)

    def sideways_bars(
        self, names: Sequence[str], lengths: Sequence[float], lows: Sequence[float], highs: Sequence[float]
    ) -> None:
        """Add a bar for each name, from the top down, with its interval. The first has a colour of its own."""
        ys = [-number for number in range(len(names))]
        brushes = [
            theme.tint(self.colours.series(0) if y else self.colours.muted, self.colours.panel, 0.85) for y in ys
        ]
        self.addItem(pg.BarGraphItem(x0=0, y=ys, width=lengths, height=0.6, brushes=brushes, pen=pg.mkPen(None)))
        for y, low, high in zip(ys, lows, highs, strict=True):
            if low != high:
                self.plot([low, high], [y, y], pen=pg.mkPen(self.colours.text, width=1.5))
        self.ticks(list(zip(ys, names, strict=True)), "left")
        self.getAxis("left").setWidth(max(map(self.fontMetrics().horizontalAdvance, names)) + 12)
        self.showGrid(x=True, y=False)
        self.setXRange(0, max(*highs, 0) or 1)

    def ticks(self, labels: Sequence[tuple[float, str]], side: str = "bottom") -> None:
        """Put labels at these positions on an axis, in place of numbers."""
        self.getAxis(side).setTicks([list(labels)])

    def picture(self, width: int, height: int) -> QImage:
        """The chart as an image for print, with three times as many pixels each way."""
        self.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        self.resize(width, height)
        for item in self.listDataItems():
            if isinstance(item, pg.PlotDataItem) and item.opts["pen"] is not None:
                # A line's width is in the image's own pixels.
                pen = pg.mkPen(item.opts["pen"])
                pen.setWidthF(2 * pen.widthF())
                item.setPen(pen)
        self.show()
        image = QImage(3 * width, 3 * height, QImage.Format.Format_RGB32)
        # Legends and symbols do not grow with the painter's scale, but they do with this.
        image.setDevicePixelRatio(3)
        with QPainter(image) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self.render(painter, QRectF(0, 0, width, height))
        image.setDevicePixelRatio(1)
        self.hide()
        return image
