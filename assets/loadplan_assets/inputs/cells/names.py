"""Names, and the units that headers carry."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

import pandas as pd

from loadplan_schemas.names import slug as slug

SYMBOLS = {"$": "usd", "€": "usd", "£": "usd", "¢": "cents", "%": "percent", "#": "number", "°": "deg", "º": "deg"}
SIGNS = {"<": "under", ">": "over", "<=": "up to", "≤": "up to", ">=": "from", "≥": "from", "+": "plus"}
SPELLED_OUT = {
    r"(?=([kmgt]))(kilo|mega|giga|tera)_?watt_?hours?": r"\1wh",
    r"(?=([kmg]))(kilo|mega|giga)_?watts?": r"\1w",
    r"([kmg]w)_?h(?:ou)?r?s?": r"\1h",
    r"thousand_cubic_feet": "mcf",
    r"million_cubic_feet": "mmcf",
    r"billion_cubic_feet": "bcf",
    r"(standard_)?cubic_met(er|re)s?|[ns]?m_?3|scm": "m3",
    r"e3m3|10_?3_?m3": "thousand_m3",
    r"e6m3|10_?6_?m3|m?ms?cm|mm3": "million_m3",
    r"bcm": "billion_m3",
    r"(?=([mgtp]))(mega|giga|tera|peta)_?joules?": r"\1j",
    r"de[ck]atherms?|mmbtu|dths?": "dth",
    r"therm": "therms",
    r"(deg(rees?)?_?|[oø](?=f$))?(f|fahrenheit)": "f",
    r"(deg(rees?)?_?|[oø])?(c|celsius)": "c",
    r"(us_)?(dollars?|usd)|cad|eur|gbp|aud": "usd",
    r"pct|per_cent": "percent",
    r"(x_?)?1_?000_?000": "million",
    r"(in_)?(thousands?|(?<=_)ths|(x_?)?1?_?000_?s?)(_of)?|k(?=_usd)|(?<=usd_)k": "thousand",
    r"(in_)?billions?(_of)?": "billion",
    r"(in_)?tenths?(_of)?(_a)?(_deg(rees?)?(?!_[cf]))?|0_1(?=_[cf]$)": "tenth",
    r"(?<=_[cf]_)x_?10": "tenth",
    r"(in_)?millions?(_of)?|(?<=usd_)mm?|mm(?=_(usd|kwh|therms))": "million",
}
SCALES = {"thousand": 1e3, "million": 1e6, "billion": 1e9, "tenth": 0.1}
ENERGY = {"wh": 1e-6, "kwh": 1e-3, "mwh": 1.0, "gwh": 1e3, "twh": 1e6}
POWER = {"w": 1e-6, "kw": 1e-3, "mw": 1.0, "gw": 1e3}
JOULES = {"mj": 1e-3, "gj": 1.0, "tj": 1e3, "pj": 1e6}
GAS_HEAT = {"therms": 0.1, "dth": 1.0, "mdth": 1e3} | {unit: 0.947817 * size for unit, size in JOULES.items()}
GAS_VOLUME = {"ccf": 0.1, "mcf": 1.0, "mmcf": 1e3, "bcf": 1e6, "m3": 0.0353147}
MONEY = {"usd": 1.0, "cents": 0.01}
QUANTITIES = ENERGY | POWER | GAS_HEAT | GAS_VOLUME
UNITS = {*QUANTITIES, *MONEY, "f", "c", "kelvin", "percent"}
WEAK = ("mj", "tj", "pj", "m3")
"""Units that may also be part of a name, as in the rate M3, and so count only as a header's last word."""

SIZE = re.compile(r"(?i)([<>≤≥=]|\b(under|over|below|above|than|to)|\d\s*[-–])\s*[\d,.]+\s*[km]w\b")
"""A class's size, as in `GS > 50 kW`, which is no unit of its sales."""


