"""Files of formats that are not read: what each is, and how to export its data."""

import re
import zlib
from contextlib import suppress

SAVE_AS = "Save the data as CSV, .xlsx or .npz."
_FROM_OCTAVE = (
    "In Octave, load it, and save it again with: save -v7 data.mat. For a site, which reads no "
    "MATLAB file, save each array as text instead, as in csvwrite('wigner.csv', W)."
)
FROM_MATHEMATICA = 'In Mathematica, export plain decimals with Export["data.csv", N[data]].'
# How a file begins, and the end of a sentence about it.
_FORMATS = {
    rb"\x80[\x02-\x05]|\((dp|lp)\d+\n|c[\w.]+\n\w+\np\d+\n": "a pickle, which could run code and "
    f"is never opened. {SAVE_AS}",
    rb"\xd0\xcf\x11\xe0": f"an old .xls workbook, or one with a password. {SAVE_AS}",
    rb"\x89HDF|MATLAB \d\.\d MAT": f"a damaged HDF5 or MATLAB file. {SAVE_AS}",
    rb"%PDF|\x89PNG|\xff\xd8\xff": f"a picture or a PDF. {SAVE_AS}",
    rb"CDF[\x01\x02\x05]": "netCDF-3, and only netCDF-4 is read. Convert it in Python, with "
    "xarray.open_dataset(path).to_netcdf('data.nc', engine='h5netcdf'). For a site, which reads "
    "no netCDF, end that with .to_dataframe().to_csv('data.csv') instead.",
    rb"(?s)PK\x03\x04.{26}mimetype.{0,99}opendocument": "an OpenDocument spreadsheet (.ods). In "
    "LibreOffice, save it as .xlsx or CSV.",
    rb"Octave-1-[LB]": f"in Octave's own binary format. {_FROM_OCTAVE}",
    rb"RD[XAB]\d\n|X\n\0\0\0[\x02\x03]": "R's own (.rds or .RData). In R, load it, and save the "
    "table with write.csv(x, 'data.csv', row.names = FALSE).",
    rb"%%MatrixMarket matrix coordinate": "a sparse matrix in Matrix Market's format. In Python, "
    "save it with numpy.save('data.npy', scipy.io.mmread(path).toarray()).",
    rb"\s*(\(\*[^\n]*\n\s*)*\{\s*[-{\d]": f"a list in Mathematica's braces. {FROM_MATHEMATICA}",
}


def _is_octave_text(content: bytes) -> bool:
    """One plain matrix below its comments is read as any other is. Several would run together."""
    if not (first := re.match(rb"(#[^\n]*\n)?# name: [^\n]*\n# type: (matrix\s+# rows)?", content)):
        return False
    return not first[2] or content.count(b"# name: ") > 1


def refuse_foreign(content: bytes) -> None:
    if zipped := content.startswith(b"\x1f\x8b"):
        with suppress(zlib.error):  # R compresses its files unasked
            content = zlib.decompressobj(31).decompress(content[:4096], 4096)
    for signature, what in _FORMATS.items():
        if re.match(signature, content[:4096]):
            raise ValueError(f"This file is {what}")
    if _is_octave_text(content):
        raise ValueError(f"This file is in Octave's own text format. {_FROM_OCTAVE}")
    if zipped:
        raise ValueError(f"This file is compressed. {SAVE_AS}")
