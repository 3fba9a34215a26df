import pytest

from planner.importers.day_folder import open_day
from planner.storage.problems import describe
from tests.days import day_folder


@pytest.fixture
def load(tmp_path_factory):
    def load(rules="", options=None, **files):
        opened = open_day(day_folder(tmp_path_factory.mktemp("day"), rules, **files), options)
        return opened.project.day, describe(opened.warnings)

    return load


@pytest.fixture
def read(tmp_path_factory):
    """Opens the small day of `tests.files.sheets` with some of its files replaced."""
    from tests.files.sheets import read_day

    return lambda **given: read_day(tmp_path_factory.mktemp("day"), **given)
