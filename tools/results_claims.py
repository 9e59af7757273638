"""What docs/results.md asks of the stored tables. No figure of ours is written here."""

TITLES = {
    "casado": "Casado et al. (2020): walking or not",
    "ngo": "Ngo et al. (2012): level, up or down from a stride",
    "martinelli": "Martinelli et al. (2016): the same from one step",
    "gu": "Gu et al. (2018): stacked denoising autoencoders",
    "kim": "Kim et al. (2021): attention",
}
DATA = {
    ("casado", "wrists"): "WISDM wrists",
    ("casado", "oversampling"): "WISDM wrists",
    ("casado", "positions"): "Cambridge hands, pockets and bags",
    ("ngo", "waist"): "HAPT waists",
    ("ngo", "pocket"): "MotionSense pockets",
    ("martinelli", "steps"): "HAPT waists",
    ("gu", "hapt"): "HAPT",
    ("gu", "motionsense"): "MotionSense",
    ("gu", "hapt, few labels"): "HAPT",
    ("gu", "motionsense, few labels"): "MotionSense",
    ("kim", "hapt"): "HAPT's 12 classes",
    ("kim", "wrists"): "WISDM's 18 activities",
    ("kim", "simulated styles"): "**Simulated** 18 styles",
    ("kim", "freezing"): "Daphnet",
}
TARGETS = [
    ("HAPT's 12 classes", 96.5, "kim", "hapt", ["Conv1D, 50 Hz"]),
    (
        "Level, up or down in a pocket",
        95,
        "ngo",
        "pocket",
        ["Conv1D, waists and pockets", "Conv1D, three studies"],
    ),
    ("Walking or not on wrists", 96, "casado", "wrists", ["Conv1D, swing frame", "Conv1D, 5 s windows"]),
]
FIGURES = {
    "casado": [("wrists", "features, forest"), ("positions", "features, forest")],
    "ngo": [("waist", "DTW, NO_CR"), ("pocket", "DTW, NO_CR")],
    "martinelli": [("steps", "cubic SVM")],
    "gu": [("hapt", "SDAE, standardised"), ("motionsense", "SDAE, standardised")],
    "kim": [("hapt", "GRU + attention"), ("wrists", "GRU + attention"), ("freezing", "GRU + attention")],
}

