"""librosa."""

from ._core import griffinlim, istft, load, magphase, power_to_db, resample, stft, to_mono

amplitude_to_db = db_to_amplitude = db_to_power = hz_to_mel = mel_to_hz = power_to_db
