"""Reads a report back from its HTML, and its database by plain SQL."""

import html
import json
import re

import duckdb
import pandas as pd


def _text(markup):
    return html.unescape(re.sub(r"<[^>]+>", "", markup)).strip()


def number(cell):
    """The first figure in a cell; None for a blank."""
    found = re.search(r"[−+]?\d[\d,]*\.?\d*(e[−+]\d+)?", cell)
    return float(found[0].replace(",", "").replace("−", "-")) if found else None


def as_printed(cell, value):
    """Whether the cell is the value, rounded to the cell's own decimals."""
    if value is None or pd.isna(value):
        return cell == ""
    decimals = len(re.search(r"\d[\d,]*\.?(\d*)", cell)[1])
    return abs(number(cell) - value) <= 0.5001 * 10**-decimals


class Report:
    def __init__(self, folder):
        self.folder, self.path = folder, folder / "output" / "report.html"
        self.markup = self.path.read_text(encoding="utf-8").partition("<footer>")[0]
        self.text = " ".join(_text(re.sub(r"(?s)<(script|style).*?</\1>", "", self.markup)).split())
        figures = r'(?s)aria-label="Chart: ([^"]*)".*?<script type="application/json">(.*?)</script>'
        self.charts = [(html.unescape(title), json.loads(text)) for title, text in re.findall(figures, self.markup)]

    def table(self, title):
        """The first table whose title starts so, as text, indexed by its first column."""
        body = re.search(rf"(?s)<h4>{re.escape(title)}[^<]*</h4>\s*<div class=\"scroll\">(.*?)</table>", self.markup)[1]
        headings, *rows = (
            [_text(cell) for cell in re.findall(r"(?s)<t[hd][ >].*?</t[hd]>", row)] for row in body.split("</tr>")[:-1]
        )
        return pd.DataFrame([row[1:] for row in rows], [row[0] for row in rows], headings[1:])

    def figure(self, title):
        return next(figure for name, figure in self.charts if name.startswith(title))

    def chart(self, title):
        """Each trace's points, by its name."""
        return {trace["name"]: dict(zip(trace["x"], trace["y"], strict=True)) for trace in self.figure(title)["data"]}

    def bars(self, title):
        figure = self.figure(title)
        return dict(zip(figure["layout"]["yaxis"]["ticktext"], figure["data"][0]["x"], strict=True))

    def sql(self, query):
        """Two columns as a dict."""
        with duckdb.connect() as db:
            db.execute(f"attach '{self.folder / 'output' / 'forecast.duckdb'}' as stored (read_only); use stored")
            return dict(db.execute(query).fetchall())
