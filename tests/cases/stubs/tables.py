"""pandas and scikit-learn, as programs use them. The oracle holds each call to the real library."""

import numpy as np
import pandas as pd
import torch
from elsewhere import clean
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.datasets import load_wine
from sklearn.decomposition import PCA
from sklearn.linear_model import LinearRegression, LogisticRegressionCV
from sklearn.model_selection import KFold, train_test_split
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from torch import nn


def columns_are_followed():
    frame = pd.DataFrame({"rooms": [1, 2, 3], "city": ["a", "b", "a"], "price": [1.0, 2.5, 4.0]})
    frame["each"] = frame.price / frame.rooms
    x = pd.get_dummies(frame.drop(columns="price")).to_numpy(float)  # shape: [3, 4]
    y = frame["price"].values  # shape: [3]  # dtype: float64
    frame.iloc[:, 4]  # error: index-out-of-range


def a_new_column_must_fit():
    frame = pd.DataFrame(np.zeros((5, 2)))
    frame["lag"] = np.zeros(4)  # error: shape-mismatch "has 5 rows"


def series_are_paired_by_label():
    one, other = pd.Series(np.zeros(5)), pd.Series(np.zeros(3))
    total = (one + other).values  # shape: [5]
    one + other.values  # error: shape-mismatch


def a_missing_file_still_has_the_chosen_columns():
    x = torch.tensor(pd.read_csv("nowhere.csv")[["a", "b"]].values).float()
    nn.Linear(3, 1)(x)  # error: shape-mismatch


def unknown_code_may_add_columns():
    frame = pd.DataFrame(np.zeros((5, 2)))
    earlier = frame.copy()
    clean(frame)
    x = frame.values  # shape: [?, ?]
    kept = earlier.values  # shape: [5, 2]


def columns_added_in_a_loop(names):
    frame = pd.DataFrame({"a": [1, 2]})
    for name in names:
        frame[name] = 0
    frame.iloc[:, 5]


def an_annotated_frame(frame: pd.DataFrame):
    return frame.iloc[:, :3].to_numpy()


def an_estimator_remembers_its_features():
    x, y = load_wine(return_X_y=True)
    train, test, known, _ = train_test_split(x, y, test_size=0.25)  # shape: [133, 13], [45, 13], [133], [45]
    model = make_pipeline(StandardScaler(), PCA(4), LinearRegression()).fit(train, known)
    guess = model.predict(test)  # shape: [45]
    model.predict(test[:, :4])  # error: shape-mismatch "fitted to 13 features"


def folds():
    x = np.zeros((10, 3))
    for train, test in KFold(5).split(x):
        part = x[train]  # shape: [8, 3]


class FirstTwo(BaseEstimator, TransformerMixin):
    def fit(self, X, y=None):
        return self

    def transform(self, X):
        return X[:, :2]


def a_transformer_of_the_users():
    z = make_pipeline(FirstTwo(), StandardScaler()).fit_transform(np.zeros((6, 5)))  # shape: [6, 2]


def fitting_calls_a_scorer():
    calls = []
    LogisticRegressionCV(scoring=lambda *args: calls.append(args) or 0).fit(np.zeros((9, 2)), np.arange(9) % 2)
    calls[0]


def a_private_method_may_change_an_estimator():
    model = LinearRegression()
    model.parts = []
    model._add_part()
    model.parts[0]


def showing_a_frame_keeps_it():
    frame = pd.DataFrame(np.zeros((5, 2)))
    display(frame)
    x = frame.values  # shape: [5, 2]


def weights_from_counts_are_double():
    counts = dict(pd.DataFrame({"topic": [0, 1, 1]})["topic"].value_counts())
    weights = torch.tensor([3.0 / counts[topic] for topic in range(2)])  # dtype: float64
    nn.CrossEntropyLoss(weights)(torch.rand(4, 2), torch.zeros(4).long())  # error: invalid-argument "one dtype"


def scoring_calls_it_again():
    calls = []
    model = LogisticRegressionCV(scoring=lambda *args: calls.append(args) or 0).fit(np.zeros((9, 2)), np.arange(9) % 2)
    calls.clear()
    model.score(np.zeros((9, 2)), np.arange(9) % 2)
    calls[0]

# A kernel may compare texts, which are no matrix.
from sklearn.gaussian_process import GaussianProcessRegressor

texts = ["A", "B", "C"]
scores = GaussianProcessRegressor().fit(texts, np.ones(3)).predict(texts)  # shape: [3]
