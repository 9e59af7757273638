import numpy as np
import pytest
from sklearn.pipeline import make_pipeline
from sklearn.svm import SVC

from walkedu import InputError, shapes, signals, steps
from walkedu.datasets import HAPT_TEST_WALKERS, HAPT_WALKING
from walkedu.evaluation import balance, cross_predict, hold_out, mean_recall
from walkedu.features import BagOfFeatures

LEVELS = [np.full((1, 1), level) for level in (0.0, 1.0, 3.0, 10.0, 12.0, 13.0)]
NAMES = list("aaabbb")
PEOPLE = [1, 1, 2, 1, 2, 2]


def test_a_similarity_vector_worked_by_hand():
    vector = shapes.similarity_vectors(np.array([[2.0, 4, 90, 3, 5, np.inf]]), NAMES, 2)
    assert vector[0] == pytest.approx([0.8, 0.6])


def test_training_vectors_hide_the_sample_or_its_whole_person():
    def ratio(leave_out):
        first = shapes.InterClassRecogniser(1, leave_out=leave_out).fit(LEVELS, NAMES, PEOPLE).vectors_[0]
        return first[0] / first[1]

    assert (ratio("sample"), ratio("person")) == pytest.approx((10 / 1, 12 / 3))


def test_cross_predict_tells_the_recogniser_who_is_who():
    model = shapes.InterClassRecogniser(1, leave_out="person")
    walkers = np.repeat([1, 2, 3], 6)
    predicted = cross_predict(model, LEVELS * 3, NAMES * 3, walkers, n_folds=3)
    assert predicted.tolist() == NAMES * 3


@pytest.fixture(scope="module")
def strides(hapt):
    parts = []
    for recording in hapt:
        body = signals.body_frame(recording.acc, 50)
        segments = steps.two_step_segments(steps.scale_space_segments(recording.acc, 50))
        parts.append(steps.cut_pieces(recording, body, segments, HAPT_WALKING))
    return steps.Pieces.concatenate(parts)


@pytest.mark.parametrize("second_stage", ["none", "knn", "svm"])
def test_three_classes_for_hapts_test_people(strides, second_stage):
    train, test = hold_out(strides.walkers, HAPT_TEST_WALKERS)
    known = strides[train[balance(strides.labels[train], 300)]]
    new = strides[test]
    model = shapes.InterClassRecogniser(second_stage=second_stage).fit(known.data, known.labels)
    assert mean_recall(new.labels, model.predict(new.data)) >= 0.95


def test_a_bag_counts_snippets_and_forgets_their_order():
    low, high = np.zeros((5, 3)), np.ones((5, 3))
    windows = np.array(
        [np.r_[low, low, low, high], np.r_[high, low, low, low], np.r_[high, high, high, high]]
    )
    counts = BagOfFeatures(100, vocabulary=2).fit_transform(windows)
    assert np.array_equal(counts[0], counts[1]) and np.sort(counts).tolist()[1:] == [[0.25, 0.75], [0, 1]]
    model = make_pipeline(BagOfFeatures(100, vocabulary=2), SVC(C=100)).fit(windows, [0, 0, 1])
    assert model.score(windows, [0, 0, 1]) == 1


@pytest.mark.parametrize(
    ("options", "labels", "message"),
    [
        ({"k": 3}, NAMES, "only 2 template"),
        ({"leave_out": "person"}, NAMES, "walkers="),
        ({}, list("aaaaaa"), "one class"),
    ],
)
def test_bad_input_is_explained(options, labels, message):
    with pytest.raises(InputError, match=message):
        shapes.InterClassRecogniser(**options).fit(LEVELS, labels)
