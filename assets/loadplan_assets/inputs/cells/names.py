"""Names, and the units that headers carry."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

import pandas as pd

SYMBOLS = {"$": "usd", "€": "usd", "£": "usd", "¢": "cents", "%": "percent", "#": "number", "°": "deg", "º": "deg"}
SPELLED_OUT = {
    r"(?=([kmgt]))(kilo|mega|giga|tera)_?watt_?hours?": r"\1wh",
    r"(?=([kmg]))(kilo|mega|giga)_?watts?": r"\1w",
    r"([kmg]w)_?h(?:ou)?r?s?": r"\1h",
    r"thousand_cubic_feet": "mcf",
    r"million_cubic_feet": "mmcf",
    r"de[ck]atherms?|mmbtu|dths?": "dth",
    r"therm": "therms",
    r"(deg(rees?)?_?|[oø](?=f$))?(f|fahrenheit)": "f",
    r"(deg(rees?)?_?|[oø])?(c|celsius)": "c",
    r"(us_)?(dollars?|usd)|cad|eur|gbp|aud": "usd",
    r"pct|per_cent": "percent",
    r"(in_)?(thousands?|(x_?)?1?_?000_?s?)(_of)?|k(?=_usd)|(?<=usd_)k": "thousand",
    r"(in_)?millions?(_of)?|(?<=usd_)mm?|mm(?=_(usd|kwh|therms))": "million",
}
SCALES = {"thousand": 1e3, "million": 1e6}
ENERGY = {"wh": 1e-6, "kwh": 1e-3, "mwh": 1.0, "gwh": 1e3, "twh": 1e6}
POWER = {"w": 1e-6, "kw": 1e-3, "mw": 1.0, "gw": 1e3}
GAS_HEAT = {"therms": 0.1, "dth": 1.0, "mdth": 1e3, "gj": 0.947817}
GAS_VOLUME = {"ccf": 0.1, "mcf": 1.0, "mmcf": 1e3, "bcf": 1e6}
MONEY = {"usd": 1.0, "cents": 0.01}
QUANTITIES = ENERGY | POWER | GAS_HEAT | GAS_VOLUME
UNITS = {*QUANTITIES, *MONEY, "f", "c", "percent"}


@dataclass(frozen=True)
class Heading:
    """A header taken apart: `Revenue ($000)` is revenue in usd at a scale of 1,000."""

    name: str
    unit: str = ""
    per: str = ""
    scale: float = 1.0


@lru_cache(maxsize=4096)
def slug(text: str) -> str:
    """Lower snake_case without accents, so that a setting or a model's term can spell it."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "_".join(re.findall(r"[^\W_]+", "".join(letter for letter in letters if not unicodedata.combining(letter))))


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
    text = re.sub(r"(?<=[a-z]{2})(?=[kKMG]W[hH]?\b|USD\b)", " ", text)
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
    units = [word for word in words if word in UNITS and (len(word) > 1 or word in words[1:][-1:])]
    scale = next((SCALES[word] for word in words if word in SCALES), 1.0)
    rest = [word for word in words if word not in (*units[-1:], *SCALES)]
    return Heading("_".join(rest).removesuffix("_in"), units[-1] if units else "", per, scale)


def unit_in(text: str) -> Heading:
    """The unit that a setting or a cell names on its own."""
    return heading(f"value {text}")
