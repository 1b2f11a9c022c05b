"""What a data set remembers of how it was read."""

import numpy as np
import pytest

import fockexplore as fx

TABLE = "re,im,parity\n0,0,0.9\n#1,0,0.1\n0,1,0.1\n1,1,0\n"


@pytest.mark.parametrize("name", ["data.csv", "data.json", "result.json"])
def test_the_warnings_of_a_reading_are_kept_and_saved(tmp_path, name):
    (tmp_path / "run.csv").write_text(TABLE)
    with pytest.warns(fx.TrustWarning) as raised:
        data = fx.read(tmp_path / "run.csv")
    assert data.warnings == tuple(str(one.message) for one in raised)
    assert set(data.warnings) < set(data.notes)
    (fx.reconstruct(data, 1) if name == "result.json" else data).save(tmp_path / name)
    again = fx.read(tmp_path / name)
    assert (again.warnings, again.notes) == (data.warnings, data.notes)


def test_the_warning_of_a_kind_is_kept():
    with pytest.warns(fx.TrustWarning, match="absurdly large") as raised:
        data = fx.Dataset.from_homodyne([0, 1, 2, 1e8], [0.1, 0.2, 0.3, 0.4])
    assert data.warnings == (str(raised[0].message),)
    assert fx.Dataset(0, parity=1).warnings == ()


def test_a_filled_in_plan_knows_its_dim_also_when_saved(tmp_path):
    path = tmp_path / "plan.csv"
    fx.plan(2, 1000, "parity").save(path)
    path.write_text(path.read_text().replace(",,", ",1,"))
    data = fx.read(path)
    assert data.planned_dim == 2
    for name in "data.csv", "data.json":
        data.save(tmp_path / name)
        assert fx.read(tmp_path / name).planned_dim == 2
    assert fx.Dataset(np.arange(3), parity=0).planned_dim is None
