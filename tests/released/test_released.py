"""Programs written for a release keep working, and what they stored keeps opening."""

import copyreg
import inspect
import json
import pickle
import pickletools
import threading
from pathlib import Path
from unittest import mock

import numpy as np
import pytest
from released import interface, stored

import loessf
from loessf.support import pickling

pytestmark = pytest.mark.filterwarnings(
    "ignore:the statistics count rows of weight 0", "ignore:unlike this stand-in"
)
RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/names.json"))


def recorded(file):
    return [
        pytest.param(release, key, value, id=f"{release.name}-{key}")
        for release in RELEASES
        for key, value in json.loads((release / file).read_text()).items()
    ]


def assert_takes_the_same_calls(now, then, label):
    by_position = [p for p in then if p[1].startswith("POSITIONAL")]
    assert now[: len(by_position)] == by_position, label
    by_name = {name: default for name, _, default in now}
    any_keyword = any(kind == "VAR_KEYWORD" for _, kind, _ in now)
    for name, kind, default in then:
        assert any_keyword if kind == "VAR_KEYWORD" else by_name.pop(name) == default, (label, name)
    required = [name for name, kind, default in now if default is None and "VAR" not in kind]
    assert not set(required) & set(by_name), label


@pytest.mark.parametrize(("release", "name", "then"), recorded("names.json"))
def test_public_names(release, name, then):
    thing = interface.find(name)
    now = interface.describe(thing)
    assert interface.find(then["defined_as"]) is thing
    if "parameters" in then:
        assert_takes_the_same_calls(now["parameters"], then["parameters"], name)
    assert set(then.get("bases", [])) <= set(now.get("bases", []))
    for member, parameters in then.get("members", {}).items():
        assert member in now["members"]
        if parameters:
            assert_takes_the_same_calls(now["members"][member], parameters, member)


@pytest.mark.parametrize(("release", "command", "then"), recorded("flags.json"))
def test_flags(release, command, then):
    now = interface.flags()[command]
    for flag, old in then.items():
        new = now[flag]
        assert new["default"] == old["default"], flag
        assert new["nargs"] == old["nargs"] or (old["nargs"], new["nargs"]) == (None, "+"), flag
        assert not new["choices"] or set(old["choices"]) <= set(new["choices"]), flag
    assert all(then[flag]["required"] for flag in now if now[flag]["required"])


def assert_agrees(now, then, label):
    if isinstance(then, dict):
        for key in then:
            assert_agrees(now[key], then[key], f"{label}.{key}")
    elif np.asarray(then).dtype.kind == "f":  # the last digits depend on the processor
        size = np.abs(np.nan_to_num(then, posinf=0)).max(initial=0)
        np.testing.assert_allclose(now, then, rtol=0, atol=1e-11 * size, err_msg=label)
    else:
        assert now == then, label


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.InconsistentVersionWarning")
@pytest.mark.parametrize(("release", "file", "then"), recorded("observed.json"))
def test_stored_things_come_back_whole(release, file, then, tmp_path):
    if (release.name, file) == ("366f10c", "ManyFits-pandas.pickle"):
        pytest.importorskip("pandas", "3", reason="it holds an index that pandas 3 pickled")
    thing = stored.reopen(release / file)
    assert_agrees(stored.observe(thing), then, file)
    stored.store(thing, tmp_path / file)
    assert_agrees(stored.observe(stored.reopen(tmp_path / file)), then, f"{file}, stored again")


def test_the_recorder_pickles_every_public_class():
    classes = [name for name in loessf.__all__ if inspect.isclass(getattr(loessf, name))]
    assert {f"{name}.pickle" for name in classes} <= stored.samples().keys()


def test_new_pickles_name_one_function_of_ours():
    for file, thing in stored.samples().items():
        with mock.patch.dict(copyreg.dispatch_table):
            for kind in (loessf.LoessError, loessf.SequenceError, loessf.LoessWarning):
                copyreg.dispatch_table.pop(kind, None)  # Dask has its own way with exceptions
            codes = pickletools.genops(pickle.dumps(thing, protocol=3))
        named = {text for code, text, _ in codes if code.name == "GLOBAL" and "loessf" in text}
        assert named == {"loessf.support.pickling restore"}, file


def test_a_pickle_from_a_later_release_is_refused(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(pickling, "VERSION", pickling.VERSION + 1)
        content = pickle.dumps(loessf.Anova(1, 2, 3, 0.4))
    with pytest.raises(loessf.LoessError, match="upgrade loessf"):
        pickle.loads(content)


class Counted(loessf.compat.skmisc.loess):
    calls = 0


def test_a_subclass_comes_back_as_itself():
    smooth = Counted(np.arange(20.0), np.sin(np.arange(20.0)))
    smooth.calls = 3
    back = pickle.loads(pickle.dumps(smooth))
    assert (type(back), back.calls, back.inputs.n) == (Counted, 3, 20)


class Locked(loessf.sklearn.LoessRegressor):
    def __getstate__(self):
        return {name: value for name, value in vars(self).items() if name != "lock"}


def test_a_subclass_keeps_its_own_way_to_be_pickled():
    model = Locked(0.4)
    model.lock = threading.Lock()
    assert pickle.loads(pickle.dumps(model)).span == 0.4
