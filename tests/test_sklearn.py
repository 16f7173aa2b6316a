import inspect

import numpy as np
import pandas as pd
import pytest
from helpers import assert_same_bits, sample
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import check_estimator

import loessf
from loessf.sklearn import LoessRegressor

# These fit to 10 or more features, and loess takes at most 8.
TOO_MANY_FEATURES = {
    "check_all_zero_sample_weights_error",
    "check_dtype_object",
    "check_regressor_data_not_an_array",
    "check_regressors_int",
    "check_regressors_train",
    "check_sample_weight_equivalence_on_dense_data",
}


@pytest.mark.filterwarnings("ignore")
def test_the_estimator_checks():
    results = check_estimator(LoessRegressor(), on_fail=None)
    for result in results:
        if result["status"] == "failed":
            assert result["check_name"] in TOO_MANY_FEATURES, result["exception"]
            assert "1 to 8 predictors" in str(result["exception"])
    assert sum(result["status"] == "passed" for result in results) >= 45


@pytest.mark.filterwarnings("ignore:.* far beyond the range of y")
def test_a_grid_search_over_a_pipeline_never_meets_nan():
    x, y = sample(200)
    order = np.argsort(x[:, 0])  # so that the outer folds must extrapolate
    pipeline = make_pipeline(StandardScaler(), LoessRegressor())
    search = GridSearchCV(pipeline, {"loessregressor__span": [0.1, 0.6]}).fit(x[order], y[order])
    assert np.isfinite(search.cv_results_["mean_test_score"]).all()
    assert search.best_params_ == {"loessregressor__span": 0.6}


def test_it_is_loess():
    x, y = sample(80, 2)
    table = pd.DataFrame(x, columns=["a", "b"])
    model = LoessRegressor(parametric="b").fit(table, y, sample_weight=x[:, 0])
    expected = loessf.loess(table, y, weights=x[:, 0], parametric="b")
    assert_same_bits(model.predict(table), expected.fitted)
    defaults = {name: p.default for name, p in inspect.signature(loessf.loess).parameters.items()}
    assert LoessRegressor().get_params().items() - defaults.items() == {("extrapolate", True)}


def test_too_few_samples_for_the_degree():
    with pytest.warns(loessf.LoessWarning, match="too few for degree 2 at any span; using 1"):
        assert LoessRegressor().fit(*sample(11, 3)).model_.options.degree == 1


def test_a_wide_span_keeps_the_degree():
    x = np.random.default_rng(0).normal(size=(7, 2))
    y = x[:, 0] ** 2
    assert LoessRegressor(span=2).fit(x, y).predict(x) == pytest.approx(y, abs=0.1)


def test_a_nan_weight_is_refused_and_leaves_no_fit():
    from sklearn.exceptions import NotFittedError

    x = np.arange(30.0)[:, None]
    model = LoessRegressor().fit(x, np.cos(x[:, 0]))
    with pytest.raises(ValueError, match="sample_weight contains NaN"):
        model.fit(x, x[:, 0], sample_weight=[np.nan] + [1] * 29)
    with pytest.raises(NotFittedError):
        model.predict(x)
