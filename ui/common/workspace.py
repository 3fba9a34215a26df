"""What the window needs of a workspace."""

from PySide6.QtWidgets import QMenu, QWidget

from ui.common.session import Session


class Workspace(QWidget):
    """One of the window's main tabs, with a menu of its own."""

    title: str
    icon: str
    purpose: str
    menu: QMenu
    # Whether it shows what the session says, and so needs no status bar.
    has_status_line = False

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session, self.document = session, session.document
        self.setAccessibleName(f"{self.title} workspace")

    def panels(self) -> list[QWidget]:
        """The main views, in the order in which F6 visits them."""
        return [self]
