from fockexplore.widgets.frame.toolbar import Toolbar


def test_a_hub_with_a_domain_for_each_user_is_named_in_full(monkeypatch, tmp_path):
    (tmp_path / "week 1.ipynb").touch()
    monkeypatch.delenv("BINDER_LAUNCH_HOST", raising=False)
    monkeypatch.setenv("JUPYTERHUB_HOST", "http://127.0.0.1:8000")
    monkeypatch.setenv("JUPYTERHUB_BASE_URL", "/")
    monkeypatch.setenv("FOCKEXPLORE_COURSE", str(tmp_path))
    hub = "http://127.0.0.1:8000/hub/user-redirect/"
    assert Toolbar().hosting == {"hub": hub, "course": ["week 1.ipynb"]}
