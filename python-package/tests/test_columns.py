"""Columns as readers hand them out: text that should be numbers, empty ones, and rare types."""

import decimal
import io

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.compute as pc
import pytest

import panelbreaks as pb


def fit_of(data, formula="y ~ x + w", **options):
    return pb.common_breaks(formula, data, "unit", "time", **options)


def refusal(data, formula="y ~ x + w", **options):
    with pytest.raises(pb.PanelError) as caught:
        fit_of(data, formula, **options)
    return str(caught.value)


def test_marks_of_missing_values_get_their_row_count_and_a_remedy_that_works(panel):
    marked = panel.assign(w=panel["w"].astype(object))
    marked.loc[[16, 40, 41], "w"] = ["..", "n.a.", ".."]
    text = marked.to_csv(index=False)
    assert refusal(pd.read_csv(io.StringIO(text))) == (
        '`w` is text, not numbers (first value: "..", in row 17; unreadable: 3 of 480 rows). To '
        'take marks as missing, read the file with na_values=["..", "n.a."].'
    )
    mended = fit_of(pd.read_csv(io.StringIO(text), na_values=["..", "n.a."]))
    np.testing.assert_allclose(mended.coef(), fit_of(panel.drop([16, 40, 41])).coef())


@pytest.mark.parametrize(
    ("values", "said", "unsaid"),
    [
        (["0,13", "2", "-1,5"], ['decimal=",".'], ["thousands", "na_values"]),
        (["0,13", ".."], ['decimal=","', 'na_values=[".."]'], []),
        (["1.234,5", "0,13"], ['decimal="," and thousands="."'], []),
        (["1,234.5", "12"], ['thousands=","'], ["decimal"]),
        (["1,234", "12"], ['decimal="," if', 'thousands="," if'], []),
        (["12%", "$3", "\N{MINUS SIGN}4"], ["plain numbers"], ["decimal"]),
        (["1.5", "w"], ["repeat the header"], ["na_values"]),
        (["1.5", "3 kg"], ["Correct those values"], ["na_values"]),
        (["1.5", "#DIV/0!"], ['na_values=["#DIV/0!"]'], []),
        (["1.5", "\N{FULLWIDTH DIGIT TWO}"], ["plain numbers"], ["na_values"]),
        ([".."], ['na_values=[".."]'], []),
    ],
)
def test_misread_numbers_get_the_remedy_that_fits(panel, values, said, unsaid):
    message = refusal(panel.assign(w=np.resize(values, len(panel))))
    assert all(part in message for part in said), message
    assert not any(part in message for part in [*unsaid, "C(w)"]), message


@pytest.mark.parametrize("values", [["1st", "2nd"], ["1", "2"], ["2020-01-01", "2020-02-01"]])
def test_only_a_regressor_is_offered_as_a_factor(panel, values):
    data = panel.assign(w=np.resize(values, len(panel)))
    assert "C(w)" in refusal(data)
    for formula, options in [("w ~ x", {}), ("I(w - y) ~ x", {}), ("y ~ x", {"weights": "w"})]:
        message = refusal(data, formula, **options)
        assert "`w` is text" in message
        assert "C(" not in message


@pytest.mark.parametrize("nothing", [np.nan, None, ""])
@pytest.mark.parametrize(
    ("formula", "options"),
    [
        ("gini ~ x", {}),
        ("y ~ x + C(kind) + l(gini)", {}),
        ("y ~ x | gini", {}),
        ("y ~ x", {"weights": "gini"}),
    ],
)
def test_an_empty_column_is_named(panel, nothing, formula, options):
    message = refusal(panel.assign(gini=nothing), formula, **options)
    assert message.startswith("`gini` is missing in every row")


def test_an_empty_column_that_is_filled_in_or_unused_is_no_fault(panel, fit):
    data = panel.assign(gini=np.nan)
    np.testing.assert_allclose(fit_of(data, "y ~ x + I(gini.fillna(w))").coef(), fit.coef())
    assert "gini" not in refusal(data, n_breaks=-1)


