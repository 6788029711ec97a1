"""Layers find homes and businesses by the same words as the class models do."""

import numpy as np
import pandas as pd
import pytest

from loadplan_assets.class_models.auto import sectors
from loadplan_assets.libraries.classes.sharing import ANY_CLASS, BUSINESS, HOMES, INDUSTRY, layer_shares

NAMES = ["res", "small_gs", "ind", "small_non_residential", "nonfirm", "resale", "not_industrial"]


@pytest.mark.parametrize(
    ("kind", "expected"),
    [(HOMES, ["res"]), (BUSINESS, ["small_gs"]), (INDUSTRY, ["ind"]), (ANY_CLASS, NAMES)],
)
def test_a_layer_goes_to_its_kind_of_class(kind, expected):
    classes = pd.MultiIndex.from_product([[""], NAMES], names=["company", "class"])
    shares = layer_shares(classes, np.ones(len(NAMES)), None, "class", kind)
    assert [name for name, share in zip(NAMES, shares, strict=True) if share] == expected


@pytest.mark.parametrize(
    ("name", "sector"),
    [
        ("Non-industrial", sectors.OTHER),
        ("non-residential", sectors.OTHER),
        ("Non-domestic", sectors.OTHER),
        ("non_commercial", sectors.OTHER),
        ("Commercial (excl. industrial)", sectors.COMMERCIAL),
        ("Residential non-heating", sectors.RESIDENTIAL),
        ("Non-firm industrial", sectors.INDUSTRIAL),
    ],
)
def test_a_class_is_not_of_the_sector_that_its_name_denies(name, sector):
    assert sectors.sector_named(name) is sector
