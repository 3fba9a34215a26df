"""The drawing's problems, each with a way to see it and to mend it."""

from functools import partial

from PySide6.QtCore import Qt, Slot
from PySide6.QtWidgets import QFrame, QPushButton

from planner.airport.drawing.checks import Flaw
from planner.model.wording import count
from ui.airport.remedies import Offer, Remedies
from ui.airport.state import EditorState
from ui.common import widgets as w

_SOUND = "A wheelchair can go to and from every gate and stand, from each entrance and exit."
_BUTTONS_IN_A_ROW = 2


class ProblemList(QFrame):
    """`buttons` has each flaw's buttons by their text."""

    def __init__(self, state: EditorState, remedies: Remedies) -> None:
        super().__init__()
        self._state, self._remedies = state, remedies
        self._listed: list[Flaw] | None = None
        self.title, self._note = w.label(role="heading"), w.label(role="muted", wrap=True)
        self._cards = w.column(spacing=12)
        self.buttons: list[dict[str, QPushButton]] = []
        self.setAccessibleName("Problems in the drawing")
        self.setProperty("role", "panel")
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        content = w.panel(w.column(self.title, self._note, self._cards, w.STRETCH, margin=10))
        self.setLayout(w.column(w.scrolling(content)))
        state.document.shown.connect(self._follow)
        self._follow()

    @Slot()
    def _follow(self) -> None:
        flaws = self._state.document.own_scene.flaws
        if flaws is self._listed:
            return
        self._listed, problems = flaws, sum(not flaw.is_advice for flaw in flaws)
        is_sound = not problems and self._state.editable and bool(self._state.drawing.corridors)
        self.title.setText(count(problems, "problem") if problems else "No problems" if is_sound else "")
        self._note.setText(_SOUND)
        self._note.setVisible(is_sound)
        w.clear(self._cards)
        self.buttons = [self._add_card(flaw) for flaw in flaws]

    def _add_card(self, flaw: Flaw) -> dict[str, QPushButton]:
        offers: list[Offer] = self._remedies.offers(flaw)
        if flaw.missing:
            kind = flaw.missing[0]
            offers.insert(0, (f"Add the {kind}{'s' * (kind == 'gate')}", "", partial(self._remedies.ask_for, kind)))
        buttons = [w.button(text, run, tip=tip) for text, tip, run in offers]
        rows = (
            w.row(*buttons[at : at + _BUTTONS_IN_A_ROW], w.STRETCH) for at in range(0, len(buttons), _BUTTONS_IN_A_ROW)
        )
        sentence = w.label(flaw.sentence, wrap=True)
        tip = "Look at it on the map" if len(flaw.marks) == 1 else "Look at each in turn on the map"
        show = [w.button("Show", partial(self._remedies.show, flaw), "link", tip)] if flaw.marks else []
        self._cards.addLayout(w.column(w.row(sentence, *show, grow=sentence), *rows, spacing=4))
        return {button.accessibleName(): button for button in (*buttons, *show)}
