"""What the core receives for a formula."""

import numpy as np
import pandas as pd
import pytest

import panelbreaks as pb
from panelbreaks import _jobs

NAN = np.nan
POWER = 3


class SentError(Exception):
    pass


@pytest.fixture
def sent(monkeypatch):
    """Gives the request that a call would send, with each column's values in place."""

    run = _jobs.run

    def intercept(request, arrays, progress):
        if request["op"] == "calendar":
            return run(request, arrays, progress)
        for column in [request["outcome"], *request["regressors"], *request["instruments"]]:
            column["values"] = arrays[column["array"]]
        raise SentError(request)

    def request_of(formula, data, **options):
        with pytest.raises(SentError) as raised:
            pb.common_breaks(formula, data, "unit", "time", **options)
        return raised.value.args[0]

    monkeypatch.setattr(_jobs, "run", intercept)
    return request_of


@pytest.fixture
def data():
    """Unit b skips period 3, and the rows are out of order."""
    return pd.DataFrame(
        {
            "unit": list("babaaba"),
            "time": [4, 2, 1, 1, 4, 2, 3],
            "y": [7.0, NAN, 5, 1, 4, 6, 3],
            "x": [400, 2, 100, 1, 8, 200, 4],
            "g": list("pqrpqrp"),
        }
    )


def columns(request, side="regressors"):
    return {column["name"]: column["values"] for column in request[side]}


def cap(values):
    np.asarray(values.array)[:] = np.minimum(values, 5)
    return values


def double(x):
    return 2 * x


@pytest.mark.parametrize(
    ("term", "expected"),
    [
        ("l(x)", [NAN, 1, NAN, NAN, 4, 100, 2]),
        ("l(x, 2)", [200, NAN, NAN, NAN, 2, NAN, 1]),
        ("l(x, k=2)", [200, NAN, NAN, NAN, 2, NAN, 1]),
        ("l(l(x))", [200, NAN, NAN, NAN, 2, NAN, 1]),
        ("d(l(x, 2))", [100, NAN, NAN, NAN, 1, NAN, NAN]),
        ("l(x, 0)", [400, 2, 100, 1, 8, 200, 4]),
        ("l(x, 9)", [NAN] * 7),
        ("l(x, POWER)", [100, NAN, NAN, NAN, 1, NAN, NAN]),
        ("f(x)", [NAN, 4, 200, 2, NAN, NAN, 8]),
        ("d(x)", [NAN, 1, NAN, NAN, 4, 100, 2]),
        ("d(x, 2)", [200, NAN, NAN, NAN, 6, NAN, 3]),
        ("l(d(x))", [NAN, NAN, NAN, NAN, 2, NAN, 1]),
        ("double(l(x))", [NAN, 2, NAN, NAN, 8, 200, 4]),
        ("l(x ** 2)", [NAN, 1, NAN, NAN, 16, 10000, 4]),
        ("l(x.sort_values())", [NAN, 1, NAN, NAN, 4, 100, 2]),
        ("l(x):x", [NAN, 2, NAN, NAN, 32, 20000, 8]),
        ("I(l(x) > 1)", [NAN, 0, NAN, NAN, 1, 1, 1]),
        ("l(y > 2)", [NAN, 0, NAN, NAN, 1, 1, NAN]),
        ("np.where(y > 4, 1, 0)", [1, NAN, 1, 0, 0, 1, 0]),
        ("I(y.fillna(0) > 4)", [1, 0, 1, 0, 0, 1, 0]),
        ("I(g == 'p')", [1, 0, 0, 1, 0, 0, 1]),
        ("I((x > 3) + (time > 2))", [2, 0, 1, 0, 2, 1, 2]),
        ("I((x > 3) - (y > 4))", [0, NAN, 0, 0, 1, 0, 1]),
        ("I(-(x > 3))", [-1, 0, -1, 0, -1, -1, -1]),
        ("exp(x > 3)", np.exp([1, 0, 1, 0, 1, 1, 1])),
        ("log(x, 2)", np.log2([400, 2, 100, 1, 8, 200, 4])),
        ("I((y > 4) & (x > 3))", [1, NAN, 1, 0, 0, 1, 0]),
        ("I((y > 4) | (x > 1))", [1, NAN, 1, 0, 1, 1, 1]),
        ("I(y.notna() & (y > 4))", [1, 0, 1, 0, 0, 1, 0]),
        ("np.where(y.isna(), 0, y > 4)", [1, 0, 1, 0, 0, 1, 0]),
        ("np.select([y > 5, y > 3], [2, 1])", [2, NAN, 1, 0, 1, 2, 0]),
        ("I((y > 4).astype(int))", [1, NAN, 1, 0, 0, 1, 0]),
        ("I(y.gt(4))", [1, NAN, 1, 0, 0, 1, 0]),
        ("I(~y.between(4, 6))", [1, NAN, 0, 1, 0, 0, 1]),
        ("I(y.isin([1, 3]))", [0, NAN, 0, 1, 0, 0, 1]),
        ("I(y.isin([1, np.nan]))", [0, 1, 0, 1, 0, 0, 0]),
        ("np.greater(y, 4)", [1, NAN, 1, 0, 0, 1, 0]),
        ("I(x.groupby(unit).transform('max'))", [400, 8, 400, 8, 8, 400, 8]),
        ("center(l(x))", np.array([NAN, 1, NAN, NAN, 4, 100, 2]) - 26.75),
    ],
)
def test_terms_go_by_period_within_the_unit(sent, data, term, expected):
    built = columns(sent(f"y ~ {term}", data))
    assert list(built) == [term]
    np.testing.assert_allclose(built[term], expected)


