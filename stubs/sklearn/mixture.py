"""Mixtures of Gaussians."""

from typing import Any

from tenon import array, fresh_shape, is_constant

from ._estimator import Labeller


class GaussianMixture(Labeller):
    _leading_ = ("n_components",)

    def _learn_(self, x: Any) -> None:
        count, width, kind = self._count_("n_components", 1), x.shape[1], self._option_("covariance_type", "full")
        self.weights_, self.means_ = array((count,)), array((count, width))
        shapes = {"full": (count, width, width), "tied": (width, width), "diag": (count, width), "spherical": (count,)}
        self.covariances_ = array(shapes[kind] if is_constant(kind) and kind in shapes else fresh_shape())

    def predict_proba(self, X: Any) -> Any:
        return array((self._input_(X).shape[0], self._learned_("means_")))

    def sample(self, n_samples: int = 1) -> tuple[Any, Any]:
        return array((n_samples, self._learned_("means_", 1))), array((n_samples,))


class BayesianGaussianMixture(GaussianMixture):
    pass
