"""The budgets that frozen forecasts hold."""

from pandas import DataFrame as Frame

from loadplan_assets.declare import Step
from loadplan_assets.inputs.locate import VINTAGES, InputFile
from loadplan_assets.inputs.vintages import read_budgets
from loadplan_schemas.findings import Findings
from loadplan_schemas.tables.review import VINTAGE_DEGREE_DAYS, VINTAGE_SALES


def _budgets(files: tuple[InputFile, ...], findings: Findings) -> tuple[Frame, Frame]:
    return read_budgets(files, VINTAGE_SALES, findings), read_budgets(files, VINTAGE_DEGREE_DAYS, findings)


BUDGETS = Step("budgets", _budgets, (VINTAGE_SALES, VINTAGE_DEGREE_DAYS), "inputs", reads=VINTAGES)
