from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def sent(tmp_path, monkeypatch, rng):
    """The tests run in an empty folder, but for a file named `sent`."""
    monkeypatch.chdir(tmp_path)
    Path("sent").write_bytes(data := rng.bytes(2500))
    return data