def test_a_sparse_grid_gives_the_same_lags(sent, data):
    far = pd.DataFrame({"unit": ["c"], "time": [5000], "y": [1.0], "x": [9]})
    built = columns(sent("y ~ l(x) + f(x)", pd.concat([data, far])))
    np.testing.assert_array_equal(built["l(x)"], [NAN, 1, NAN, NAN, 4, 100, 2, NAN])
    np.testing.assert_array_equal(built["f(x)"], [NAN, 4, 200, 2, NAN, NAN, 8, NAN])


def test_rows_without_a_unit_or_time_give_no_lag(sent, data):
    data.loc[3, "unit"] = None
    data.loc[2, "time"] = None
    np.testing.assert_array_equal(
        columns(sent("y ~ l(x)", data))["l(x)"], [NAN, NAN, NAN, NAN, 4, NAN, 2]
    )


@pytest.mark.parametrize(
    ("formula", "lag"),
    [
        ("y ~ l(y)", 1),
        ("y ~ l(l(y))", 2),
        ("y ~ d(l(y, 2))", 2),
        ("y ~ l(y):x", 1),
        ("y ~ f(y)", 0),
        ("y ~ l(x)", 0),
        ("np.log(y) ~ l(np.log(y))", 1),
        ("np.log(y) ~ np.log(l(y, 2))", 2),
        ("d(y) ~ l(d(y))", 1),
        ("I(y / x) ~ l(x)", 0),
    ],
)
def test_the_lagged_outcome_is_recognised(sent, data, formula, lag):
    assert sent(formula, data)["regressors"][0]["outcome_lag"] == lag


