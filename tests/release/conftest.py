"""These tests hold every later version to release 0.1.0 (format version 1). They use its public doors only."""

import pytest

from release.support import isolated

collect_ignore_glob = ["record_*.py"]  # they run against the release alone


@pytest.fixture(autouse=True)
def folder(tmp_path):
    with isolated(tmp_path):
        yield tmp_path
