"""The markers of where a model is to be quantised. Until it is, they pass their input on."""

from torch.nn import Identity


class QuantStub(Identity):
    pass


class DeQuantStub(Identity):
    pass