@pytest.mark.parametrize("mark", [";", "\t"])
def test_a_file_with_another_separator_is_told_so(panel, mark):
    data = pd.read_csv(io.StringIO(panel.to_csv(index=False, sep=mark)))
    assert f"sep={mark!r}" in refusal(data)


def with_arrow_column(panel, holder, column):
    if holder == "pandas":
        return panel.assign(c=pd.arrays.ArrowExtensionArray(column))
    return pa.Table.from_pandas(panel).append_column("c", column)


@pytest.mark.parametrize("holder", ["pandas", "table"])
def test_an_ordered_dictionary_keeps_its_order(panel, holder):
    order = ["low", "mid", "high"]
    levels = pd.Categorical.from_codes(pd.qcut(panel["w"], 3, labels=False), order, ordered=True)
    levels[5] = np.nan
    column = pa.chunked_array([pa.array(levels[:100]), pa.array(levels[100:])])
    expected = fit_of(panel.assign(c=levels), "y ~ x + c", n_breaks=0).coef()
    found = fit_of(with_arrow_column(panel, holder, column), "y ~ x + c", n_breaks=0).coef()
    pd.testing.assert_series_equal(found, expected)
    assert not any("low" in term for term in found.index)


RARE_NUMBERS = {
    "decimal": lambda values: pa.array([decimal.Decimal(int(value)) for value in values]),
    "half": lambda values: pa.array(values.astype(np.float16)),
    "runs": lambda values: pc.run_end_encode(pa.array(values)),
}


def assert_serves_as_numbers(data, panel):
    """`c` holds the periods, and must serve as the time and in a term."""
    found = pb.common_breaks("y ~ x + w + log(c):size", data, "unit", "c")
    np.testing.assert_allclose(found.coef(), fit_of(panel, "y ~ x + w + log(time):size").coef())
    assert list(found.breaks["date"]) == [5]


@pytest.mark.parametrize("holder", ["pandas", "table"])
@pytest.mark.parametrize("kind", RARE_NUMBERS)
def test_arrows_rarer_numbers_are_numbers(panel, holder, kind):
    column = RARE_NUMBERS[kind](panel["time"].to_numpy())
    assert_serves_as_numbers(with_arrow_column(panel, holder, column), panel)


def test_128_bit_integers_are_numbers(panel):
    data = pl.from_pandas(panel).with_columns(c=pl.col("time").cast(pl.Int128))
    assert_serves_as_numbers(data, panel)


@pytest.mark.parametrize("dtype", ["float16", "longdouble", ">f8", ">i4", "Sparse[float]"])
def test_numpys_rarer_numbers_are_numbers(panel, dtype):
    assert_serves_as_numbers(panel.assign(c=panel["time"].astype(dtype)), panel)


@pytest.mark.parametrize("holder", ["pandas", "table"])
@pytest.mark.parametrize("value", [[1], {"a": 1}, b"x", None])
def test_arrow_columns_without_numbers_are_refused_by_name(panel, holder, value):
    data = with_arrow_column(panel, holder, pa.array([value] * len(panel)))
    assert refusal(data, "y ~ x + c").startswith("`c` ")


def test_lists_cannot_be_levels(panel):
    assert "cannot be levels" in refusal(panel.assign(c=[[1]] * len(panel)), "y ~ x + C(c)")


def test_results_share_nothing_with_the_frame(panel):
    data = panel.set_index(["unit", "time"])
    before = data.copy(deep=True).rename_axis(["unit", "time"])
    fit = pb.common_breaks("y ~ x", data)
    for result in (fit.residuals(), fit.predict(data), fit.augment(data)):
        result.index.names = ["a", "b"]
        result.iloc[:] = 0
    pd.testing.assert_frame_equal(data, before)
    data.index.names = ["c", "d"]
    assert fit.fitted().index.names == ["unit", "time"]
