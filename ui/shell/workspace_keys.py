"""Keeps each key to its own place. The menu bar of macOS fires any enabled item, wherever the focus is."""

from collections.abc import Collection, Sequence

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QAction, QActionGroup, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QMenu, QWidget

from ui.common.widgets import action, actions_in
from ui.common.workspace import Workspace


class WorkspaceKeys(QObject):
    """Looks after the actions in the workspaces' menus, but for those that work from `anywhere`."""

    def __init__(self, window: QWidget, workspaces: Sequence[Workspace], anywhere: Collection[QAction]) -> None:
        super().__init__(window)
        self._actions = {one: [each for each in actions_in(one.menu) if each not in anywhere] for one in workspaces}
        self._shown: Workspace | None = None
        # A disabled group overrules its actions, and leaves them their own state to come back to.
        for actions in self._actions.values():
            group = QActionGroup(self)
            group.setExclusionPolicy(QActionGroup.ExclusionPolicy.None_)
            for one in actions:
                if one.actionGroup() is None:
                    group.addAction(one)
        self._ways_in = {one: _way_in(one) for one in workspaces}
        window.installEventFilter(self)
        self.show(None)

    def show(self, shown: Workspace | None) -> None:
        """Enable the actions of this workspace alone."""
        self._shown = shown
        for workspace, actions in self._actions.items():
            for group in {one.actionGroup() for one in actions}:
                group.setEnabled(workspace is shown)
            self._ways_in[workspace].setVisible(workspace is not shown)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """A key that belongs to another panel of the same workspace stays a plain key for the one with the focus."""
        if event.type() != QEvent.Type.ShortcutOverride or not isinstance(event, QKeyEvent) or self._shown is None:
            return False
        modifiers = event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier  # macOS counts the arrows as keypad keys
        keys = QKeySequence(modifiers.value | event.key())
        owners = [one for one in self._actions[self._shown] if keys in one.shortcuts()]
        if owners and not any(map(_has_focus, owners)):
            event.accept()
            return True
        return False


def _way_in(workspace: Workspace) -> QAction:
    """The first item of a menu whose others are grey."""
    menu, title = workspace.menu, workspace.title
    made = action(menu, f"Go to {title}", lambda: workspace.session.wanted.emit(title), tip=workspace.purpose)
    menu.insertAction(menu.insertSeparator(menu.actions()[0]), made)
    return made


def _has_focus(item: QAction) -> bool:
    focus = QApplication.focusWidget()
    scopes = (one for one in item.associatedObjects() if isinstance(one, QWidget) and not isinstance(one, QMenu))
    return focus is not None and any(scope.isAncestorOf(focus) for scope in scopes)