@pytest.mark.parametrize(
    ("formula", "series", "lag"),
    [
        ("y ~ l(y, 2)", None, 2),
        ("d(y) ~ l(y)", "y", 1),
        ("d(y, k=1) ~ l(y, k=1):x", "y", 1),
        ("d(y) ~ l(l(y))", "y", 2),
        ("d(y) ~ l(x)", "y", 0),
        ("I(y - l(y)) ~ l(y)", "y", 1),
        ("I(100 * d(log(y))) ~ log(l(y))", "log(y)", 1),
        ("I(log(y) - log(l(y))) ~ l(log(y))", "log(y)", 1),
        ("log(y / l(y)) ~ l(log(y))", "log(y)", 1),
        ("d(y, 2) ~ l(y, 2)", None, 0),
        ("I(y - l(x)) ~ l(y)", None, 0),
        ("I(l(y) - 1) ~ x", None, 0),
        ("I(1 / d(y)) ~ l(y)", None, 0),
        ("I(d(y) * d(x)) ~ l(y)", None, 0),
    ],
)
def test_a_differenced_outcome_names_its_series(sent, data, formula, series, lag):
    request = sent(formula, data)
    assert request["outcome"]["difference_of"] == series
    assert request["regressors"][0]["level_lag"] == lag


def test_both_sides_share_an_array_and_say_what_is_shifted(sent, data):
    request = sent("y ~ l(y) + x | l(y,2) + x + l(x, 0) + np.log(x)", data)
    assert [(c["name"], c["shifted"]) for c in request["instruments"]] == [
        ("l(y, 2)", True),
        ("x", False),
        ("l(x, 0)", True),
        ("np.log(x)", False),
    ]
    assert request["regressors"][1]["array"] == request["instruments"][1]["array"]


@pytest.mark.parametrize(
    ("formula", "intercept"), [("y ~ x", True), ("y ~ x - 1", False), ("y ~ 0 + x", False)]
)
def test_the_intercept_is_a_flag(sent, data, formula, intercept):
    request = sent(formula, data)
    assert (request["intercept"], list(columns(request))) == (intercept, ["x"])


@pytest.mark.parametrize(
    "written", ["yield", "gdp.pc", "d", "l", "C", "µ", "año", "मूल्य", "`a b`", "`1+%`", "`it's`"]
)
@pytest.mark.parametrize("rest", ["", " - 1"])
def test_columns_may_have_any_name(sent, data, written, rest):
    name = written.strip("`")
    built = columns(
        sent(f"y ~ {written} + l(d({written})){rest}", data.rename(columns={"x": name}))
    )
    assert list(built) == [name, f"l(d({written}))"]
    np.testing.assert_array_equal(built[name], data["x"])


def test_a_dot_is_the_other_columns_and_then_the_regressors(sent, data):
    request = sent("y ~ . | . - x + l(x)", data.drop(columns="g").assign(w=1, v=2), weights="w")
    assert list(columns(request)) == ["x", "v"]
    assert list(columns(request, "instruments")) == ["v", "l(x)"]


def test_a_missing_level_is_missing_and_not_the_base(sent, data):
    data.loc[0, "g"] = None
    request = sent("y ~ C(g) + C(g):x", data)
    built = columns(request)
    assert list(built) == ["C(g)[T.q]", "C(g)[T.r]", "C(g)[p]:x", "C(g)[q]:x", "C(g)[r]:x"]
    assert [column["source"] for column in request["regressors"]] == ["C(g)"] * 2 + ["C(g):x"] * 3
    np.testing.assert_array_equal(built["C(g)[T.r]"], [NAN, 0, 1, 0, 0, 1, 0])
    np.testing.assert_array_equal(built["C(g)[p]:x"], [NAN, 0, 0, 1, 0, 0, 4])


