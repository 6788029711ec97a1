"""The five tables that hold fitted regressions: all that is needed to repeat them, or to forecast from them."""

from typing import NamedTuple

from loadplan_schemas.columns import MONTH, Table, column, number, table, text

MODEL = {"model": text("The model's name.")}
TERM = {"term": text("The term, as it may be written in `study.toml`.")}

COEFFICIENTS = {
    **MODEL,
    **TERM,
    "kind": text(
        "A `term` is estimated, a `fixed` one imposed; `error` and `smoothing` parameters multiply no variable.",
        choices=["term", "fixed", "error", "smoothing"],
    ),
    "coefficient": number("The coefficient."),
    "std_error": number("Its standard error.", nullable=True),
    "t_statistic": number("The coefficient over its standard error.", nullable=True),
    "p_value": number("The two-sided probability of so large a t, were the coefficient zero.", nullable=True),
    "vif": number("The variance inflation factor.", nullable=True),
    "mean": number("The term's mean over the fitted months.", nullable=True),
    "contribution": number("The coefficient times that mean.", nullable=True),
    "elasticity": number("At the means; for the first term of a `pdl`, the long-run elasticity.", nullable=True),
}

STATISTICS = {
    **MODEL,
    "estimator": text("How the model was fitted."),
    "first_month": column("month", "The first month fitted."),
    "last_month": column("month", "The last month fitted."),
    "observations": column("integer", "Months fitted, less those that autoregressive errors use up (n)."),
    "parameters": column("integer", "Coefficients estimated, with AR and MA terms (k)."),
    "degrees_of_freedom": number("n - k; with priors, n less the effective number of coefficients."),
    "r_squared": number("The share of variation about the mean that is explained.", nullable=True),
    "adjusted_r_squared": number("R-squared, adjusted for degrees of freedom.", nullable=True),
    "aic": number("ln(SSE/n) + 2k/n.", nullable=True),
    "bic": number("ln(SSE/n) + k ln(n)/n.", nullable=True),
    "log_likelihood": number("-n/2 (1 + ln 2π + ln(SSE/n)).", nullable=True),
    "f_statistic": number("The F test of all terms but the constant, in a model that has one.", nullable=True),
    "model_sum_of_squares": number("Variation about the mean, less SSE."),
    "sse": number("The sum of squared errors, weighted as in the fit."),
    "mse": number("SSE over the degrees of freedom.", nullable=True),
    "standard_error": number("The residual standard deviation, σ, that the forecast's variance uses."),
    "mad": number("The mean absolute residual, in the dependent's own unit."),
    "mape": number("The mean absolute percentage error.", nullable=True),
    "one_step_r_squared": number("R-squared with any moving level estimated from earlier months alone.", nullable=True),
    "one_step_mape": number("The MAPE on the same footing: one month ahead.", nullable=True),
    "holdout_mape": number(
        "The MAPE of the last months, forecast by a fit, and any automatic choice, that leaves them out.", nullable=True
    ),
    "durbin_watson": number("The Durbin-Watson statistic.", nullable=True),
    "ljung_box": number("The Ljung-Box Q, over 24 lags or a quarter of the observations.", nullable=True),
    "ljung_box_p_value": number("The probability of so large a Q, were the errors uncorrelated.", nullable=True),
    "equation": text("The settings of the equation that forecasts, as `study.toml` text."),
}

DESIGN = {**MODEL, **MONTH, **TERM, "value": number("The term's value.")}

FIT = {
    **MODEL,
    **MONTH,
    "actual": number("The dependent variable, in its own unit.", nullable=True),
    "scale": number("What it is divided by before fitting.", nullable=True),
    "dependent": number("What is regressed: actual over scale, or the logarithm of that.", nullable=True),
    "in_sample": column("flag", "Whether the month is fitted."),
    "censored": column("flag", "Whether the true value was at least the actual."),
    "weight": number("The month's weight in the sum of squares; 0 if it has none."),
    "fitted": number("The fitted value in the actual's unit, with its AR, MA and level parts.", nullable=True),
    "residual": number("Actual less fitted.", nullable=True),
}

COVARIANCE = {
    **MODEL,
    **TERM,
    "other_term": text("The second term."),
    "covariance": number("The covariance of the two coefficients."),
}


class RegressionTables(NamedTuple):
    coefficients: Table
    statistics: Table
    design: Table
    fit: Table
    covariance: Table


def regression_tables(prefix: str, subject: str) -> RegressionTables:
    """The schemas `PREFIX_coefficients` and so on. `subject` ends their descriptions, as in "the peak model"."""
    return RegressionTables(
        table(f"{prefix}_coefficients", f"The coefficients of {subject}.", COEFFICIENTS, key=["model", "term"]),
        table(f"{prefix}_statistics", f"The statistics of {subject}.", STATISTICS, key=["model"]),
        table(f"{prefix}_design", f"The design matrix of {subject}.", DESIGN, key=["model", "month", "term"]),
        table(f"{prefix}_fit", f"The actual and fitted values of {subject}.", FIT, key=["model", "month"]),
        table(
            f"{prefix}_covariance",
            f"The covariance of the estimated coefficients of {subject}.",
            COVARIANCE,
            key=["model", "term", "other_term"],
        ),
    )
