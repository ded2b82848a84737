"""Images, audio, SciPy and plots, as programs use them. The oracle holds each call to the real library."""

import albumentations as A
import cv2
import matplotlib.pyplot as plt
import numpy as np
import torch
import torchaudio
import wandb
from albumentations.pytorch import ToTensorV2
from PIL import Image
from scipy import integrate, signal
from scipy.spatial.distance import cdist
from torch import nn
from torchvision.datasets.cifar import CIFAR10
from torchvision.datasets.mnist import FashionMNIST


def opencv_has_the_channels_last(path):
    picture = cv2.resize(cv2.imread(path), (32, 24))  # shape: [24, 32, 3]
    gray = cv2.cvtColor(picture, cv2.COLOR_BGR2GRAY)  # shape: [24, 32]
    nn.Conv2d(3, 8, 3)(torch.from_numpy(picture).float())  # error: shape-mismatch


def augmented(path):
    steps = A.Compose([A.Resize(16, 16), A.HorizontalFlip(), A.Normalize(), ToTensorV2()])
    x = steps(image=cv2.imread(path))["image"]  # shape: [3, 16, 16]  # dtype: float32


def an_image_knows_its_mode():
    picture = Image.new("RGB", (8, 6)).convert("L")
    x = np.zeros(1 if picture.mode == "L" else 3)  # shape: [1]


def data_sets_under_their_modules_names():
    garments = FashionMNIST("data", train=False).data  # shape: [10000, 28, 28]
    photos = CIFAR10("data").data  # shape: [50000, 32, 32, 3]


def a_second_of_sound():
    bands = torchaudio.transforms.MelSpectrogram(16000, n_mels=64)(torch.zeros(1, 16000))  # shape: [1, 64, 81]


def science():
    distances = cdist(np.zeros((50, 3)), np.zeros((7, 3)))  # shape: [50, 7]
    t = np.linspace(0, 1, 200)
    signal.convolve(t, np.ones(5), mode="valid") - t  # error: shape-mismatch


def a_solver_calls_its_function():
    path = integrate.odeint(lambda y, t: -y, [1.0, 0.0], np.linspace(0, 1, 9))  # shape: [9, 2]
    integrate.odeint(lambda y, t: [y[1], y[0], 0], [1.0, 0.0], [0, 1])  # error: shape-mismatch "2 derivatives"


def plots_need_pairs():
    plt.plot(np.arange(5), np.zeros((5, 2)), "r")
    plt.plot(np.arange(5), np.zeros(4))  # error: shape-mismatch "as many points"


def plots_need_the_channels_last():
    _, axes = plt.subplots()
    axes.imshow(torch.zeros(8, 8, 3))
    axes.imshow(torch.zeros(3, 8, 8))  # error: shape-mismatch "channels"


def what_is_logged_stays_known():
    sizes = {"widths": [4, 2]}
    wandb.log(sizes)
    plt.xticks(sizes["widths"])
    x = np.zeros(sizes["widths"])  # shape: [4, 2]