_FOREST, _SHAPES, _SDAE, _SVM = (
    "features, forest",
    "all support vectors",
    "SDAE, standardised",
    "features, SVM",
)
_FEW = ("samples, pretrained", "samples, from scratch", "20 a class")
# The claim, the paper's figures, the contest, the method that should be ahead, its rival, and perhaps a group.
CLAIMS: dict[str, list[tuple[str, ...]]] = {
    "casado": [
        ("Shapes do at least as well as features", "95.4 against 95.3", "wrists", _SHAPES, _FOREST),
        ("The same across positions", "", "positions", _SHAPES, _FOREST),
        ("Many prototypes beat ten", "95.4 against at most 92.7", "wrists", _SHAPES, "10 medoids"),
        ("Two searched for beat two medoids", "90.0 against 85.9", "wrists", "2 searched for", "2 medoids"),
        ("A stack beats the forest", "96.2 against 95.3", "wrists", "forest and shapes, stacked", _FOREST),
        ("The forest beats the CNN", "95.3 against 93.6", "wrists", _FOREST, "CNN a"),
        ("The same across positions", "", "positions", _FOREST, "CNN a"),
        (
            "Ours: oversampling before dealing flatters",
            "98.6 against 93.6",
            "oversampling",
            "copies dealt",
            "people held out",
        ),
    ],
    "ngo": [
        (
            "Strides and DTW beat a bag of features",
            "85.4 against 78.5",
            "waist",
            "DTW, NO_CR",
            "bag of features",
        ),
        ("The same in a pocket", "", "pocket", "DTW, NO_CR", "bag of features"),
        ("The second stage helps", "90.4 against 85.4", "waist", "DTW, SVM", "DTW, NO_CR"),
        ("The same in a pocket", "", "pocket", "DTW, SVM", "DTW, NO_CR"),
        ("Ours: the warping itself helps", "", "waist", "DTW, NO_CR", "no warping"),
        ("The same in a pocket", "", "pocket", "DTW, NO_CR", "no warping"),
    ],
    "martinelli": [
        ("The cubic SVM beats nearest neighbours", "90.9, the best of twelve", "steps", "cubic SVM", "kNN"),
        (
            "Wavelets cut better steps than zero crossing",
            "Bars",
            "steps",
            "cubic SVM",
            "zero crossing, forward",
        ),
        ("The same, if the rival may use the up axis", "", "steps", "cubic SVM", "zero crossing, up"),
        ("Ours: dealing steps at random flatters", "", "steps", "steps dealt", "cubic SVM"),
    ],
    "gu": [
        ("The SDAE beats hand-made features", "94.0, above four rivals", "hapt", _SDAE, _SVM),
        ("The same in a pocket", "", "motionsense", _SDAE, _SVM),
        ("The same, given spectra", "", "hapt", "SDAE, FFT", _SVM),
        ("Samples beat spectra, given all sensors", "Bars", "hapt", _SDAE, "SDAE, FFT"),
        (
            "The gyroscope adds to the accelerometer",
            "89.8 against 88.8",
            "hapt",
            _SDAE,
            "SDAE, accelerometer only",
        ),
        ("Ours: pretraining pays with all labels", "", "hapt", _SDAE, "no pretraining"),
        ("The same with 20 labels a class", "", "hapt, few labels", *_FEW),
        ("The same in a pocket", "", "motionsense, few labels", *_FEW),
        ("Known people are easier", "94.0 against 80 to 96", "hapt", "SDAE, windows dealt", _SDAE),
    ],
    "kim": [
        ("Networks beat features", "About 97 against 84.7", "hapt", "Conv1D", _SVM),
        ("The same on wrists", "", "wrists", "Conv1D", _SVM),
        ("Attention helps an LSTM", "94.1 against 93.4 on HAPT", "hapt", "LSTM + attention", "LSTM"),
        ("Attention helps a GRU", "", "wrists", "GRU + attention", "GRU"),
        ("Conv1D is best on new people", "88.3 against at most 78.2", "hapt", "Conv1D", "GRU + attention"),
        ("The same on wrists", "", "wrists", "Conv1D", "GRU + attention"),
        ("Known people are easier", "97.0 against 88.3", "wrists", "Conv1D, windows dealt", "Conv1D"),
        ("The same on its styles", "", "simulated styles", "Conv1D, windows dealt", "Conv1D"),
        (
            "Networks find freezing, with windows dealt",
            "82.6 to 85.3",
            "freezing",
            "Conv1D, windows dealt",
            "always the commonest",
        ),
        ("The same on new people", "", "freezing", "Conv1D", "always the commonest"),
    ],
}
DEPARTURES = {
    "casado": """We hold people out and score by balanced accuracy; its accuracy is on a test set that is 90.5% walking.
"CNN a" has the paper's full size: 2,422 windows at 100 Hz, and 64 epochs. Features and shapes work at 50 Hz, and medoids are found by both directions of the distance.
Oversampled runs have 15 epochs at 50 Hz. Across positions we train on HAPT, WISDM and MotionSense, and the turning of gravity stands in for the gyroscope that Cambridge lacks.""",
    "ngo": """Three classes for its five: no open data has the slopes for which its second stage was designed. The axes are estimated.
In pockets every method also gets the gyroscope, in `signals.swing_frame`. Conv1D is ours, and reads windows where DTW reads strides.""",
    "martinelli": """We hold people out, estimate the forward axis, transform whole recordings, and use the usual correlation.
Four of its twelve classifiers are tuned here. Our zero crossing has a filter and hysteresis; the paper does not describe its own.""",
    "gu": """Two sensors and six activities for its four and eight, windows that overlap by half, and a linear first decoder.
We use 256 units, 10 epochs of pretraining and 20 on the labels. One run has the paper's full size (whitened input, 1,000 units, 200 and 110 epochs), with one seed and so no verdict.
No open data has its four sensors together. Lesson 11 shows one real barometer; the simulated one is no evidence.""",
    "kim": """All networks train for 25 epochs with a falling learning rate, random tilts and our `Detail` layer, on 50 samples a window; recurrent ones have 32 units.
One run has the paper's full size (150 units on 150 samples, learning rate 0.001, no `Detail`), for 12 epochs, with one seed and so no verdict. The features are 25 of tsfresh's for each channel.
We have five of Daphnet's ten people, so nothing is tuned there, and one of them never freezes. Lesson 12 tests whether attention looks at the freeze.""",
}
