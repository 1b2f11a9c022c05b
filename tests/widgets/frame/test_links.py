from urllib.parse import quote

import pytest

from fockexplore.widgets import Explorer

FOREIGN = ["utm_source=mail&utm_term=x", "fbclid=IwAR0", "_ga=2.1", "redirects=1", "token=abc"]
FOREIGN += ["ref=slides", "lang=de", "trk=feed", "sessionid=7", "moodle_course=12", "from"]


@pytest.fixture(scope="module")
def explorer():
    return Explorer()


@pytest.fixture
def link(explorer):
    explorer.set(l=3, terms=7)
    made = explorer.link()
    explorer.reset()
    return made


@pytest.mark.parametrize("foreign", FOREIGN)
def test_foreign_parameters_are_passed_over(explorer, link, foreign):
    page = "http://127.0.0.1/explorer.ipynb"
    for changed in f"{link}&{foreign}", f"?{foreign}&{link}", f"{page}?fx=1&l=3&terms=7?{foreign}":
        explorer.reset()
        explorer.open_link(changed)
        assert explorer.link() == link


@pytest.mark.parametrize(
    ("slip", "meant"),
    [("trems", "terms"), ("term", "terms"), ("L", "l"), ("dmi", "dim"), ("amp;alpha", "alpha")],
)
def test_a_misspelt_setting_is_named(explorer, link, slip, meant):
    for changed in link.replace(f"&{meant}=", f"&{slip}="), f"fx=1&s=1&{slip}=2&utm_source=mail":
        with pytest.raises(ValueError, match=f"misspelt: '{slip}'. Is it '{meant}'"):
            explorer.open_link(changed)


def test_a_misspelt_addition_to_a_whole_link_is_named(explorer, link):
    with pytest.raises(ValueError, match="Is it 'alpha'"):
        explorer.open_link(f"{link}&alpah=2")


def test_a_binder_link_opens_from_python(explorer, link):
    page = quote(f"voila/render/notebooks/explorer.ipynb?{link}", safe="")
    explorer.open_link(f"http://127.0.0.1/v2/gh/a/b/c?urlpath={page}&utm_source=mail")
    assert explorer.link() == link
