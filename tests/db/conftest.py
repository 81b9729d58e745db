import pytest

from postgres import location, postgres_url  # noqa: F401
from threadgauge_db.log import Log


@pytest.fixture
def log(location):  # noqa: F811
    with Log.open(location, create=True) as opened:
        yield opened


@pytest.fixture
def path(tmp_path):
    return tmp_path / "log.db"
