import numpy as np
import pytest

from walkedu import InputError, Recording, signals, steps
from walkedu.apps.papers.field import heel_strike_scores
from walkedu.datasets import HAPT_TEST_WALKERS, Walker, load_hapt, load_ipol_gait, simulate
from walkedu.signals import quaternions, resample
from walkedu.steps.rhythm import keep_time
from walkedu.steps.segments import LONGEST_STEP_S


def forward(acc, rate_hz):
    return signals.body_frame(acc, rate_hz)[:, 0]


SEGMENTERS = {
    "peak-valley": lambda acc, hz: steps.between_boundaries(steps.peak_valley_steps(acc, hz), hz),
    "zero crossing": lambda acc, hz: steps.zero_crossing_segments(forward(acc, hz), hz),
    "wavelet": lambda acc, hz: steps.wavelet_segments(forward(acc, hz), hz),
    "wavelet in windows": lambda acc, hz: steps.wavelet_segments(
        forward(acc, hz), hz, window_s=2, overlap=0.5
    ),
    "scale space": steps.scale_space_segments,
}
every_segmenter = pytest.mark.parametrize("segment", SEGMENTERS.values(), ids=SEGMENTERS)
every_rate = pytest.mark.parametrize("rate_hz", [20, 33.3, 50, 100, 200])


@every_segmenter
@every_rate
def test_a_walk_is_cut_into_its_steps_at_any_rate(segment, rate_hz):
    r = simulate([("still", 4), ("walk", 30), ("still", 4)], rate_hz, walker=Walker.random(4))
    found = segment(r.acc, rate_hz)
    cadence_hz = rate_hz / np.diff(r.true_steps).mean()
    assert abs(len(found) - len(r.true_steps)) <= 4
    assert steps.plausible_steps(found, rate_hz, cadence_hz) >= 0.8 * len(r.true_steps)
    assert found.min() / rate_hz > 2.5 and found.max() / rate_hz < 35.5


@every_segmenter
@every_rate
def test_nothing_is_found_at_rest(segment, rate_hz, hapt):
    standing = hapt[0].between(7, 23)
    for acc in (
        simulate([("still", 60)], rate_hz).acc,
        signals.resample(standing.time_s, standing.acc, rate_hz),
        np.tile([0, 0, 9.81], (1000, 1)),
    ):
        assert segment(acc, rate_hz).shape == (0, 2)
        assert len(steps.heel_strikes(acc, rate_hz)) == 0


@every_segmenter
def test_no_step_spans_a_pause(segment):
    r = simulate([("walk", 8), ("still", 6), ("walk", 8)], 50)
    assert np.diff(segment(r.acc, 50)).max() <= LONGEST_STEP_S * 50


@every_segmenter
def test_real_level_walks_are_cut_plausibly(segment):
    walks = [bout for r in load_hapt(HAPT_TEST_WALKERS) for bout in r.bouts("walk")[:1]]
    cadences = [signals.dominant_frequency(signals.magnitude(w.acc), 50, (1.1, 2.3)) for w in walks]
    found = sum(
        steps.plausible_steps(segment(w.acc, 50), 50, hz) for w, hz in zip(walks, cadences, strict=True)
    )
    assert 0.85 < found / np.dot(cadences, [w.duration_s for w in walks]) <= 1


@every_rate
def test_heel_strikes_are_on_time_however_the_phone_sits(rate_hz):
    r = simulate([("walk", 20), ("upstairs", 10), ("downstairs", 10), ("run", 10)], rate_hz)
    found = steps.heel_strikes(quaternions.rotate([1, 2, -1, 3], r.acc), rate_hz)
    assert steps.score_events(found, r.true_steps, rate_hz, tolerance_s=0.1).f1 > 0.97


def test_heel_strikes_meet_the_target_on_ipol(field_data):
    f1 = heel_strike_scores()["F1 %"]
    assert f1["all"] >= 95 and f1["6-10 (unseen)"] >= 95
    assert f1[["all", "6-10 (unseen)"]].round().tolist() == [97, 96]  # as the docs quote them


def with_lost_samples(r, rng, gaps, share=0.0):
    """``gaps`` stretches of 0.15 to 1.3 s go missing from the walk, and ``share`` of the other samples."""
    keep = rng.random(len(r)) >= share
    for start in rng.integers(r.true_steps[2], r.true_steps[-3], gaps):
        keep[start : start + rng.integers(15, 130)] = False
    keep[[0, -1]] = True
    return resample(r.time_s[keep], r.acc[keep], 100)


@pytest.mark.parametrize(("gaps", "share"), [(0, 0.4), (3, 0.0)])
def test_real_strikes_are_found_despite_lost_samples(field_data, gaps, share):
    rng, trials = np.random.default_rng(0), 4 * load_ipol_gait(range(6, 11))
    scores = [
        steps.score_annotated(
            steps.heel_strikes(with_lost_samples(r, rng, gaps, share), 100), r.true_steps, 100
        )
        for r in trials
    ]
    print(f"F1 {sum(scores, steps.EventScore()).f1:.3f}")
    assert sum(scores, steps.EventScore()).f1 >= 0.945


def test_a_short_gap_in_a_walk_is_filled_and_a_long_one_is_not():
    r = simulate([("walk", 30)], 100)
    for seconds, filled in ((1.5, True), (6, False)):
        keep = (r.time_s < 10) | (r.time_s > 10 + seconds)
        found = steps.heel_strikes(resample(r.time_s[keep], r.acc[keep], 100), 100)
        assert (steps.score_annotated(found, r.true_steps, 100).missed == 0) == filled
        assert steps.score_annotated(found, r.true_steps, 100).false == 0


