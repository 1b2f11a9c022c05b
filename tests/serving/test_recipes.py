"""What can be checked of the manual's recipe for Kubernetes without a cluster."""

import re

from browser import ROOT


def test_the_image_is_built_for_the_charts_user_and_opens_where_the_tested_hub_does():
    manual = (ROOT / "docs/deployment.md").read_text("utf-8")
    assert re.search(r"^repo2docker .*--user-name jovyan --user-id 1000", manual, re.M)
    (first_page,) = re.findall(r"defaultUrl: (.*)", manual)
    assert f'c.Spawner.default_url = "{first_page}"' in manual
