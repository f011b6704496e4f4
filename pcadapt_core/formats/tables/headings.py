"""What the headings of a table of individuals mean."""

import re

from pcadapt_core.formats.delimited import heading

ID, FAMILY, POPULATION, GROUP = "id", "family", "population", "group"
LONGITUDE, LATITUDE, PLANE, PEDIGREE = "longitude", "latitude", "x or y", "pedigree"

_OF_A_NAME = "(id|ids|name|names|code|label)?"
_PLACE = "(sampling|sample|collection|collecting|capture|study|field)?(site|locality|location)"
_UNITS = "(dd|deg|degs|degree|degrees|dec|decimal|wgs84)*"
_PATTERNS = {
    ID: f"(sample|individual|indiv|indv|ind|specimen|accession|taxon|taxa)s?{_OF_A_NAME}"
    "|ids?|iid|names?",
    FAMILY: "fid|familyid|famid",
    POPULATION: f"(population|pop)s?{_OF_A_NAME}",
    GROUP: f"({_PLACE}|deme|group|cluster|clst|ecotype|breed|strata){_OF_A_NAME}",
    LONGITUDE: f"(decimal|dec|gps)?(longitude|long|lon|lng){_UNITS}[ew]?",
    LATITUDE: f"(decimal|dec|gps)?(latitude|lat){_UNITS}[ns]?",
    PLANE: "x|y",
    PEDIGREE: "pat|mat|father|mother|sex|gender|pheno1?|phenotype",
}
_ROLES = re.compile("|".join(f"(?P<g{i}>{p})" for i, p in enumerate(_PATTERNS.values())))
_HEMISPHERE = re.compile(
    "ns|sn|ew|we|nors|eorw|northsouth|eastwest|.*hemi(sphere)?([ns]{2}|[ew]{2}|lat|long?)?"
    "|(gps)?(latitude|lat|longitude|long|lon|lng)(ns|ew|dir|direction|ref|side|hem)"
)
_BRACKETS = re.compile(r"\(.*\)|\[.*\]")


def role(cell: str) -> str | None:
    """Return what a column with this heading holds. A unit in brackets is passed over."""
    found = _ROLES.fullmatch(heading(_BRACKETS.sub("", cell[:80]).replace("\xba", "")))
    if found is None or found.lastgroup is None:
        return None
    return list(_PATTERNS)[int(found.lastgroup[1:])]


def is_hemisphere(cell: str) -> bool:
    """Whether a heading, such as N/S, announces the side of the equator or of Greenwich."""
    return _HEMISPHERE.fullmatch(heading(_BRACKETS.sub("", cell[:80]))) is not None