@pytest.mark.parametrize(
    ("formula", "names"),
    [
        ("y ~ factor(g)", ["factor(g)[T.q]", "factor(g)[T.r]"]),
        ("y ~ C(g, Treatment('r'))", [f"C(g, Treatment('r'))[T.{g}]" for g in "pq"]),
        (
            "y ~ C(g, levels=['r', 'q', 'p'])",
            [f"C(g, levels=['r', 'q', 'p'])[T.{g}]" for g in "qp"],
        ),
        ("y ~ l(x) + C(time)", ["l(x)", "C(time)[T.3]", "C(time)[T.4]"]),
        ("y ~ l(C(g))", ["l(C(g))[T.q]", "l(C(g))[T.r]"]),
        ("y ~ kind", ["kind[T.q]", "kind[T.p]"]),
        ("y ~ poly(l(x), 2)", ["poly(l(x), 2)[1]", "poly(l(x), 2)[2]"]),
        ("y ~ l(poly(x, 2))", ["l(poly(x, 2))[1]", "l(poly(x, 2))[2]"]),
        ("y ~ g", ["g[T.q]", "g[T.r]"]),
        ("y ~ l(x, [0, 2]) + time", ["l(x, 0)", "l(x, 2)", "time"]),
        ("y ~ l(x, range(1, POWER + 1)) - l(x, 2)", ["l(x, 1)", "l(x, 3)"]),
        ("y ~ d(l(x, k=(1, 2))):time", ["d(l(x, 1)):time", "d(l(x, 2)):time"]),
        ("y ~ x * I(time > 2)", ["x", "I(time > 2)", "x:I(time > 2)"]),
        ("y ~ I(x > 3):I(time > 2)", ["I(x > 3):I(time > 2)"]),
        ("y ~ x * l(x)", ["x", "l(x)", "x:l(x)"]),
        ("y ~ Q('x')", ["x"]),
    ],
)
def test_factors_and_bases_keep_their_spelling_and_only_levels_in_use(sent, data, formula, names):
    data["kind"] = pd.Categorical(data["g"], categories=["unused", "r", "q", "p"])
    assert list(columns(sent(formula, data))) == names


@pytest.mark.parametrize(
    ("outcome", "expected"),
    [
        ("y - x", [-393, NAN, -95, 0, -4, -194, -1]),
        ("y / 2", [3.5, NAN, 2.5, 0.5, 2, 3, 1.5]),
        ("y ** 2", [49, NAN, 25, 1, 16, 36, 9]),
        ("{y + 1}", [8, NAN, 6, 2, 5, 7, 4]),
    ],
)
def test_the_left_side_is_arithmetic(sent, data, outcome, expected):
    np.testing.assert_array_equal(sent(f"{outcome} ~ x", data)["outcome"]["values"], expected)


def test_a_function_that_writes_into_its_argument_gets_a_copy(sent, data):
    data["x"] = data["x"].astype(float)
    before = data.copy()
    built = columns(sent("y ~ I(cap(x) + x) + x", data))
    pd.testing.assert_frame_equal(data, before)
    np.testing.assert_array_equal(built["I(cap(x) + x)"], before["x"].clip(upper=5) + before["x"])


@pytest.mark.parametrize(
    "term",
    ["poly({}, 2)", "bs({}, df=4)", "bs({}, df=2, degree=0)", "cr({}, df=3)", "cc({}, df=3)"],
)
def test_a_basis_is_that_of_the_rows_that_have_a_value(sent, data, term):
    with_gap = columns(sent(f"x ~ {term.format('y')}", data))
    without = columns(sent(f"x ~ {term.format('y')}", data.dropna()))
    for name, values in with_gap.items():
        np.testing.assert_allclose(values, np.insert(without[name], 1, NAN))


def test_blank_text_is_no_category(sent, data):
    built = columns(sent("x ~ g", data.assign(g=["p", "q", " ", "p", "q", "", "p"])))
    np.testing.assert_array_equal(built["g[T.q]"], [0, 1, NAN, 0, 1, NAN, 0])


@pytest.mark.parametrize(
    ("labels", "piece"),
    [
        (["1", "2"], "is text"),
        (["1,5", "none"], "is text"),
        (["$12", "$13"], "is text"),
        (["low", ".."], "is text"),
        (["North", "north "], "only by case or space"),
    ],
)
def test_text_that_is_not_plainly_categories_is_refused(data, labels, piece):
    with pytest.raises(pb.PanelError, match=piece):
        pb.common_breaks("y ~ g", data.assign(g=(labels * 4)[:7]), "unit", "time")


