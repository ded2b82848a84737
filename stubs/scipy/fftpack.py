"""The older home of the transforms. Its `rfft` packs the result in a way of its own, and has no rule."""

from .fft import dct, dst, fft, fftfreq, fftshift, idct, idst, ifft, ifftshift

__all__ = ["dct", "dst", "fft", "fftfreq", "fftshift", "idct", "idst", "ifft", "ifftshift"]