@dataclass(frozen=True)
class Heading:
    """A header taken apart: `Revenue ($000)` is revenue in usd at a scale of 1,000."""

    name: str
    unit: str = ""
    per: str = ""
    scale: float = 1.0


def spelled_out(text: str) -> str:
    """With words for the signs that a slug would lose."""
    return re.sub(r"\s*(<=|>=|[<>≤≥+])\s*", lambda sign: f" {SIGNS[sign[1]]} ", text).strip()


def squashed(text: str) -> str:
    """The form in which two spellings of one name are equal."""
    return slug(text).replace("_", "")


def words_of(text: str) -> str:
    """As `slug`, with the words of `CamelCase` parted too."""
    return slug(re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", text))


def names_in(cells: pd.Series) -> pd.api.extensions.ExtensionArray:
    """Cells in lower snake_case. A class's label, such as `ku.residential`, keeps its point."""
    codes, texts = pd.factorize(cells)
    return pd.array([_name(text) for text in texts.tolist()], dtype="str").take(codes)


def _name(text: str) -> str:
    if re.fullmatch(r"\d{1,9}(\.\d+|(\.\d+)?[eE]\+0?\d)", text) and float(text).is_integer():
        return str(int(float(text)))
    return text if re.fullmatch(r"[a-z][a-z0-9_]+\.[a-z][a-z0-9_]+", text) else slug(text)


def unit_words(text: str) -> list[str]:
    """The words of a text, with each unit and scale in its short form."""
    text = re.sub(r"(?<=[a-z]{2})(?=[kKMG]W[hH]?\b|USD\b)|(?<=[A-Za-z]{3})(?=(?i:[kmg]wh)$)", " ", text)
    text = re.sub(r"/(?=\s*([kmg]wh|therm|dth|mmbtu|[mc]cf|day|d\b))", " per ", text, flags=re.IGNORECASE)
    text = slug("".join(f" {SYMBOLS[letter]} " if letter in SYMBOLS else letter for letter in text))
    for pattern, short in SPELLED_OUT.items():
        text = re.sub(rf"(?<![^_])(?:{pattern})(?![^_])", short, text)
    return text.split("_")


@lru_cache(maxsize=4096)
def heading(header: str) -> Heading:
    words, per = unit_words(header[:200]), ""
    if "per" in words[:-1] and words[(at := words.index("per")) + 1] in (*QUANTITIES, "day", "d"):
        per, words = words[at + 1], words[:at] + words[at + 2 :]
    last = [word for word in words[1:] if word not in SCALES][-1:] or words[:1] * (words[0] in WEAK)
    last = [] if words[-2:] == ["rate", "m3"] else last
    units = [word for word in words if word in UNITS and ((len(word) > 1 and word not in WEAK) or word in last)]
    if SIZE.search(header) and sum(unit in POWER for unit in units) == len(SIZE.findall(header)):
        units = [unit for unit in units if unit not in POWER]
    scale = next((SCALES[word] for word in words if word in SCALES), 1.0)
    rest = [word for word in words if word not in SCALES]
    if units:
        del rest[len(rest) - 1 - rest[::-1].index(units[-1])]
        rest = rest if SIZE.search(header) else [word for word in rest if word != units[-1]]
    return Heading("_".join(rest).removesuffix("_in"), units[-1] if units else "", per, scale)


def unit_in(text: str) -> Heading:
    """The unit that a setting or a cell names on its own. Any number before it is its size, as in `0.1 C`."""
    sized = re.fullmatch(r"(?:x ?)?(?:10\^(\d)|(0?\.\d+|[1-9][\d,]*)(?:e(\d))?) *([^\d\s.,].*)", text.strip())
    if not sized or re.match(r"10[³⁶36] ?m[3³]", text.strip()):
        return heading(f"value {text}")
    size = float((sized[2] or "1").replace(",", "")) * 10 ** int(sized[1] or sized[3] or 0)
    unit = heading(f"value {sized[4]}")
    return replace(unit, scale=unit.scale * size) if unit.unit else heading(f"value {text}")
