"""Arguments of the wrong kind."""

import numpy as np
import torch
import torch.nn.functional as F
from torch import nn


def a_quotient_as_a_size():
    torch.zeros(4, 3).view(4 / 2, -1)  # error: invalid-argument "2.0"


def a_quotient_of_symbolic_sizes(x):
    b, t, c = x.shape
    x.view(b, t, 4, c / 4)  # error: invalid-argument "a float"


def a_quotient_as_a_width():
    nn.Linear(8 / 2, 3)  # error: invalid-argument "4.0"


def a_quotient_as_padding():
    nn.Conv2d(3, 8, 3, padding=3 / 2)(torch.zeros(1, 3, 8, 8))  # error: invalid-argument "1.5"


def a_product_as_a_bound():
    np.zeros((10, 3))[: 10 * 0.8]  # error: invalid-argument "8.0"


def a_rounded_float_as_a_size():
    np.zeros((np.ceil(10 / 3), 2))  # error: invalid-argument "4.0"


def a_float_annotation_admits_integers(width: int, ratio: float):
    return nn.Linear(width, width * ratio)


def a_recurrent_layer_gives_a_tuple():
    nn.Sequential(nn.LSTM(3, 3), nn.Linear(3, 2))(torch.zeros(2, 1, 3))  # error: invalid-argument "tuple"


def a_maximum_gives_a_tuple():
    F.relu(torch.zeros(3, 2).max(1))  # error: invalid-argument "tuple"


def an_array_for_a_layer():
    nn.Linear(3, 2)(np.zeros((4, 3)))  # error: invalid-argument "NumPy array"


def a_numpy_factor_leaves_a_tensor_a_tensor(x, config):
    return F.relu(x * np.sqrt(config.width))


def one_state_for_an_lstm():
    nn.LSTM(3, 2)(torch.zeros(4, 2, 3), torch.zeros(1, 2, 2))  # error: invalid-argument "pair"


def two_states_for_a_gru():
    state = torch.zeros(1, 2, 2)
    nn.GRU(3, 2)(torch.zeros(4, 2, 3), (state, state))  # error: invalid-argument "tuple"


def layers_in_a_list():
    nn.Sequential([nn.Linear(3, 3), nn.ReLU()])  # error: invalid-argument "`*`"


def a_loss_that_is_not_made_first():
    nn.CrossEntropyLoss(torch.zeros(4, 3), torch.zeros(4).long())  # error: invalid-argument "`()`"


def parts_one_by_one():
    torch.cat(torch.zeros(2, 3), torch.zeros(2, 3))  # error: invalid-argument "list or tuple"


def a_list_of_tensors_as_data():
    scalars = torch.tensor([torch.zeros(()), torch.zeros(())])  # shape: [2]
    torch.tensor([torch.zeros(3), torch.zeros(3)])  # error: shape-mismatch "torch.stack"


def ragged_data():
    objects = np.array([[1, 2], [3]], dtype=object)
    np.array([[1, 2], [3]])  # error: shape-mismatch "[2] and [1]"


def a_list_from_numpy():
    torch.from_numpy([1, 2])  # error: invalid-argument "torch.tensor"


def transpose_as_in_numpy():
    torch.zeros(2, 3, 4).transpose(1, 2, 0)  # error: invalid-argument "permute"


def view_as_in_torch():
    np.zeros((4, 3)).view(-1, 3)  # error: invalid-argument "reshape"


def corners_of_the_nearest():
    F.interpolate(torch.zeros(1, 1, 4, 4), size=8, align_corners=True)  # error: invalid-argument "align_corners"


def a_loss_that_is_not_reduced():
    losses = nn.Linear(3, 1)(torch.zeros(4, 3))
    losses.backward(torch.ones(4, 1), retain_graph=True)
    losses.backward()  # error: shape-mismatch "single value"
