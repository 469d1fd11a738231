"""Classifiers fused by Dempster's rule."""

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import softmax
from sklearn import get_config
from sklearn.base import BaseEstimator, ClassifierMixin, clone
from sklearn.naive_bayes import GaussianNB
from sklearn.neural_network import MLPClassifier
from sklearn.pipeline import Pipeline
from sklearn.utils import Bunch, check_random_state
from sklearn.utils.metadata_routing import MetadataRouter, MethodMapping, process_routing
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.parallel import Parallel, delayed
from sklearn.utils.validation import check_is_fitted, column_or_1d

from .._utils import check_choice, check_fraction
from ..evidence import MassFunction, combine, conflict


def paper_members() -> list[tuple[str, Any]]:
    """The sigmoid MLP and naive Bayes classifier of Zangeneh Soroush et al. (2019)."""
    # EEG studies have few rows, for which L-BFGS with weight decay converges and Adam does not.
    mlp = MLPClassifier((20,), activation="logistic", solver="lbfgs", alpha=1.0, max_iter=2000)
    return [("mlp", mlp), ("bayes", GaussianNB())]


def _last_step(member: Any) -> Any:
    return _last_step(member[-1]) if isinstance(member, Pipeline) else member


def _own_masses(member: Any, X: Any, params: dict[str, Any]) -> MassFunction:
    """Call ``predict_mass``, which a Pipeline does not pass on."""
    if not isinstance(member, Pipeline):
        return member.predict_mass(X)
    if len(member) > 1:
        X = member[:-1].transform(X, **params)
    return _own_masses(member[-1], X, {})


