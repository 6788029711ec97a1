"""How a name in a file is spelled once it is read, and so how settings match it."""

import re
import unicodedata
from functools import lru_cache


@lru_cache(maxsize=4096)
def slug(text: str) -> str:
    """Lower snake_case without accents, so that a setting or a model's term can spell it."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "_".join(re.findall(r"[^\W_]+", "".join(letter for letter in letters if not unicodedata.combining(letter))))


def as_read(name: str) -> str:
    """A setting's name for something in a file: `LG&E.Small C&I` is `lg_e.small_c_i`, and `St. Paul` is `st_paul`."""
    if re.fullmatch(r"[a-z0-9_.]+", name):
        return name
    return ".".join(map(slug, re.split(r"\.(?=[^\W\d])", name)))
