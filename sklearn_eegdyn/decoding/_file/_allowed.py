"""All that a model file may name without the user's trust, under names that never change.

A name here is never removed: users' files would no longer open. Each is a path that its library
documents, or for our private types a name of its own, so moving a module changes no file.
"""

from importlib import import_module
from typing import Any

_CLASSES = {
    "pyriemann.tangentspace": "TangentSpace",
    "sklearn.decomposition": "PCA",
    "sklearn.discriminant_analysis": "LinearDiscriminantAnalysis QuadraticDiscriminantAnalysis",
    "sklearn.dummy": "DummyClassifier",
    "sklearn.ensemble": "ExtraTreesClassifier RandomForestClassifier VotingClassifier",
    "sklearn.feature_selection": "SelectKBest SelectPercentile VarianceThreshold",
    "sklearn.impute": "MissingIndicator SimpleImputer",
    "sklearn.linear_model": "LogisticRegression RidgeClassifier",
    "sklearn.naive_bayes": "GaussianNB",
    "sklearn.neighbors": "KNeighborsClassifier",
    "sklearn.neural_network": "MLPClassifier",
    "sklearn.pipeline": "FeatureUnion Pipeline",
    "sklearn.preprocessing": """FunctionTransformer LabelBinarizer LabelEncoder MaxAbsScaler
        MinMaxScaler Normalizer PowerTransformer QuantileTransformer RobustScaler StandardScaler""",
    "sklearn.svm": "LinearSVC SVC",
    "sklearn.tree": "DecisionTreeClassifier ExtraTreeClassifier",
    "sklearn_eegdyn": """AngleSpaceFeaturizer AnovaCorrSelector BandPowerFeaturizer BandpassFilter
        ChannelPicker ConnectivityFeaturizer CosineIndexClassifier CovarianceFeaturizer
        DelayEmbedder DempsterShaferEnsemble DensityGLCMFeaturizer EvidentialMLPClassifier
        FeatureTreeClassifier GaborSDFeaturizer IPSOClassifier LocalSubsetSelector
        NonlinearFeaturizer PNNClassifier SourceChannelSelector SphericalSymbolizer SubjectScaler
        SurrogateFeaturizer SymbolicWordFeaturizer WaveletFeaturizer""",
    "sklearn_eegdyn.preprocessing": "AverageReference ChannelInterpolator NotchFilter",
}
_FUNCTIONS = {
    "numpy": "clip log log10 log1p sqrt take",
    "sklearn.feature_selection": "f_classif mutual_info_classif",
}
# Our private classes: the name in a file, and the module and name that the class has today.
_PRIVATE = {
    "CappedNeighbors": ("classifiers", "CappedNeighbors"),
    "CappedPCA": ("selection", "CappedPCA"),
    "CovarianceTangents": ("features", "CovarianceTangents"),
    "FeatureTree": ("selection", "FeatureTree"),
    "HeldOutRidgeClassifier": ("classifiers", "HeldOutRidgeClassifier"),
    "ParzenPatterns": ("classifiers._parzen", "Patterns"),
    "ReferenceCalibrated": ("evaluation", "ReferenceCalibrated"),
    "TangentSpace": ("features._tangent_space", "_TangentSpace"),
}
_SCALARS = """bool bool_ str_ float16 float32 float64 complex64 complex128 intc longlong
    int8 int16 int32 int64 uint8 uint16 uint32 uint64"""

# skops rebuilds each value with a loader. A name is allowed only with its own, since another
# would call a class or a function with arguments from the file.
_BY_LOADER = {
    "ObjectNode": _CLASSES,
    "FunctionNode": _FUNCTIONS,
    "JsonNode": {"builtins": "str"},
    "ListNode": {"builtins": "list"},
    "TupleNode": {"builtins": "tuple"},
    "SetNode": {"builtins": "set"},
    "SliceNode": {"builtins": "slice"},
    "DictNode": {"builtins": "dict", "sklearn.utils": "Bunch"},
    "TypeNode": {"builtins": "bool float int str", "numpy": _SCALARS},
    "NdArrayNode": {"numpy": f"ndarray {_SCALARS}"},
    "DTypeNode": {"numpy": "dtype"},
    "RandomStateNode": {"numpy.random": "RandomState"},
}

#: For each loader and stable name, the module and the name under which it is imported.
ALLOWED = {
    (loader, f"{module}.{name}"): (module, name)
    for loader, table in _BY_LOADER.items()
    for module, names in table.items()
    for name in names.split()
} | {
    ("ObjectNode", f"sklearn_eegdyn.{stored}"): (f"sklearn_eegdyn.{module}", name)
    for stored, (module, name) in _PRIVATE.items()
}


def stable_name(loader: str, module: str, name: str) -> str | None:
    """Return the name in a file of what ``module`` defines as ``name``, if that is allowed."""
    for (its_loader, stable), home in ALLOWED.items():
        # The library is compared first, so that none is imported which the model does not use.
        alike = (its_loader, home[1], _library(home[0])) == (loader, name, _library(module))
        if alike and _find(*home) is _find(module, name):
            return stable
    return None


def _library(module: str) -> str:
    return module.partition(".")[0]


def _find(module: str, name: str) -> Any:
    return getattr(import_module(module), name, object())
