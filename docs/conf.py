"""Sphinx's settings. `sphinx-build -W docs build/manual` builds the manual."""

import sys
from pathlib import Path

import fockexplore

HERE = Path(__file__).parent
# The reference lists the names that tests/interface.py pins.
sys.path += [str(HERE / "extensions"), str(HERE.parent / "tests")]
FONTS = Path(fockexplore.__file__).parent / "widgets/frame/static"

project = "fockexplore"
release = fockexplore.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.viewcode", "sphinx_copybutton"]
extensions += ["manual_pages", "manual_reference"]

myst_enable_extensions = ["attrs_inline", "dollarmath"]
myst_heading_anchors = 3
# Quotation marks often enclose a string that is to be typed as it stands.
smartquotes = False

autodoc_typehints = "none"
add_module_names = False
toc_object_entries_show_parents = "hide"
copybutton_exclude = ".linenos, .gp, .go"

html_theme = "furo"
html_title = f"fockexplore {release}"
html_math_renderer = "mathml"
html_static_path = ["static", str(FONTS / "math.woff2"), str(FONTS / "math-font-licence.txt")]
html_css_files = ["manual.css"]
html_favicon = "static/icon.svg"
html_show_copyright = False
html_show_sourcelink = False
html_copy_source = False
