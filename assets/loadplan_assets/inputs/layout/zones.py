"""A column of zones that stands for the companies, as it does in hourly load."""

from loadplan_assets.inputs.cells.names import names_in, slug
from loadplan_assets.inputs.layout.columns import Columns
from loadplan_assets.inputs.layout.sheet import Sheet
from loadplan_assets.inputs.layout.vocabulary import ZONE_HEADERS, spelling
from loadplan_assets.inputs.reading import Reading, quoted
from loadplan_schemas.findings import some


def zones_as_companies(sheet: Sheet, reading: Reading) -> Sheet:
    """Zones that name the study's companies are read as `company`. With one company, they only describe the rows."""
    zone = next((header for header in sheet.headers if spelling(header) in ZONE_HEADERS), None)
    if not zone or not reading.companies:
        return sheet
    company = Columns(sheet, reading).peek("company")
    if company and (company == zone or _names_a_company(sheet, company, reading)):
        return sheet
    if _names_a_company(sheet, zone, reading):
        return sheet.saying(columns={**sheet.says.columns, "company": (zone,)})
    if not company and (sheet.cells[zone] != "").any():
        message = (
            f"{sheet.place}: column {quoted(zone)} names none of the companies in sales, "
            f"{some([quoted(name) for name in reading.companies])}, so it places no row in one. Add a company "
            f"column, or give each zone its company in {reading.setting('rename')}."
        )
        reading.findings.warn("zone_not_company", message, sheet.file)
    return sheet


def _names_a_company(sheet: Sheet, header: str, reading: Reading) -> bool:
    new = {slug(old): slug(name) for old, name in reading.options.rename.items()}
    return any(new.get(name, name) in reading.companies for name in names_in(sheet.cells[header].drop_duplicates()))
