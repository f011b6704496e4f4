"""Longitudes and latitudes, as tables give them."""

import math
import re

from pcadapt_core.common.errors import InputError
from pcadapt_core.formats import delimited
from pcadapt_core.formats.remarks import Remarks
from pcadapt_core.formats.tables import headings
from pcadapt_core.formats.tables.sheet import Sheet

Coordinates = dict[str, list[float]]

_NO_VALUE = ("", "NA", "N/A", "#N/A", "NAN", ".")
_LIMITS = {headings.LONGITUDE: 360, headings.LATITUDE: 90}
_HEMISPHERES = {headings.LONGITUDE: "EW", headings.LATITUDE: "NS"}
_VALUE = re.compile(r"(?P<number>.*?)\s*[\xb0\xba]?\s*(?P<side>[NSEW]?)", re.DOTALL)
_COUNTS_BACKWARDS = re.compile(r"[\W_\xba](w|s|west|south)\W*$", re.IGNORECASE)
_HINTS_AT_COORDINATES = re.compile("latit|longit|coord|gps|easting|northing|^lat|^lon")


def coordinate_columns(sheet: Sheet) -> dict[str, int]:
    """Return the columns of `longitude` and `latitude`, or nothing if there are not both."""
    roles = [sheet.layout.role(index) for index in range(len(sheet.layout.header))]
    if all(name in roles for name in _LIMITS):
        return {name: roles.index(name) for name in _LIMITS}
    names = [delimited.heading(cell) for cell in sheet.layout.header]
    if "x" not in names or "y" not in names:
        return {}
    # R also heads its row numbers X, so take the one beside y.
    north = names.index("y")
    easts = [index for index, name in enumerate(names) if name == "x"]
    return {"longitude": min(easts, key=lambda east: abs(east - north)), "latitude": north}


def read_coordinates(sheet: Sheet, remarks: Remarks) -> Coordinates:
    if not (columns := coordinate_columns(sheet)):
        raise InputError(
            f"{sheet.grid.name} needs a header that names a 'longitude' and a 'latitude' (or 'x' "
            "and 'y'), since their order cannot be told from the numbers"
        )
    coordinates = {name: _axis(sheet, name, index) for name, index in columns.items()}
    remarks.note(
        f"Longitudes and latitudes are from {sheet.describe(*columns.values())} of "
        f"{sheet.short_name}, by the names in {sheet.describe(*sheet.ids.columns)}."
    )
    for name, index in columns.items():
        beyond = [value for value in coordinates[name] if abs(value) > _LIMITS[name]]
        if beyond and sheet.layout.role(index) == name:
            remarks.warn(
                f"{sheet.short_name} has the {name} {beyond[0]:g}, which is beyond "
                f"{_LIMITS[name]} degrees. Are the columns swapped, or in other units?"
            )
    return coordinates


def coordinates_if_any(sheet: Sheet, remarks: Remarks) -> Coordinates:
    """Take the coordinates of a table that was given for its populations, or say why not."""
    if coordinate_columns(sheet):
        try:
            return read_coordinates(sheet, remarks)
        except InputError as error:
            remarks.warn(f"The coordinates were not used: {error}.")
            return {}
    header = map(delimited.heading, sheet.layout.header)
    if hints := [i for i, name in enumerate(header) if _HINTS_AT_COORDINATES.search(name)]:
        remarks.warn(
            f"No coordinates were taken from {sheet.describe(*hints)} of {sheet.short_name}. For a "
            "map, head two columns 'longitude' and 'latitude'."
        )
    return {}


def _axis(sheet: Sheet, name: str, index: int) -> list[float]:
    values = [_degrees(sheet, line, text, name) for line, text in sheet.values(index, name)]
    # Under a heading such as "Longitude (W)" the minus sign goes without saying.
    if _COUNTS_BACKWARDS.search(sheet.layout.heading(index)) and not any(v < 0 for v in values):
        return [-value for value in values]
    return values


def _degrees(sheet: Sheet, line: int, text: str, name: str) -> float:
    if text.upper() in _NO_VALUE:
        return math.nan
    parts = _VALUE.fullmatch(text[:40])
    number, side = parts.groups() if parts else ("", "")
    try:
        value = float(number.replace(",", ".").replace("\u2212", "-"))
    except ValueError:
        value = math.inf
    if not math.isfinite(value) or side not in _HEMISPHERES[name] or (side and value < 0):
        raise sheet.grid.error(line, f"the {name} {text!r} is not a decimal number")
    return -value if side in ("W", "S") else value
