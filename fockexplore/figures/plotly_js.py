"""plotly.js for a dashboard's page, from the plotly package's own copy."""

import gzip
from functools import cache
from importlib.util import find_spec
from pathlib import Path

# Wrapped, it stays clear of a page's own Plotly and module loader. static/plots.js waits for it.
_BEFORE = b"{ const module = { exports: {} }; (function (module, exports, define) {\n"
_AFTER = b"""
})(module, module.exports);
const page = (globalThis.fockexplorePlotly ??= {});
page.loaded = true;
page.ready ??= Promise.resolve(module.exports);
page.resolve?.(module.exports); }"""


@cache
def gzipped_script() -> bytes:
    spec = find_spec("plotly")  # without the cost of importing it
    if spec is None or spec.origin is None:
        raise ImportError("The plots need plotly: pip install plotly")
    script = Path(spec.origin).with_name("package_data") / "plotly.min.js"
    return gzip.compress(_BEFORE + script.read_bytes() + _AFTER, compresslevel=3, mtime=0)