def test_small_integers_do_not_overflow(sent, data):
    built = columns(
        sent("y ~ I(x ** 2) + d(x)", data.assign(x=np.uint8([9, 100, 50, 200, 1, 2, 3])))
    )
    assert built["I(x ** 2)"][3] == 40000
    assert built["d(x)"][1] == -100


@pytest.mark.parametrize(
    ("formula", "pieces"),
    [
        ("y ~ x | l(y) ~ l(y, 2)", ["y ~ l(y) + x | l(y, 2) + x"]),
        ("y ~ 1 | time | x ~ l(x)", ["y ~ x | l(x)", "`effects`"]),
        ("y ~ x | time", ["`time` after the bar", "`effects`"]),
        ("y ~ I(x ^ 2)", ["**"]),
        ("y ~ x.set_axis(g)", ["cannot be matched"]),
        ("~ x", ["no outcome"]),
        ("y ~ x | ", ["empty part"]),
        ("y ~ x | 1", ["no instrument"]),
        ("y + x ~ g", ["one variable", "I(y + x)"]),
        ("y ~ x x", ["cannot be read"]),
        ("y ~ (x", ["cannot be read"]),
        ("y ~ X", ["`X` is not a column", "Did you mean `x`"]),
        ("y ~ l(z)", ["`z` is not a column"]),
        ("y ~ np.log(z)", ["`z` is not a column"]),
        ("y ~ POWER", ["`POWER` is not a column"]),
        ("y ~ `no such`", ["`no such` is not a column"]),
        ("y ~ ln(x)", ["`ln`", "no such function"]),
        ("y ~ I(g + time.astype(str))", ["is text", "C("]),
        ("y ~ np.log(g)", ["`g` is text"]),
        ("y ~ d(g)", ["`g` is text"]),
        ("g ~ x", ["`g` is text"]),
        ("y ~ lag(x)", ["across units", "l(x)"]),
        ("y ~ x.shift(1)", ["across units", "l(x)"]),
        ("y ~ l(x, -1)", ["at least 0"]),
        ("y ~ l(x, 1.5)", ["whole number"]),
        ("y ~ log(l(x, [1, 2]))", ["l(x) + l(x, 2)", "inside another function"]),
        ("y ~ l(x, 1:3)", ["range(1, 4)"]),
        ("y ~ l(x, range(10 ** 9))", ["1000000000 terms"]),
        ("y ^ 2 ~ x", ["**"]),
        ("y ~ I((x > 1) ^ (y > 1))", ["**"]),
        ("y ~ I((y > 1) & x > 2)", ["each comparison in brackets"]),
        ("y ~ I(1 < x < 9)", ["(a < x) & (x < b)"]),
        ("y ~ I(x == '2')", ["numbers with text"]),
        ("y ~ np.exp(x, y)", ["would write into"]),
        ("y ~ x %in% g", ["a + a:b"]),
        ("y ~ (x - 1) + time", ["0 or 1 in brackets"]),
        ("y ~ (1 + x):time", ["0 or 1 in brackets"]),
        ("y ~ x:I(time > 2)", ["I(1 * (time > 2))", "factor(time > 2)"]),
        ("y ~ I(time > 2) + x - 1", ["as in R"]),
        ("y ~ np.roll(x, 1)", ["order of the rows", "l(x)"]),
        ("y ~ l(np.cumprod(x))", ["order of the rows"]),
        ("y ~ I(x / x.iloc[0])", ["order of the rows"]),
        ("y ~ I(x > np.roll(x, 1))", ["order of the rows"]),
        ("y ~ I(x.groupby(unit).transform('first'))", ["order of the rows"]),
        ("y ~ I(x.mean())", ["row by row"]),
        ("y ~ C(x > 0)", ["fewer than two levels"]),
        ("y ~ C(g, levels=['p', 'q'])", ['"r"']),
    ],
)
def test_a_bad_formula_names_its_fault(data, formula, pieces):
    with pytest.raises(pb.PanelError) as raised:
        pb.common_breaks(formula, data, "unit", "time")
    for piece in pieces:
        assert piece in str(raised.value)
