import gc

import pytest
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication

from tests.ui.user import User
from ui.application import start_application
from ui.common import dialogs
from ui.common.background import wait_for_all


@pytest.fixture
def user(qtbot, monkeypatch):
    """A window and someone to use it. File choosers and questions take their answers from the user's lists."""
    # As in the product, the collector must not run on a worker thread.
    gc.disable()
    start_application()
    made = User(qtbot)
    for name in ("ask_file", "ask_folder", "ask_save"):
        monkeypatch.setattr(dialogs, name, lambda *_: made.paths.pop(0) if made.paths else None)
    monkeypatch.setattr(dialogs, "ask_files", lambda *_: [made.paths.pop(0)] if made.paths else [])
    monkeypatch.setattr(dialogs, "ask", made.answer)
    yield made
    made.close_all()
    assert wait_for_all(30), "a thread outlived its window"
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.enable()
    gc.collect()
    gc.freeze()  # what has been loaded for good need not be looked through after every test
