"""The same code on a Dask cluster."""

import os

import joblib
import numpy as np
from distributed import Client, LocalCluster
from numpy.testing import assert_array_equal
from sklearn.pipeline import make_pipeline

from sklearn_eegdyn import AngleSpaceFeaturizer, DelayEmbedder, NonlinearFeaturizer


def test_workers_on_loopback_give_identical_features(tmp_path):
    X = np.random.default_rng(0).normal(size=(12, 3, 400))
    local = make_pipeline(DelayEmbedder(), AngleSpaceFeaturizer()).fit_transform(X)
    cluster = LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    )
    with cluster, Client(cluster) as client, joblib.parallel_config(backend="dask"):
        featurizer = AngleSpaceFeaturizer(memory=tmp_path)
        remote = make_pipeline(DelayEmbedder(), featurizer).fit_transform(X)
        places = NonlinearFeaturizer([lambda x: os.getpid()]).fit_transform(X)
        workers = set(client.run(os.getpid).values())
    assert_array_equal(remote, local)
    assert set(places.ravel()) <= workers
    assert len(list(tmp_path.rglob("output.pkl"))) == len(X)
