import pytest

from loessf.support.files import atomic_write


def test_a_failed_write_keeps_the_old_file(tmp_path):
    (tmp_path / "tree").write_text("old")
    with pytest.raises(KeyboardInterrupt), atomic_write(tmp_path / "tree") as file:
        file.write(b"new")
        raise KeyboardInterrupt
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
