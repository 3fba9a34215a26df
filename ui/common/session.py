"""What the workspaces share. They read it and listen to it, and never call each other."""

from PySide6.QtCore import QObject, Signal, Slot

from planner.playback.timeline import Timeline
from planner.studies.findings import Finding
from planner.studies.stress.runs import StressTest
from ui.common.document import Document
from ui.common.planning import Planning
from ui.common.playback import Playback
from ui.common.selection import Selection

_RUSH_SHARE = 0.6


class Session(QObject):
    """The document, the selection, the clock and the planner of one window."""

    # Words for the status bar; the name of a workspace to go to; the theme is another.
    said = Signal(str)
    wanted = Signal(str)
    restyled = Signal()
    # A right-click menu is about to open on a `Subject`, and may be added to; lists have been loaded from files.
    menu_opening = Signal(object, object)
    lists_loaded = Signal()
    # A workspace offers to generate a day, and the planner has asked for it.
    generating_wanted = Signal()
    # The stress test has another outcome, or none.
    stress_tested = Signal()
    # The planner wants to rehearse the run of this `RunSetup`, or with None the usual one; the window is closing.
    rehearsal_wanted = Signal(object)
    closing = Signal()

    def __init__(self, parent: QObject, kind: type[Document] = Document) -> None:
        super().__init__(parent)
        self.document = kind(self)
        self.selection = Selection(self)
        self.playback = Playback(self)
        self.planning = Planning(self.document)
        # What the studies have found about the present day.
        self.findings: list[Finding] = []
        self.stress_test: StressTest | None = None
        # Whether what is exported or copied leaves out passengers' names.
        self.hides_names = False
        self.planning.said.connect(self.said)
        self.document.went_back.connect(self.said)
        self.document.shown.connect(self._follow_scene)
        self.document.opened.connect(self._start_afresh)

    def plan(self, *, afresh: bool = False) -> None:
        """Go to the Day workspace and start planning, if there is an airport."""
        self.wanted.emit("Day")
        if self.document.day.airport.places:
            self.planning.start(afresh=afresh)
        else:
            self.said.emit("There is no airport to plan on yet")

    @Slot()
    def _follow_scene(self) -> None:
        timeline = self.document.scene.timeline
        elsewhere = not timeline.need.first < self.playback.time < timeline.need.last
        self.playback.set_span(timeline.need.first, timeline.need.last)
        if elsewhere:
            self.playback.seek(self.document.project.now or _first_rush(timeline))

    @Slot()
    def _start_afresh(self) -> None:
        self.selection.select()
        self.playback.set_playing(False)
        self.playback.seek(self.document.project.now or _first_rush(self.document.scene.timeline))


def _first_rush(timeline: Timeline) -> int:
    """The first minute at which the need nears its peak: a day opens where there is something to see."""
    needed = timeline.need.total(timeline.need.needed)
    return timeline.need.first + int((needed >= _RUSH_SHARE * needed.max()).argmax())
