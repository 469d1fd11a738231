import numpy as np
import pytest
import sklearn
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.base import clone
from sklearn.datasets import make_classification
from sklearn.ensemble import VotingClassifier
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GridSearchCV
from sklearn.naive_bayes import GaussianNB
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import LinearSVC

from sklearn_eegdyn import DempsterShaferEnsemble
from sklearn_eegdyn.evidence import MassFunction

X, Y = make_classification(120, 6, n_informative=4, n_classes=3, random_state=0)
Y = np.array(["calm", "glad", "sad"])[Y]


def members():
    return [("linear", LogisticRegression()), ("bayes", GaussianNB())]


def posteriors():
    return [member.fit(X, Y).predict_proba(X) for _, member in members()]


class NeverSad(GaussianNB):
    def predict_mass(self, X):
        return MassFunction.from_dict(self.classes_, {("calm", "glad"): np.ones(len(X))})


def test_softmax_masses_decide_as_the_sum_rule():
    voting = VotingClassifier(members(), voting="soft").fit(X, Y)
    assert_array_equal(DempsterShaferEnsemble(members()).fit(X, Y).predict(X), voting.predict(X))


def test_posterior_masses_are_the_product_rule():
    product = np.prod(posteriors(), axis=0)
    ensemble = DempsterShaferEnsemble(members(), masses="posterior").fit(X, Y)
    assert_allclose(ensemble.predict_proba(X), product / product.sum(axis=1, keepdims=True))
    assert_allclose(ensemble.predict_conflict(X), 1 - product.sum(axis=1))


def test_discounting():
    ensemble = DempsterShaferEnsemble(members(), masses="posterior", discount=[0.2, 1]).fit(X, Y)
    assert_allclose(ensemble.predict_belief(X), 0.8 * posteriors()[0])
    assert_allclose(ensemble.predict_plausibility(X), 0.8 * posteriors()[0] + 0.2)
    assert_allclose(ensemble.predict_ignorance(X), 0.2)


def test_set_valued_masses_of_a_pipeline():
    pair = [members()[0], ("sets", make_pipeline(StandardScaler(), NeverSad()))]
    allowed = posteriors()[0] * [1, 1, 0]
    found = DempsterShaferEnsemble(pair, masses="posterior").fit(X, Y).predict_proba(X)
    assert_allclose(found, allowed / allowed.sum(axis=1, keepdims=True))


def test_nested_parameters_and_drop():
    grid = {"linear__tol": [1e6, 1e-4], "bayes": ["drop"]}
    search = GridSearchCV(DempsterShaferEnsemble(members(), masses="posterior"), grid).fit(X, Y)
    assert search.best_params_["linear__tol"] == 1e-4
    assert_allclose(search.predict_proba(X), posteriors()[0])
    default = clone(DempsterShaferEnsemble().set_params(mlp__alpha=5.0)).fit(X, Y)
    assert default.named_estimators_.mlp.alpha == 5


def test_random_state_reaches_the_members():
    a, b, c = (DempsterShaferEnsemble(random_state=s).fit(X, Y).predict_proba(X) for s in (0, 0, 1))
    assert_array_equal(a, b)
    assert not np.array_equal(a, c)


def test_sample_weights_reach_the_members_as_in_voting():
    weights = np.where(Y == "sad", 5.0, 1.0)
    voting = VotingClassifier(members(), voting="soft").fit(X, Y, sample_weight=weights)
    ensemble = DempsterShaferEnsemble(members()).fit(X, Y, sample_weight=weights)
    assert_array_equal(ensemble.predict(X), voting.predict(X))


def test_metadata_is_routed():
    weights = np.where(Y == "sad", 5.0, 1.0)
    with sklearn.config_context(enable_metadata_routing=True):
        member = GaussianNB().set_fit_request(sample_weight=True)
        ensemble = DempsterShaferEnsemble([("bayes", member)]).fit(X, Y, sample_weight=weights)
    assert_allclose(
        ensemble.estimators_[0].class_prior_, GaussianNB().fit(X, Y, weights).class_prior_
    )


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_constant_features_give_probabilities():
    assert_allclose(DempsterShaferEnsemble().fit(0 * X, Y).predict_proba(0 * X).sum(axis=1), 1)


@pytest.mark.parametrize(
    ("params", "message"),
    [
        ({"estimators": [("svm", LinearSVC())]}, "no predict_proba"),
        ({"estimators": members() * 2}, "distinct names"),
        ({"estimators": [GaussianNB()]}, "list of"),
        ({"estimators": [("masses", GaussianNB())]}, "clash"),
        ({"estimators": [("a", "drop")]}, "dropped"),
        ({"discount": [0.1] * 3}, "one number or 2"),
        ({"discount": 2}, "from 0 to 1"),
    ],
)
def test_bad_parameters(params, message):
    with pytest.raises(ValueError, match=message):
        DempsterShaferEnsemble(**params).fit(X, Y)
