"""Keeping a constructor's arguments."""

from argparse import Namespace
from typing import Any

from _rules.partial import some_dict
from tenon import constructor_arguments, field_names, is_unknown, proved

from ..utilities import AttributeDict


class HyperparametersMixin:
    @property
    def hparams(self) -> Any:
        if not proved("_hparams_" in vars(self)):
            # They may have been saved in code that was not followed.
            self._hparams_ = AttributeDict(some_dict() if "_hparams_" in vars(self) else {})
        return self._hparams_

    @hparams.setter
    def hparams(self, given: Any) -> None:
        self._hparams_ = _as_attributes(given)

    hparams_initial = hparams

    def save_hyperparameters(self, *names: Any, ignore: Any = None, frame: Any = None, logger: Any = True) -> None:
        if len(names) == 1 and not proved(isinstance(names[0], str)):
            saved = _as_attributes({} if proved(names[0] is None) else names[0])
        else:
            given = {name: getattr(self, name) for name in field_names(self) or ()}
            for arguments in constructor_arguments(self):
                given.update(arguments)
            ignored = [ignore] if isinstance(ignore, str) else ignore or []
            saved = AttributeDict({name: given[name] for name in names} if names else given)
            for name in ignored:
                saved.pop(name, None)
        if is_unknown(saved) or not isinstance(saved, dict) or not proved("_hparams_" in vars(self)):
            self._hparams_ = saved
        else:
            self._hparams_.update(saved)

    @classmethod
    def load_from_checkpoint(
        cls, checkpoint_path: Any, map_location: Any = None, hparams_file: Any = None, strict: Any = None, **given: Any
    ) -> Any:
        given.pop("weights_only", None)
        return cls(**{**some_dict(), **given})


def _as_attributes(given: Any) -> Any:
    if is_unknown(given):
        return given
    if isinstance(given, Namespace):
        return AttributeDict(vars(given))
    return AttributeDict(given) if isinstance(given, dict) else given
