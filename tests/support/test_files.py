import errno
import os
import shutil

import pytest

from loessf.support.files import atomic_write


def test_a_failed_write_keeps_the_old_file(tmp_path):
    (tmp_path / "tree").write_text("old")
    with pytest.raises(KeyboardInterrupt), atomic_write(tmp_path / "tree") as file:
        file.write(b"new")
        raise KeyboardInterrupt
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


OLD, LONGER = b"the old contents", b"new contents that take more room"


@pytest.fixture
def held(tmp_path, monkeypatch):
    """A file that cannot be replaced, as on Windows while it is open."""

    def refuse(*_):
        raise PermissionError(errno.EACCES, "the file is open")

    monkeypatch.setattr(os, "replace", refuse)
    (tmp_path / "fit").write_bytes(OLD)
    return tmp_path / "fit"


def fail_once(monkeypatch, error, place):
    """At the first copy that reaches this byte."""
    copy = shutil.copyfileobj

    def failing(source, file):
        if file.tell() > place:
            return copy(source, file)
        monkeypatch.setattr(shutil, "copyfileobj", copy)
        file.write(source.read(place - file.tell()))
        raise error

    monkeypatch.setattr(shutil, "copyfileobj", failing)


def contents_beside(path):
    return [each.read_bytes() for each in path.parent.iterdir()]


@pytest.mark.parametrize("new", [b"", b"short", OLD.upper(), LONGER])
def test_an_open_file_is_overwritten(held, new):
    with atomic_write(held) as file:
        file.write(new)
    assert contents_beside(held) == [new]


def test_a_full_disk_leaves_an_open_file_as_it_was(held, monkeypatch):
    fail_once(monkeypatch, OSError(errno.ENOSPC, "No space left"), len(OLD) + 2)
    with pytest.raises(OSError, match="No space"), atomic_write(held) as file:
        file.write(LONGER)
    assert contents_beside(held) == [OLD]


@pytest.mark.parametrize("new", [b"short", LONGER])
def test_an_interrupt_leaves_an_open_file_whole(held, monkeypatch, new):
    fail_once(monkeypatch, KeyboardInterrupt, 2)
    with pytest.raises(KeyboardInterrupt), atomic_write(held) as file:
        file.write(new)
    assert contents_beside(held) == [new]


def test_the_new_contents_are_kept_if_an_open_file_is_left_damaged(held, monkeypatch):
    fail_once(monkeypatch, OSError(errno.EIO, "I/O error"), 2)
    with pytest.raises(OSError, match="kept in") as caught, atomic_write(held) as file:
        file.write(LONGER)
    (kept,) = held.parent.glob(".fit.*")
    assert kept.read_bytes() == LONGER and kept.name in caught.value.strerror
