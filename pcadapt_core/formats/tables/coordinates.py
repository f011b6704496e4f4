"""Longitudes and latitudes, as tables give them."""

import math
import re

from pcadapt_core.common.messages import InputError
from pcadapt_core.formats import delimited
from pcadapt_core.formats.remarks import Remarks
from pcadapt_core.formats.tables import headings
from pcadapt_core.formats.tables.sheet import Sheet

Coordinates = dict[str, list[float]]

NO_VALUE = ("", "NA", "N/A", "#N/A", "NAN", ".")
_LIMITS = {headings.LONGITUDE: 360, headings.LATITUDE: 90}
_HEMISPHERES = {headings.LONGITUDE: "EW", headings.LATITUDE: "NS"}
_SIDES = {
    spelling: side[0]
    for side in ("NORTH", "SOUTH", "EAST", "WEST")
    for spelling in (side[0], side, f"{side}ERN")
}
_MINUTES = re.compile("(lat|lon|lng).*min(s|utes?)?|min(s|utes?)")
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
    sides = {name: _side_column(sheet, name, index, remarks) for name, index in columns.items()}
    coordinates = {name: _axis(sheet, name, index, sides[name]) for name, index in columns.items()}
    used = [*columns.values(), *(index for index in sides.values() if index is not None)]
    remarks.note(
        f"Longitudes and latitudes are from {sheet.describe(*used)} of "
        f"{sheet.short_name}, by the names in {sheet.describe(*sheet.ids.columns)}."
    )
    for name, index in columns.items():
        if _MINUTES.fullmatch(delimited.heading(sheet.layout.heading(index + 1))):
            remarks.warn(
                f"The minutes in {sheet.describe(index + 1)} of {sheet.short_name} were not used; "
                "give decimal degrees."
            )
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


def _side_column(sheet: Sheet, name: str, index: int, remarks: Remarks) -> int | None:
    """Return the column that says N or S, or E or W. Regions, too, are called North and South."""
    layout, letters = sheet.layout, set(_HEMISPHERES[name])
    for other in sorted(range(layout.width), key=lambda other: abs(other - index - 0.5)):
        cells = [cell.upper() for cell in layout.column(other) if cell.upper() not in NO_VALUE]
        sides, title = {_SIDES.get(cell) for cell in cells}, layout.heading(other)
        if sides & letters and headings.is_hemisphere(title):
            return other
        if sides and sides <= letters and abs(other - index) == 1 and not layout.role(other):
            if other > index and delimited.heading(title) in ("", "dir", "direction"):
                return other
            is_signed = any(cell.startswith(("-", "\u2212")) for cell in layout.column(index))
            if sides & {"S", "W"} and not is_signed:
                remarks.warn(
                    f"In {sheet.short_name}, {sheet.describe(other)} was not taken for the "
                    f"hemisphere of the {name}. If it is that, head it 'hemisphere'."
                )
    return None


def _on_side(sheet: Sheet, name: str, value: float, line: int, text: str) -> float:
    if math.isnan(value) or (value <= 0 and text.upper() in NO_VALUE):
        return value
    side = _SIDES.get(text.upper(), "?")
    if side not in _HEMISPHERES[name] or (value < 0 and side in "NE"):
        raise sheet.grid.error(line, f"the hemisphere {text!r} does not fit the {name} {value:g}")
    return -abs(value) if side in "SW" else value


def _axis(sheet: Sheet, name: str, index: int, side_column: int | None) -> list[float]:
    values = [_degrees(sheet, line, text, name) for line, text in sheet.values(index, name)]
    if side_column is not None:
        sides = zip(values, sheet.values(side_column, "hemisphere"), strict=True)
        return [_on_side(sheet, name, value, *side) for value, side in sides]
    # Under a heading such as "Longitude (W)" the minus sign goes without saying.
    if _COUNTS_BACKWARDS.search(sheet.layout.heading(index)) and not any(v < 0 for v in values):
        return [-value for value in values]
    return values


def _degrees(sheet: Sheet, line: int, text: str, name: str) -> float:
    if text.upper() in NO_VALUE:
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
