"""Data files are read by their headers, until the program writes to them."""

# flags: --follow

import cv2
import numpy as np
import pandas as pd
from PIL import Image

houses = pd.read_csv("_data/houses.csv")
rooms = houses["rooms"].values  # shape: [4]  # dtype: int64
encoded = pd.get_dummies(houses).values  # shape: [4, 5]
complete = houses.dropna().values  # shape: [?, 3]
grid = np.loadtxt("_data/grid.txt", unpack=True)  # shape: [3, 2]
tile = cv2.imread("_data/tile.png")  # shape: [2, 4, 3]
gray = np.array(Image.open("_data/tile.png").convert("L"))  # shape: [2, 4]

houses.head(1).to_csv("_data/houses.csv")
again = pd.read_csv("_data/houses.csv").values  # shape: [?, ?]

np.save("saved", np.zeros((3, 7)))
saved = np.load("saved.npy")  # shape: [3, 7]

houses.iloc[:, 3]  # error: index-out-of-range
