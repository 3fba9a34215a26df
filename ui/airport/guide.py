"""After an import or a trace, asks about one thing at a time until the airport works."""

from functools import partial

from PySide6.QtCore import QObject, Slot

from planner.airport.drawing.checks import Flaw
from planner.model.airport import PlaceKind
from planner.model.wording import some_of
from ui.airport.remedies import Offer, Remedies
from ui.common.session import Session
from ui.common.widgets import Notice

_QUESTIONS: dict[PlaceKind, str] = {
    "gate": "Where are the gates? Type their names, then drag along a pier.",
    "entrance": "Where are departing passengers met? Click there on the map to add the entrance.",
    "exit": "Where are arriving passengers taken? Click there on the map to add the exit.",
    "lounge": "Where can passengers wait without an escort? Click there on the map to add the lounge.",
}


class Guide(QObject):
    """It speaks through the notice over the map, and ends when that is closed."""

    def __init__(self, session: Session, remedies: Remedies, notice: Notice) -> None:
        super().__init__(notice)
        self._session, self._document, self._remedies, self._notice = session, session.document, remedies, notice
        self._is_on = False
        self._skipped: set[str] = set()
        # The kind of place whose tool the guide has taken up.
        self._asking: PlaceKind | None = None
        self._document.shown.connect(self._next)
        self._document.opened.connect(self._stop)
        notice.dismissed.connect(self._stop)

    def start(self) -> None:
        self._is_on, self._skipped, self._asking = True, set(), None
        self._next()

    def forget_tool(self) -> None:
        """Another step has taken up a tool of its own, so the next question must take up its tool again."""
        self._asking = None

    @Slot()
    def _stop(self) -> None:
        self._is_on = False

    def _skip(self, topic: str) -> None:
        self._skipped.add(topic)
        self._notice.hide()
        self._next()

    @Slot()
    def _next(self) -> None:
        if not self._is_on or not self._document.settled or not self._notice.isHidden():
            return
        topic, flaw = self._first_open()
        kind = next((kind for kind in _QUESTIONS if kind == topic), None)
        if kind != self._asking:
            self._asking = kind
            self._remedies.ask_for(kind)
        if flaw:
            self._ask(flaw, topic, _QUESTIONS[kind] if kind else flaw.sentence)
        else:
            self._finish()

    def _first_open(self) -> tuple[str, Flaw | None]:
        """A topic is a kind of flaw, or of missing place."""
        topics = ((topic, flaw) for flaw in self._document.own_scene.flaws for topic in flaw.missing or (flaw.kind,))
        return next((pair for pair in topics if pair[0] not in self._skipped), ("", None))

    def _finish(self) -> None:
        self._stop()
        if self._document.day.airport.places and all(flaw.is_advice for flaw in self._document.own_scene.flaws):
            names = [one.name for one in self._remedies.guessed if one in self._document.day.airport.places]
            guesses = f" Guessed: {some_of(names)}. Drag each to where it really is." if names else ""
            self._notice.say(f"The airport is ready.{guesses}", self._next_steps())

    def _ask(self, flaw: Flaw, topic: str, words: str) -> None:
        later = ("Later", "It stays in the list of problems", partial(self._skip, topic))
        self._notice.say(words, [*self._remedies.offers(flaw), later])

    def _next_steps(self) -> list[Offer]:
        session = self._session
        if self._document.day.passengers:
            return [("Plan the day", "", session.plan)]
        return [
            ("Load lists", "Your flights, passengers and shifts", partial(session.wanted.emit, "Lists")),
            ("Generate a day…", "Try it with made-up flights, passengers and shifts", session.generating_wanted.emit),
        ]
