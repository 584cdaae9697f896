"""One open file: its state, its findings and its history."""

from collections import deque
from itertools import count

from converter.geography.terrain.options import TerrainOptions
from converter.jobs.editing.pages import Page, State
from converter.jobs.editing.review import Review
from converter.model.errors import EnoticeError

_STEPS_KEPT = 500


class Workspace:
    def __init__(self, name: str, opened: State, terrain: TerrainOptions | None = None) -> None:
        self.name, self.terrain = name, terrain
        self.opened = self.saved = opened
        self.new_ids = count(len(opened.pages))
        self.past: deque[State] = deque(maxlen=_STEPS_KEPT)
        self.future: list[State] = []
        self._last_gesture = ""
        self._review = Review(name, terrain)
        self._enter(opened)

    def page(self, number: int) -> Page:
        if number not in self.pages:
            raise EnoticeError("that notice is no longer there")
        return self.pages[number]

    def advance(self, state: State, gesture: str = "") -> None:
        """The edits of one gesture, such as typing in a field, are undone together."""
        if state == self.state:
            return
        before = self.state
        self._enter(state)
        if not gesture or gesture != self._last_gesture:
            self.past.append(before)
        self._last_gesture, self.future = gesture, []

    def undo(self) -> None:
        if self.past:
            self.future.append(self.state)
            self._enter(self.past.pop())
        self._last_gesture = ""

    def redo(self) -> None:
        if self.future:
            self.past.append(self.state)
            self._enter(self.future.pop())

    def _enter(self, state: State) -> None:
        self.findings = self._review.findings(state)
        self.state, self.pages = state, {page.id: page for page in state.pages}
