"""Each estimator against a second implementation, and against the truth that made its synthetic data."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, signal, stats
from statsmodels.regression.linear_model import GLS, OLS, WLS
from statsmodels.stats.diagnostic import acorr_ljungbox
from statsmodels.stats.outliers_influence import variance_inflation_factor
from statsmodels.stats.stattools import durbin_watson

from loadplan_assets.libraries.regression import fit, restore, store
from loadplan_schemas.columns import validated
from loadplan_schemas.findings import StudyError
from loadplan_schemas.settings.model import ModelSettings
from loadplan_schemas.tables.regression import regression_tables

TRUTH = [50, 2, -3]
AHEAD = 24


def sample(n=117, ar=(), ma=(), spread=1.0, seed=0):
    """The dependent, the variables with two years more, and the design matrix of them all."""
    random = np.random.default_rng(seed)
    months = pd.date_range("1980-01", periods=n + AHEAD, freq="MS")
    variables = pd.DataFrame({"x": random.uniform(1, 9, len(months)), "z": random.uniform(1, 3, len(months))}, months)
    design = np.column_stack([np.ones(len(months)), variables])
    errors = signal.lfilter([1, *ma], [1, *(-value for value in ar)], random.normal(size=n) * spread)
    return pd.Series(design[:n] @ TRUTH + errors, months[:n]), variables, design


def fitted(y, variables, terms=("x", "z"), **settings):
    return fit("test", ModelSettings(terms=list(terms), **settings), y, variables)


def tables(model):
    return [validated(schema, frame) for schema, frame in zip(regression_tables("t", "t"), store([model]), strict=True)]


def test_ols_statistics():
    y, variables, design = sample()
    model, known = fitted(y, variables), design[: len(y)]
    (coefficients, statistics, *_), peer = tables(model), OLS(y.to_numpy(), known).fit()
    found = coefficients[["coefficient", "std_error", "t_statistic", "p_value"]].T
    np.testing.assert_allclose(
        found, [np.linalg.solve(known.T @ known, known.T @ y), peer.bse, peer.tvalues, peer.pvalues]
    )
    np.testing.assert_allclose(coefficients["vif"][1:], [variance_inflation_factor(known, at) for at in (1, 2)])
    assert coefficients["elasticity"][1] == pytest.approx(peer.params[1] * known[:, 1].mean() / y.mean())
    assert coefficients["contribution"].sum() == pytest.approx(y.mean())
    withheld = known[-12:] @ np.linalg.lstsq(known[:-12], y[:-12])[0]
    expected = {
        "r_squared": peer.rsquared,
        "adjusted_r_squared": peer.rsquared_adj,
        "f_statistic": peer.fvalue,
        "log_likelihood": peer.llf,
        "model_sum_of_squares": peer.ess,
        "mse": peer.mse_resid,
        "mad": np.abs(peer.resid).mean(),
        "mape": 100 * np.abs(peer.resid / y).mean(),
        "holdout_mape": 100 * np.abs(withheld / y[-12:] - 1).mean(),
        "durbin_watson": durbin_watson(peer.resid),
        "ljung_box_p_value": acorr_ljungbox(peer.resid, [24])["lb_pvalue"].item(),
    }
    assert statistics.iloc[0][list(expected)].to_dict() == pytest.approx(expected)
    np.testing.assert_allclose(
        model.error_covariance(variables).diagonal(), peer.get_prediction(design[len(y) :]).se_obs ** 2
    )


def test_the_stored_tables_repeat_a_weighted_regression():
    y, variables, _ = sample()
    model = fitted(y, variables, half_life=24, start="1981-01", exclude=["1983-02..1983-04"], weights={"1985-01": 0.1})
    coefficients, _, design, months, _ = tables(model)
    months = months.set_index("month").query("in_sample")
    matrix = design.pivot(index="month", columns="term", values="value").loc[months.index, coefficients["term"]]
    peer = WLS(months["dependent"], matrix, months["weight"]).fit()
    np.testing.assert_allclose(coefficients[["coefficient", "std_error"]].T, [peer.params, peer.bse])
    assert len(months) == 117 - 12 - 3
    assert months["weight"]["1987-01-01"] == pytest.approx(20 * months["weight"]["1985-01-01"])


def test_arma_errors_match_a_plain_recursion():
    y, variables, design = sample(ar=[0.7], ma=[0.4])

    def shocks(values):
        errors, found = y.to_numpy() - design[: len(y)] @ values[:3], [0.0]
        for month in range(1, len(y)):
            found.append(errors[month] - values[3] * errors[month - 1] - values[4] * found[-1])
        return np.array(found[1:])

    peer = optimize.least_squares(shocks, [*TRUTH, 0.5, 0.1], xtol=1e-14, ftol=1e-14)
    errors = np.sqrt(np.linalg.inv(peer.jac.T @ peer.jac).diagonal() * 2 * peer.cost / (116 - 5))
    model = fitted(y, variables, ar=1, ma=1)
    coefficients, statistics, *_ = tables(model)
    np.testing.assert_allclose(coefficients[["coefficient", "std_error"]].T, [peer.x, errors], rtol=1e-4)
    assert statistics[["observations", "parameters"]].iloc[0].tolist() == [116, 5]
    first = peer.x[3] * (y.iloc[-1] - design[len(y) - 1] @ peer.x[:3]) + peer.x[4] * peer.fun[-1]
    carried = (model.predict(variables) - design @ peer.x[:3])[len(y) :]
    np.testing.assert_allclose(carried, first * peer.x[3] ** np.arange(AHEAD), atol=1e-4)


@pytest.mark.parametrize(("ar", "ma"), [([0.9], []), ([], [0.36]), ([0.5, 0.3], [])])
def test_arma_parameters_are_recovered(ar, ma):
    y, variables, _ = sample(400, ar, ma)
    model = fitted(y.drop(y.index[[50, 200]]), variables, ar=len(ar), ma=len(ma))
    assert list(model.estimate.parameters.values()) == pytest.approx([*ar, *ma], abs=0.1)
    assert model.coefficients[["x", "z"]].tolist() == pytest.approx(TRUTH[1:], abs=0.15)


def test_ar_errors_widen_the_forecast_by_the_textbook_formula():
    y, variables, _ = sample(ar=[0.8])
    model = fitted(y, variables, ar=1, fixed={"constant": 50, "x": 2, "z": -3, "ar(1)": 0.8})
    variance = model.estimate.variance * (1 - 0.64 ** np.arange(1, AHEAD + 1)) / (1 - 0.64)
    np.testing.assert_allclose(model.error_covariance(variables).diagonal(), variance)


def waves(n):
    angle = 2 * np.pi * (np.arange(n) % 12 + 0.5) / 12
    return np.column_stack([np.sin(angle), np.cos(angle)])


def test_reml_maximises_the_likelihood_of_the_error_contrasts():
    y, variables, design = sample(60, spread=np.exp(waves(60) @ [0.4, -0.8] / 2))
    contrasts = np.linalg.svd(design[:60])[0][:, 3:].T

    def cost(values):
        covariance = contrasts * np.exp(values[0] + waves(60) @ values[1:]) @ contrasts.T
        return np.linalg.slogdet(covariance)[1] + contrasts @ y @ np.linalg.solve(covariance, contrasts @ y)

    peer, estimate = optimize.minimize(cost, np.zeros(3)).x, fitted(y, variables, variance_harmonics=1).estimate
    assert [np.log(estimate.variance), *estimate.parameters.values()] == pytest.approx(peer, abs=1e-4)
    weighted = WLS(y.to_numpy(), design[:60], np.exp(-waves(60) @ peer[1:])).fit()
    assert estimate.coefficients == pytest.approx(weighted.params, rel=1e-4)


def test_reml_recovers_a_seasonal_variance():
    y, variables, _ = sample(600, spread=np.exp(waves(600) @ [0.4, -0.8] / 2))
    estimate = fitted(y, variables, variance_harmonics=1).estimate
    assert list(estimate.parameters.values()) == pytest.approx([0.4, -0.8], abs=0.17)
    assert list(estimate.parameter_errors.values()) == pytest.approx([np.sqrt(4 / 600)] * 2, rel=0.02)


def test_censored_regression_recovers_what_least_squares_misses():
    y, variables, design = sample(400, spread=2)
    capped, hit, known = y.clip(upper=57), y > 57, design[:400]

    def cost(values):
        normal = stats.norm(known @ values[:3], np.exp(values[3]))
        return -np.where(hit, normal.logsf(capped), normal.logpdf(capped)).sum()

    peer = optimize.minimize(cost, [*TRUTH, 0.5])
    model = fit("test", ModelSettings(terms=["x", "z"]), capped, variables, censored=hit)
    assert [*model.coefficients, np.log(model.estimate.variance) / 2] == pytest.approx(peer.x, abs=1e-4)
    moves = np.eye(4) * 1e-3
    curvature = [
        [cost(peer.x + a + b) - cost(peer.x + a - b) - cost(peer.x - a + b) + cost(peer.x - a - b) for a in moves]
        for b in moves
    ]
    np.testing.assert_allclose(model.estimate.covariance, np.linalg.inv(np.array(curvature) / 4e-6)[:3, :3], rtol=1e-2)
    assert model.coefficients["x"] == pytest.approx(2, abs=0.12)
    assert fitted(capped, variables).coefficients["x"] < 1.6
    listed = fitted(capped, variables, censored=list(y.index[hit].strftime("%Y-%m")))
    assert listed.coefficients.equals(model.coefficients)


def test_a_wandering_level_is_gls_with_the_best_linear_predictor():
    y, variables, design = sample()
    n, steps = len(y), np.arange(1, len(design) + 1)
    same_month = np.equal.outer(steps % 12, steps % 12)
    covariance = np.eye(len(steps)) + np.minimum.outer(steps, steps) * (0.1 + 0.3 * same_month / 12)
    peer = GLS(y.to_numpy(), design[:n], covariance[:n, :n]).fit()
    gain = covariance[n:, :n] @ np.linalg.inv(covariance[:n, :n])
    exposure = design[n:] - gain @ design[:n]
    errors = peer.scale * (covariance[n:, n:] - gain @ covariance[:n, n:]) + exposure @ peer.cov_params() @ exposure.T
    model = fitted(y, variables, level_drift=0.1, seasonal_drift=0.3)
    np.testing.assert_allclose(model.predict(variables)[n:], design[n:] @ peer.params + gain @ peer.resid)
    np.testing.assert_allclose(model.error_covariance(variables), errors)


def test_a_prior_as_precise_as_the_data_meets_it_halfway():
    y, variables, design = sample()
    peer = OLS(y.to_numpy(), design[: len(y)]).fit()
    assert fitted(y, variables, priors={"x": [1, peer.bse[1]]}).coefficients["x"] == pytest.approx(
        (1 + peer.params[1]) / 2
    )


def test_an_anchor_carries_the_recent_residual_and_fades():
    y, variables, design = sample(spread=0)
    y.iloc[-3:] += [3, 6, 9]
    model = fitted(y, variables, fixed={"constant": 50, "x": 2, "z": -3}, anchor_months=3, anchor_half_life=12)
    assert (model.predict(variables) - design @ TRUTH).iloc[[-13, -1]].tolist() == pytest.approx([3, 1.5])


def test_the_log_form_predicts_the_mean_and_a_scale_is_put_back():
    _, variables, _ = sample(600)
    truth = variables["z"] * 20 * variables["x"] ** -0.2
    y = truth[:600] * np.random.default_rng(1).lognormal(-0.125, 0.5, 600)
    model = fitted(y, variables, ["log(x)"], form="log", scale="z")
    assert (model.predict(variables) / truth)[600:].mean() == pytest.approx((y / truth[:600]).mean(), abs=0.02)
    assert tables(model)[0]["elasticity"][1] == pytest.approx(-0.2, abs=0.07)


def test_a_distributed_lag_gives_its_long_run_elasticity():
    _, variables, _ = sample()
    weights = (7 - np.arange(7)) ** 2 * -0.19 / 140
    y = np.exp(5 + sum(weight * np.log(variables["z"]).shift(lag) for lag, weight in enumerate(weights)))
    model = fitted(y[:117], variables, ["pdl(log(z), 6, 2)"], form="log")
    assert tables(model)[0]["elasticity"].dropna().tolist() == pytest.approx([-0.19])
    np.testing.assert_allclose(model.predict(variables)[117:], y[117:])


@pytest.mark.parametrize(
    "settings",
    [{"ar": [1, 12], "scale": "days"}, {"form": "log", "scale": "z", "level_drift": 0.1, "anchor_months": 6}],
)
def test_a_restored_model_predicts_the_same_and_its_contributions_add_up(settings):
    y, variables, _ = sample(ar=[0.5])
    model = fitted(y.drop(y.index[40]), variables, ["x", "lag(z)", "fourier(2)"], **settings)
    restored = restore(*tables(model))["test"]
    np.testing.assert_allclose(restored.predict(variables), model.predict(variables))
    np.testing.assert_allclose(restored.error_covariance(variables), model.error_covariance(variables))
    total = restored.contributions(variables).sum(axis=1)
    np.testing.assert_allclose(np.exp(total) if "form" in settings else total, model.predict(variables)[len(y) :])


@pytest.mark.parametrize(
    ("settings", "code", "words"),
    [
        ({"terms": ["x", "z", "2 * x + 1"]}, "collinear_terms", '"2 * x + 1" is collinear with "constant", "x"'),
        ({"terms": ["each_month"]}, "collinear_terms", '"month(dec)"'),
        ({"terms": ["year(2030)"]}, "collinear_terms", '"year(2030)" is zero'),
        ({"terms": ["log(x * month(jan))"]}, "model_term", "1980-02 gives the log of zero"),
        ({"terms": ["lag(log(x * month(jan)))"]}, "model_term", "1980-03 gives the log of zero"),
        ({"terms": ["lag(log(x - 5))"]}, "model_term", "gives the log of zero"),
        ({"terms": ["fourier(1)", "sin(1)"]}, "model_term", "in the model already"),
        ({"fixed": {"y": 1}}, "model_term", 'fixed names "y"'),
        ({"start": "1989-06"}, "short_history", "4 months to fit, and needs at least 6"),
        ({"scale": "month(jan)"}, "model_value", "1980-02"),
        ({"censored": ["1980-01"], "ar": 1}, "model_setting", "cannot be fitted with ar"),
        ({"ar": 1, "fixed": {"ar(1)": 1.1}}, "model_convergence", "grow without limit"),
    ],
)
def test_a_model_that_cannot_be_fitted_is_refused(settings, code, words):
    with pytest.raises(StudyError) as refused:
        fitted(*sample()[:2], **settings)
    assert refused.value.findings[0].code == code
    assert "model test" in str(refused.value) and words in str(refused.value)


def test_a_variance_that_vanishes_does_not_converge():
    y, variables, _ = sample(spread=np.exp(waves(117) @ [0, 8]))
    with pytest.raises(StudyError, match=r"variance\(cos\(1\)\) does not converge"):
        fitted(y, variables, variance_harmonics=1)


def test_a_forecast_month_without_a_driver_is_refused():
    y, variables, _ = sample()
    variables.loc["1990-03":, "z"] = np.nan
    with pytest.raises(StudyError, match='"z", there is no value for 1990-03'):
        fitted(y, variables).predict(variables)
