"""OpenCV."""

from _rules import files as _writing
from _rules import inert as _inert

from . import _analysis, _pixels
from ._analysis import (
    boundingRect,
    boxPoints,
    calcHist,
    connectedComponents,
    connectedComponentsWithStats,
    cornerHarris,
    createCLAHE,
    distanceTransform,
    matchTemplate,
)
from ._constants import *
from ._files import VideoCapture, imdecode, imread
from ._geometry import (
    copyMakeBorder,
    cvtColor,
    hconcat,
    merge,
    pyrDown,
    pyrUp,
    remap,
    resize,
    rotate,
    split,
    transpose,
    vconcat,
    warpAffine,
)
from ._pixels import addWeighted, applyColorMap, calcOpticalFlowFarneback, getStructuringElement, normalize, threshold

warpPerspective = warpAffine
GaussianBlur = bilateralFilter = bitwise_not = blur = dilate = equalizeHist = erode = flip = _pixels.filtered
medianBlur = morphologyEx = undistort = _pixels.filtered
detailEnhance = edgePreservingFilter = exp = fastNlMeansDenoising = fastNlMeansDenoisingColored = _pixels.filtered
inpaint = log = pyrMeanShiftFiltering = sqrt = stackBlur = _pixels.filtered
arcLength = contourArea = _analysis.measure
Laplacian = Scharr = Sobel = boxFilter = filter2D = sepFilter2D = _pixels.derivative
convertScaleAbs = _pixels.to_bytes
Canny = adaptiveThreshold = inRange = _pixels.to_mask
absdiff = add = bitwise_and = bitwise_or = bitwise_xor = divide = multiply = subtract = _pixels.combined
arrowedLine = circle = drawContours = ellipse = fillConvexPoly = fillPoly = line = polylines = _pixels.drawn
putText = rectangle = _pixels.drawn
getAffineTransform = invertAffineTransform = getRotationMatrix2D = _pixels.matrix(2)
getPerspectiveTransform = _pixels.matrix(3)
imshow = _inert.inert
imwrite = _writing.writes
