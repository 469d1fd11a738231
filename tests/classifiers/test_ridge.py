import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.special import softmax
from sklearn.datasets import make_circles, make_classification
from sklearn.kernel_ridge import KernelRidge
from sklearn.linear_model import Ridge
from sklearn.metrics import log_loss
from sklearn.metrics.pairwise import rbf_kernel
from sklearn.utils.class_weight import compute_sample_weight
from sklearn.utils.estimator_checks import check_estimator

from sklearn_eegdyn.classifiers._ridge import HeldOutRidgeClassifier


@pytest.mark.parametrize("kernel", ["linear", "rbf"])
@pytest.mark.filterwarnings("ignore")
def test_scikit_learn_checks(kernel):
    results = check_estimator(HeldOutRidgeClassifier(kernel))
    assert {r["check_name"] for r in results if r["status"] != "passed"} <= {
        "check_array_api_input"
    }


@pytest.mark.parametrize("n_features", [8, 200])
def test_it_is_scikit_learns_ridge_with_balanced_classes(n_features):
    X, y = make_classification(
        90, n_features, n_informative=4, n_classes=3, weights=[0.6, 0.3], random_state=0
    )
    model = HeldOutRidgeClassifier().fit(X[:70], y[:70])
    reference = Ridge(model.penalty_ * X[:70].var(axis=0).sum())
    reference.fit(X[:70], np.eye(3)[y[:70]], compute_sample_weight("balanced", y[:70]))
    expected = softmax(model.slope_ * reference.predict(X[70:]), axis=1)
    assert_allclose(model.predict_proba(X[70:]), expected, atol=1e-6)


def test_with_a_gaussian_kernel_it_is_scikit_learns_kernel_ridge():
    X, y = make_circles(80, noise=0.1, factor=0.4, shuffle=False, random_state=0)
    model = HeldOutRidgeClassifier("rbf").fit(X[::2], y[::2])
    # A large constant in the kernel is an intercept that is not penalised.
    gram = 2 * rbf_kernel(X, X[::2], gamma=0.5 / X[::2].var(axis=0).sum()) + 1e6
    reference = KernelRidge(model.penalty_, kernel="precomputed").fit(gram[::2], np.eye(2)[y[::2]])
    expected = softmax(model.slope_ * reference.predict(gram[1::2]), axis=1)
    assert_allclose(model.predict_proba(X[1::2]), expected, atol=1e-5)
    assert HeldOutRidgeClassifier("rbf", max_basis=15).fit(X[::2], y[::2]).score(X, y) > 0.95


@pytest.mark.parametrize("gap", [0, 0.15])
def test_its_confidence_is_earned(gap):
    rng = np.random.default_rng(0)
    y = np.arange(2300) % 2
    X = rng.normal(size=(2300, 300)) + gap * y[:, None]
    sure = HeldOutRidgeClassifier().fit(X[:300], y[:300]).predict_proba(X[300:])
    assert sure.max(axis=1).mean() == pytest.approx(np.mean(sure.argmax(1) == y[300:]), abs=0.06)
    assert log_loss(y[300:], sure) < (0.4 if gap else 0.71)