class DempsterShaferEnsemble(ClassifierMixin, BaseEstimator):
    """Fuse classifiers by Dempster's rule of combination.

    X goes to the members untouched, so they may be whole pipelines on signals or Epochs. A member
    whose last step has ``predict_mass`` gives its own set-valued masses.

    Parameters
    ----------
    estimators : list of (str, classifier), optional
        As for :class:`~sklearn.ensemble.VotingClassifier`: parameters are reached as
        ``name__parameter``, and "drop" leaves a member out. By default a sigmoid MLP with one
        hidden layer and Gaussian naive Bayes.
    masses : {"softmax", "posterior"}
        How posteriors become masses on single classes. With their softmax, as in the papers, the
        rule decides as their sum does and the probabilities stay near uniform. With the posteriors
        themselves it is their normalised product.
    discount : float or array-like of shape (n_estimators,), optional
        The share of each member's mass that is moved to ignorance.
    n_jobs : int, optional
        The number of members fitted at once.
    random_state : int, RandomState or None
        Seeds each ``random_state`` inside the members that is None.

    Attributes
    ----------
    classes_ : ndarray of shape (n_classes,)
    estimators_ : list of classifiers
        The fitted members.
    named_estimators_ : Bunch
        The same by name.

    Examples
    --------
    >>> from sklearn.datasets import load_iris
    >>> X, y = load_iris(return_X_y=True)
    >>> ensemble = DempsterShaferEnsemble(masses="posterior", random_state=0).fit(X, y)
    >>> ensemble.predict(X[[0, 149]]).tolist()
    [0, 2]
    """

    def __init__(
        self,
        estimators: list[tuple[str, Any]] | None = None,
        *,
        masses: str = "softmax",
        discount: ArrayLike | None = None,
        n_jobs: int | None = None,
        random_state: Any = None,
    ) -> None:
        self.estimators = estimators
        self.masses = masses
        self.discount = discount
        self.n_jobs = n_jobs
        self.random_state = random_state

    def fit(self, X: Any, y: Any, **params: Any) -> Self:
        """Fit each member on X and y.

        ``params``, such as ``sample_weight``, go to all members, or under metadata routing to those
        that ask for them.
        """
        check_choice("masses", self.masses, ("softmax", "posterior"))
        members, discounts = self._checked_members()
        if y is None:
            raise ValueError("The ensemble requires y to be passed, but the target y is None.")
        y = column_or_1d(y, warn=True)
        check_classification_targets(y)
        if len(np.unique(y)) < 2:
            raise ValueError("The ensemble needs two classes or more, but y has only one class.")
        routed = self._route("fit", params)
        # Kept off a cluster, which would be sent all of X; members send their trials one by one.
        fitted = Parallel(n_jobs=self.n_jobs, require="sharedmem")(
            delayed(member.fit)(X, y, **routed(name)) for name, member in self._seeded(members)
        )
        self.classes_ = np.unique(y)
        self.estimators_ = fitted
        self.named_estimators_ = Bunch(**dict(zip(members, fitted, strict=True)))
        self._discounts = discounts
        return self

    def predict_mass(self, X: Any, **params: Any) -> MassFunction:
        """Return the combined mass function of each sample."""
        return combine(*self._sources(X, params))

    def predict_proba(self, X: Any, **params: Any) -> NDArray[np.float64]:
        """Return the pignistic probabilities, (n_samples, n_classes)."""
        return self.predict_mass(X, **params).pignistic()

    def predict(self, X: Any, **params: Any) -> NDArray[Any]:
        """Return the class of the highest pignistic probability."""
        best = self.predict_proba(X, **params).argmax(axis=1)
        return self.classes_[best]

    def predict_belief(self, X: Any, **params: Any) -> NDArray[np.float64]:
        """Return the mass that supports each class, (n_samples, n_classes)."""
        return self.predict_mass(X, **params).belief()

    def predict_plausibility(self, X: Any, **params: Any) -> NDArray[np.float64]:
        """Return the mass that does not contradict each class, (n_samples, n_classes)."""
        return self.predict_mass(X, **params).plausibility()

    def predict_ignorance(self, X: Any, **params: Any) -> NDArray[np.float64]:
        """Return the mass left on the set of all classes, (n_samples,)."""
        return self.predict_mass(X, **params).mass(self.classes_)

    def predict_conflict(self, X: Any, **params: Any) -> NDArray[np.float64]:
        """Return how far the members contradict each other, from 0 to 1, (n_samples,)."""
        return conflict(*self._sources(X, params))

    @property
    def n_features_in_(self) -> int:
        """The number of features, or channels, that the first member saw."""
        return self.estimators_[0].n_features_in_

    @property
    def feature_names_in_(self) -> NDArray[Any]:
        """The names of the features, or channels, that the first member saw."""
        return self.estimators_[0].feature_names_in_

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """Return the parameters; if ``deep``, also the members and theirs."""
        params = super().get_params(deep=False)
        for name, member in self._given_members().items() if deep else ():
            params[name] = member
            if hasattr(member, "get_params"):
                params.update({f"{name}__{k}": v for k, v in member.get_params().items()})
        return params

    def set_params(self, **params: Any) -> Self:
        """Set parameters, replace members by name, or set theirs as ``name__parameter``."""
        self.estimators = params.pop("estimators", self.estimators)
        if self.estimators is None and any(k.split("__")[0] in ("mlp", "bayes") for k in params):
            self.estimators = paper_members()
        members = self._given_members()
        if members.keys() & params.keys():
            self.estimators = [(name, params.pop(name, old)) for name, old in members.items()]
        return super().set_params(**params)

    def get_metadata_routing(self) -> MetadataRouter:
        """Route metadata, such as ``groups``, to the members that request it."""
        mapping = MethodMapping().add(caller="fit", callee="fit")
        for caller in ("predict", "predict_proba"):
            mapping.add(caller=caller, callee="predict_proba")
        router = MetadataRouter(owner=type(self).__name__).add_self_request(self)
        for name, member in self._given_members().items():
            if not isinstance(member, str):
                router.add(**{name: member}, method_mapping=mapping)
        return router

    def _given_members(self) -> dict[str, Any]:
        # scikit-learn lets any value be set; a wrong one is reported by fit.
        try:
            return dict(self.estimators or ())
        except (TypeError, ValueError):
            return {}

    def _checked_members(self) -> tuple[dict[str, Any], list[float]]:
        pairs = paper_members() if self.estimators is None else self.estimators
        members = dict(pairs) if self.estimators is None else self._given_members()
        if not members or len(members) != len(pairs):
            raise ValueError("estimators must be a list of (name, classifier) with distinct names.")
        rates = np.ravel(0.0 if self.discount is None else self.discount).tolist()
        if len(rates) not in (1, len(members)):
            raise ValueError(f"discount must be one number or {len(members)}, got {len(rates)}.")
        kept, discounts = {}, []
        for (name, member), rate in zip(members.items(), rates * len(members), strict=False):
            if not isinstance(name, str) or "__" in name or name in self.get_params(deep=False):
                raise ValueError(f"{name!r} cannot name a member: it would clash with a parameter.")
            if member == "drop":
                continue
            if not (hasattr(member, "predict_proba") or hasattr(member, "predict_mass")):
                raise ValueError(
                    f"The member {name!r} has no predict_proba. Wrap it in CalibratedClassifierCV."
                )
            kept[name] = member
            discounts.append(check_fraction("A discount", rate))
        if not kept:
            raise ValueError("All members are dropped; at least one is needed.")
        return kept, discounts

    def _seeded(self, members: dict[str, Any]) -> list[tuple[str, Any]]:
        clones = [(name, clone(member)) for name, member in members.items()]
        if self.random_state is not None:
            rng = check_random_state(self.random_state)
            for _, member in clones:
                for key, value in sorted(member.get_params().items()):
                    if key.split("__")[-1] == "random_state" and value is None:
                        member.set_params(**{key: int(rng.randint(2**31 - 1))})
        return clones

    def _route(self, method: str, params: dict[str, Any]) -> Any:
        """Return a function from a member's name to its share of ``params``."""
        if not params or not get_config()["enable_metadata_routing"]:
            return lambda name: params
        routed = process_routing(self, method, **params)
        return lambda name: routed[name][method]

    def _sources(self, X: Any, params: dict[str, Any]) -> list[MassFunction]:
        check_is_fitted(self, "estimators_")
        routed = self._route("predict_proba", params)
        members = self.named_estimators_.items()
        return [
            self._masses(member, X, routed(name)).discount(rate)
            for (name, member), rate in zip(members, self._discounts, strict=True)
        ]

    def _masses(self, member: Any, X: Any, params: dict[str, Any]) -> MassFunction:
        if hasattr(_last_step(member), "predict_mass"):
            own = _own_masses(member, X, params)
            return MassFunction(self.classes_, own.focal_sets, own.masses)
        posteriors = np.array(member.predict_proba(X, **params), dtype=np.float64)
        # Naive Bayes on constant features has no opinion, and says so with NaN.
        posteriors[np.isnan(posteriors).any(axis=1)] = 1 / len(self.classes_)
        masses = softmax(posteriors, axis=1) if self.masses == "softmax" else posteriors
        return MassFunction.from_probabilities(self.classes_, masses)
