"""From raw readings to clean, evenly sampled signals in the Earth frame."""

from walkedu.signals import quaternions
from walkedu.signals.attitude import (
    inclination_error_deg,
    integrate_gyroscope,
    madgwick,
    tilt_from_gravity,
    to_earth_frame,
    turned,
    vertical_acceleration,
)
from walkedu.signals.body_frame import BODY_AXES, body_frame
from walkedu.signals.casado import CASADO_CHANNELS, casado_channels, casado_windows
from walkedu.signals.filters import butterworth, centre, lowpass, magnitude, moving_average
from walkedu.signals.resampling import even_clock, resample
from walkedu.signals.sensor_windows import sensor_windows
from walkedu.signals.spectra import dominant_frequency, spectrum
from walkedu.signals.swing_frame import SWING_CHANNELS, swing_frame
from walkedu.signals.windows import recording_windows, sliding_windows, window_starts
from walkedu.validation import GRAVITY

__all__ = [
    "BODY_AXES",
    "CASADO_CHANNELS",
    "GRAVITY",
    "SWING_CHANNELS",
    "body_frame",
    "butterworth",
    "casado_channels",
    "casado_windows",
    "centre",
    "dominant_frequency",
    "even_clock",
    "inclination_error_deg",
    "integrate_gyroscope",
    "lowpass",
    "madgwick",
    "magnitude",
    "moving_average",
    "quaternions",
    "recording_windows",
    "resample",
    "sensor_windows",
    "sliding_windows",
    "spectrum",
    "swing_frame",
    "tilt_from_gravity",
    "to_earth_frame",
    "turned",
    "vertical_acceleration",
    "window_starts",
]
