"""Feature time on all of HAPT, and how segmentation time grows. Run: python benchmarks/steps_and_features.py"""

from collections.abc import Callable
from functools import partial

import numpy as np
from timing import median_seconds

from walkedu import steps
from walkedu.datasets import load_hapt
from walkedu.features import CasadoFeatures
from walkedu.signals import body_frame, casado_windows

hapt = load_hapt()
windows = casado_windows(hapt)
print(f"preparing {len(windows)} windows: {median_seconds(partial(casado_windows, hapt), 3):.2f} s")
print(
    f"their 21 features: {median_seconds(partial(CasadoFeatures(50).transform, windows)):.2f} s (target: 2 s)"
)

acc = hapt[0].between(0, 360).acc
forward = body_frame(acc, 50)[:, 0]
segmenters: dict[str, tuple[Callable[..., object], np.ndarray]] = {
    "peak-valley": (steps.peak_valley_steps, acc),
    "zero crossing": (steps.zero_crossing_segments, forward),
    "wavelet": (steps.wavelet_segments, forward),
    "wavelet, 1 s windows": (partial(steps.wavelet_segments, window_s=1), forward),
    "scale space": (steps.scale_space_segments, acc),
}
for name, (segment, signal) in segmenters.items():
    short_s, long_s = (
        median_seconds(partial(segment, np.concatenate([signal] * times), 50), 3) for times in (5, 50)
    )
    print(f"{name:21} 30 min: {short_s:.3f} s   5 h: {long_s:.2f} s   ratio {long_s / short_s:.1f}")
