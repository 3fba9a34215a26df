"""Wires the Staffing workspace together."""

from ui.common import widgets as w
from ui.common.session import Session
from ui.common.workspace import Workspace


class StaffingWorkspace(Workspace):
    title, icon, purpose = "Staffing", "account-group-outline", "Learn how many people you need, when, and the cost"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.menu = w.menu_of(self, "&Staffing", [])
