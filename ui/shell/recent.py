"""The projects and days that were opened lately."""

from pathlib import Path

from PySide6.QtCore import QObject, Signal, Slot

from planner.storage.paths import is_gone
from ui.common.background import Background
from ui.common.settings import settings

_MOST = 8


def _stored() -> list[Path]:
    return [Path(line) for line in str(settings().value("recent", "")).splitlines()]


class Recent(QObject):
    """They are looked for in the background, as a share may refuse, or take a minute to answer.

    One that is not found is hidden but not forgotten: its share may be back tomorrow.
    """

    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._gone: set[Path] = set()
        self._looker = Background(self)
        self._looker.finished.connect(self._hide)
        if stored := _stored():
            self._looker.start(lambda _: set(filter(is_gone, stored)))

    def paths(self) -> list[Path]:
        """The latest first."""
        return [path for path in _stored() if path not in self._gone]

    def add(self, path: Path) -> None:
        self._gone.discard(path)
        paths = list(dict.fromkeys([path, *_stored()]))[:_MOST]
        settings().setValue("recent", "\n".join(map(str, paths)))
        self.changed.emit()

    @Slot(object)
    def _hide(self, gone: set[Path]) -> None:
        self._gone = gone
        if gone:
            self.changed.emit()
