"""The term language as cell formulas. What has no translation becomes a column of its values."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from loadplan.exports.workbook.grid import Array, Cells, Column, Formula, Grid, formula, joined
from loadplan.report.wording import sentence, words
from loadplan_assets.libraries.regression.functions import MONTH_NAMES, lag_polynomial
from loadplan_assets.libraries.regression.terms import FULL_MONTH_NAMES, evaluate
from loadplan_assets.libraries.regression.variables import Variables
from loadplan_schemas.settings.term_syntax import BINDING, Node, TermError, parse, quoted

INPUTS, WORKING = "Drivers and weather", "Variables made from them"
HEADINGS = {
    "hdd": "Billing-month HDD",
    "cdd": "Billing-month CDD",
    "calendar_hdd": "Calendar HDD",
    "calendar_cdd": "Calendar CDD",
    "hdd_wind": "Billing-month wind-adjusted HDD",
    "cdd_thi": "Billing-month temperature-humidity CDD",
    "calendar_hdd_wind": "Calendar wind-adjusted HDD",
    "calendar_cdd_thi": "Calendar temperature-humidity CDD",
    "max_hd": "Coldest day's HDD",
    "max_cd3": "Hottest three days' CDD",
    "base_year_hdd": "HDD in the base year",
    "base_year_cdd": "CDD in the base year",
    "xheat": "XHeat",
    "xcool": "XCool",
    "xlight": "XLight",
    "xother": "XOther",
    "gdp": "GDP",
    "cpi": "CPI",
    "price": "Real price",
    "heat_index": "Heating equipment index",
    "cool_index": "Cooling equipment index",
    "light_index": "Lighting equipment index",
    "other_index": "Other equipment index",
    "heat_use": "Heating use factor (price, economy)",
    "cool_use": "Cooling use factor (price, economy)",
    "other_use": "Other use factor (price, economy)",
}
SAE_VARIABLES = {
    "xheat": "heat_index * heat_use * hdd({heating_base:g}) / base_year_hdd",
    "xcool": "cool_index * cool_use * cdd({cooling_base:g}) / base_year_cdd",
    "xlight": "light_index * light_multiplier * other_use * days / 365.25",
    "xother": "other_index * other_multiplier * other_use * days / 365.25",
}


@dataclass
class Terms:
    """Translates one class's terms, adding to its grid each column that they need.

    The grid's rows are the last months of the variables. `linked` has the series that other models forecast.
    """

    grid: Grid
    variables: Variables
    degrees: str
    linked: Mapping[str, Column] = field(default_factory=dict)
    _columns: dict[str, Column] = field(default_factory=dict)

    def values(self, node: Node) -> Array:
        """In the forecast, a lag that reaches before its series starts takes the current value, as the models' do."""
        rows = len(self.grid.forecast)
        with np.errstate(all="ignore"):
            past, ahead = (evaluate(node, replace(self.variables, padded=padded))[-rows:] for padded in (False, True))
        return np.where(self.grid.forecast, ahead, past)

    def formula(self, node: Node) -> Formula:
        if node.kind == "number":
            return Formula(node.text.upper())
        if node.kind == "sign":
            return formula("-@", self.operand(node.arguments[0]))
        if node.kind == "operator":
            binding = BINDING[node.text]
            left, right = node.arguments
            return joined(
                node.text, [self.operand(left, binding + (node.text == "^")), self.operand(right, binding + 1)]
            )
        if self._series(node) is None:
            if same := self._rewritten(node):
                return self.operand(same)
            if made := self._function(node):
                return made
        return formula("@", self.column(node))

    def column(self, node: Node) -> Column:
        """The one column that holds this series or expression."""
        name = self._series(node)
        if name and name in self.linked:
            return self.linked[name]
        key = name or str(node)
        if key not in self._columns:
            made = self._definition(name) if name else None if self._lacks_formula(node) else self.formula(node)
            heading = self._heading(name) if name else key
            column = self.grid.add(WORKING if made else INPUTS, heading, self.values(node))
            self._columns[key] = column.given_by(made) if made else column
            column.role = "working" if made else "input"
        return self._columns[key]

    def operand(self, node: Node, least: float = np.inf) -> Formula:
        """A spreadsheet takes -x^2 as (-x)^2, so a sign is always bracketed."""
        loose = node.kind == "sign" or (node.kind == "operator" and BINDING[node.text] < least)
        return formula("(@)" if loose else "@", self.formula(node))

    def _series(self, node: Node) -> str | None:
        """The name of the stored series that the node simply reads."""
        if node.kind == "name":
            names = [node.text, "billing_days" if node.text == "days" else ""]
        elif node.kind == "call" and len(node.arguments) == 1:
            names = [f"{node.text}_{node.arguments[0]}", f"{node.text}({node.arguments[0].text})"]
        else:
            return None
        return next((name for name in names if name in self.variables.series), None)

    def _lacks_formula(self, node: Node) -> bool:
        return node.kind in ("name", "call") and not (self._rewritten(node) or self._function(node))

    def _heading(self, name: str) -> str:
        if found := re.fullmatch(r"(\w*(?:hd|cd)\w*)_(-?[\d.]+)", name):
            return f"{HEADINGS.get(found[1], words(found[1]))}, base {found[2]} {self.degrees}"
        return HEADINGS.get(name, sentence(words(name)))

    def _definition(self, name: str) -> Formula | None:
        """An SAE variable from its indices and the weather."""
        series = self.variables.series
        if name not in SAE_VARIABLES or "heating_base" not in series:
            return None
        bases = {base: series[base][-1] for base in ("heating_base", "cooling_base")}
        same = self._if_equal(Node("name", name), SAE_VARIABLES[name].format(**bases))
        return self.formula(same) if same else None

    def _rewritten(self, node: Node) -> Node | None:
        """The function in simpler terms."""
        match node.text, [f"({argument})" for argument in node.arguments]:
            case "blend", [series, share]:
                text = f"{share} * {series} + (1 - {share}) * lag({series})"
            case "growth", [series, *months]:
                text = f"{series} / lag({series}, {months[0] if months else 12}) - 1"
            case "days", [share]:
                text = f"blend(calendar_days, {share})"
            case kind, [_, share] if (calendar := f"calendar_{kind}_{node.arguments[0]}") in self.variables.series:
                text = f"blend({quoted(calendar)}, {share})"
            case _:
                return None
        return self._if_equal(node, text)

    def _if_equal(self, node: Node, text: str) -> Node | None:
        try:
            other = parse(text)
            given, made = self.values(node), self.values(other)
        except TermError:
            return None
        return other if np.allclose(given, made, 1e-10, 1e-12, equal_nan=True) else None

    def _function(self, node: Node) -> Formula | None:
        given = [argument.text for argument in node.arguments]
        match node.text:
            case "log" | "exp" | "min" | "max":
                name = "LN" if node.text == "log" else node.text.upper()
                return formula(f"{name}(@)", joined(",", map(self.formula, node.arguments)))
            case "lag":
                return formula("@", self.column(node.arguments[0]).lagged(int(given[1]) if given[1:] else 1))
            case "moving_average":
                return formula("AVERAGE(@)", self._recent(node, int(given[1])))
            case "pdl":
                weights = lag_polynomial(int(given[1]), int(given[3]) if given[3:] else 0)[::-1]
                return formula("SUMPRODUCT(@,{@})", self._recent(node, len(weights)), joined(";", weights.tolist()))
        text = _of_the_date(node)
        return Formula(text, (Cells(self.grid.dates),) * text.count("@")) if text else None

    def _recent(self, node: Node, months: int) -> Cells:
        return Cells(self.column(node.arguments[0]), 1 - months, months)


