"""System energy net of layers."""

import pandas as pd


def net_energy(gross_energy: pd.DataFrame, layer_energy: pd.DataFrame) -> pd.DataFrame:
    gross = gross_energy.set_index("month")[["sales_mwh", "energy_mwh"]]
    net = gross + layer_energy.groupby("month")[["sales_mwh", "energy_mwh"]].sum().reindex(gross.index, fill_value=0)
    return net.assign(losses_mwh=net["energy_mwh"] - net["sales_mwh"]).reset_index()