def test_only_a_soft_late_strike_is_moved():
    strikes = np.array([0, 50, 100, 150, 200, 275])
    assert keep_time(strikes, np.array([9, 9, 9, 9, 9, 1])).tolist() == [0, 50, 100, 150, 200, 250]
    assert keep_time(strikes, np.full(6, 9)).tolist() == strikes.tolist()


def test_ngos_own_method_finds_a_walk_and_is_not_silent_at_rest(simulated_walk):
    found = steps.ngo_strikes(simulated_walk.acc, 100)
    assert steps.score_annotated(found, simulated_walk.true_steps, 100, offset_s=0.06).f1 > 0.97
    assert steps.score_events(found, simulated_walk.true_steps, 100).false > 3


def test_scale_space_keeps_each_strike_inside_one_segment(simulated_walk):
    segments = steps.scale_space_segments(simulated_walk.acc, 100)
    inside = np.diff(np.searchsorted(simulated_walk.true_steps, segments))
    assert np.mean(inside == 1) > 0.9 and inside.max() == 1


def test_the_transform_of_an_impulse_is_the_hat():
    impulse, t = np.zeros(2001), (np.arange(2001) - 1000.5) / 16
    impulse[1000] = 1
    hat = 2 / np.sqrt(3) / np.pi**0.25 * (1 - t**2) * np.exp(-(t**2) / 2) / np.sqrt(16)
    assert np.allclose(steps.cwt(impulse, 100, [0.16])[0], hat, atol=0.002)


def test_wavelet_boundaries_sit_on_sharp_dips_and_ignore_ripples():
    n, dips = np.arange(600), np.array([80, 140, 195, 260, 315, 370, 430, 490])
    signal = 0.3 * np.sin(n) - 6 * np.exp(-np.abs(n[:, None] - dips) / 5).sum(axis=1)
    assert np.allclose(steps.wavelet_boundaries(signal, 100), dips, atol=1)


def test_zero_crossings_of_a_sine():
    crossings = steps.zero_crossings(np.sin(2 * np.pi * 2 * (np.arange(1000) + 0.5) / 100), 100)
    assert crossings[3:-3].tolist() == list(range(175, 850, 50))


def test_one_second_windows_find_the_share_of_steps_that_fits():
    r = simulate([("walk", 120)], 100)
    for overlap in (0, 0.25, 0.5):
        found = steps.wavelet_segments(forward(r.acc, 100), 100, window_s=1, overlap=overlap)
        assert len(found) / len(r.true_steps) == pytest.approx((1 - 1 / 1.76) / (1 - overlap), abs=0.1)


def test_body_frame_finds_the_true_forward_and_up():
    for person in range(4):
        r = simulate([("walk", 30)], 50, walker=Walker.random(person))
        body = signals.body_frame(r.acc, 50)
        assert np.corrcoef(body[:, 2], signals.to_earth_frame(r.acc, r.true_orientation)[:, 2])[0, 1] > 0.95
        assert np.allclose(signals.body_frame(quaternions.rotate([3, 1, 2, -1], r.acc), 50), body, atol=1e-6)
        braking = np.mean([body[step : step + 10, 0].mean() for step in r.true_steps])
        assert braking < -0.5


def test_two_step_samples_join_touching_steps_only():
    assert steps.two_step_segments([[0, 5], [5, 9], [9, 14], [30, 35]]).tolist() == [[0, 9], [5, 14]]
    assert steps.two_step_segments([]).shape == (0, 2)


def test_pieces_are_labelled_only_when_pure():
    r = Recording(np.ones((10, 3)), 10, labels=list("aaaabbaaaa"), walker=3)
    pieces = steps.cut_pieces(r, np.arange(10), [[0, 4], [3, 7], [4, 6]])
    assert pieces.labels.tolist() == ["a", "", "b"] and pieces.data[2].tolist() == [[4], [5]]
    both = steps.Pieces.concatenate(
        [pieces, steps.cut_pieces(r, np.arange(10), [[0, 4], [4, 6]], keep=["b"])]
    )
    assert len(both[both.labels == "b"]) == 2 and set(both.walkers) == {3}


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda r: steps.heel_strikes(r.acc / 9.81, 100), "in g"),
        (lambda r: steps.heel_strikes(r.acc[:50], 100), "too short"),
        (lambda r: steps.heel_strikes(r.acc, 5), "at least 10"),
        (lambda r: steps.feature_density(r.acc, 100, scales_s=[]), "list of widths"),
        (lambda r: steps.wavelet_segments(r.acc, 100), "Pick one column"),
        (lambda r: steps.cwt(r.acc[:, 0], 100, range(1, 17)), "seconds and not samples"),
        (lambda r: steps.zero_crossings(r.acc[:, 0] * np.nan, 100), "NaN"),
        (lambda r: steps.cut_pieces(r, r.acc, [[0, 99999]]), "another signal"),
        (lambda r: steps.cut_pieces(r, r.acc, [1, 2, 3]), r"\(start, stop\)"),
    ],
)
def test_bad_input_is_explained(simulated_walk, call, message):
    with pytest.raises(InputError, match=message):
        call(simulated_walk)


def test_whole_recordings_are_cut_into_labelled_steps_and_strides(simulated_walk):
    body, step = signals.body_frame(simulated_walk.acc, 100), np.median(np.diff(simulated_walk.true_steps))
    for cut, steps_in_one in [(steps.cut_steps, 1), (steps.cut_strides, 2)]:
        pieces = cut([simulated_walk, simulated_walk]).only("walk")
        assert len(pieces) == pytest.approx(2 * len(simulated_walk.true_steps), rel=0.15)
        assert np.median([len(piece) for piece in pieces.data]) == pytest.approx(
            steps_in_one * step, rel=0.05
        )
        assert np.array_equal(pieces.data[-1], body[pieces.starts[-1] :][: len(pieces.data[-1])])