def _of_the_date(node: Node) -> str | None:
    """A binary, trend or wave. Each @ is the row's month."""
    given = [argument.text for argument in node.arguments]
    match node.text, given:
        case "trend", []:
            return f"({_months_since('2000-01')}/12)"
        case "trend", [start]:
            return f"(MAX({_months_since(start)},0)/12)"
        case "damped_trend", [turn, half_life]:
            elapsed = _months_since(turn)
            return f"(IF({elapsed}>0,(1-0.5^({elapsed}/{half_life}))*{half_life}/LN(2),{elapsed})/12)"
        case "sin" | "cos", [cycles]:
            return f"{node.text.upper()}({cycles}*2*PI()*(MONTH(@)-0.5)/12)"
        case "month" | "months", _:
            return _any(f"@={_date(one)}" if one[0].isdigit() else f"MONTH(@)={_month(one)}" for one in given)
        case "year", _:
            return _any(f"YEAR(@)={year}" for year in given)
        case "from", [first]:
            return f"IF(@>={_date(first)},1,0)"
        case "until", [last]:
            return f"IF(@<={_date(last)},1,0)"
        case "between", [first, last]:
            return f"IF(AND(@>={_date(first)},@<={_date(last)}),1,0)"
        case "pattern", _:
            values = {_month(pair.text): str(pair.arguments[0]).upper() for pair in node.arguments}
            return f"CHOOSE(MONTH(@),{','.join(values.get(month, '0') for month in range(1, 13))})"
        case "weekdays", []:
            return "NETWORKDAYS(@,EOMONTH(@,0))"
        case "weekend_days", []:
            return "(DAY(EOMONTH(@,0))-NETWORKDAYS(@,EOMONTH(@,0)))"
    return None


def _any(tests: Iterable[str]) -> str:
    first, *others = tests
    return f"IF(OR({','.join([first, *others])}),1,0)" if others else f"IF({first},1,0)"


def _month(name: str) -> int:
    return MONTH_NAMES.index(FULL_MONTH_NAMES.get(name, name)) + 1


def _date(month: str) -> str:
    return f"DATE({month[:4]},{int(month[5:])},1)"


def _months_since(month: str) -> str:
    return f"(12*(YEAR(@)-{month[:4]})+MONTH(@)-{int(month[5:])})"
