"""What the window remembers between starts."""

from PySide6.QtCore import QSettings

from planner.storage.folders import settings_folder


def settings() -> QSettings:
    """The store of settings, which is a file in the user's settings folder."""
    return QSettings(str(settings_folder() / "window.ini"), QSettings.Format.IniFormat)
