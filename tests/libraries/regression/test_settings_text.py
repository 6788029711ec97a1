import tomllib

from loadplan_assets.libraries.regression.settings_text import toml_lines


def test_settings_are_compact_and_read_back_exactly():
    settings = {
        "terms": [f"month(2015-{month:02})" for month in range(1, 13)],
        "constant": False,
        "priors": {"log('a \"b\"')": [0.1 + 0.2, 1e-12], "trend": [0.0, 1.0]},
    }
    text = toml_lines(settings)
    assert tomllib.loads(text) == settings
    assert len(text.splitlines()) == 7


def test_a_long_product_is_wrapped_between_its_factors():
    settings = {"scale": " * ".join(f"1.05^(from(20{year}-04) * trend(2021-12))" for year in range(10, 16))}
    text = toml_lines(settings)
    assert tomllib.loads(text) == settings
    assert [line.count("(") - line.count(")") for line in text.splitlines()] == [0, 0, 0, 0]
