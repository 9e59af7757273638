"""Gather the examples of some people, and fit the network to scenes made of them."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax.example_libraries import optimizers
from joblib import Parallel, delayed
from numpy.typing import NDArray

from pedometer_training import simulated
from pedometer_training.labels import Example, label
from pedometer_training.scenes import Pool, scene
from walkedu import datasets, league
from walkedu.pedometer.network import DILATIONS, REACH, Model, forward
from walkedu.progress import progress
from walkedu.recording import Recording

WIDTH, BATCH, CROP_FRAMES, LEARNING_RATE, WEIGHT_DECAY = 48, 8, 400, 3.5e-3, 5e-6
_SHARED = -1  # the fold of HAPT's training people and of the simulations, which no model goes without

Labelled = list[tuple[int, str, Example]]  # fold, kind, example


def _kind(r: Recording, example: Example) -> str:
    if r.source in ("hapt", "weallwalk", "oxford_steps"):
        return r.source
    if np.nansum(example.walking):
        return "downstairs" if r.spans()[0][0] == "downstairs" else r.position.split()[-1]
    if r.spans()[0][0] in ("clapping", "folding"):
        return "lively"
    return "busy" if example.movement.std() > 0.45 else "resting"


def label_everyone(outings: int = 120) -> Labelled:
    people = [(_SHARED, {"hapt": datasets.HAPT_TRAIN_WALKERS})]
    people += [
        (k, {name: walkers})
        for name, folds in league.FOLDS.items()
        for k, walkers in enumerate(folds)
        if walkers
    ]
    recordings = [(fold, r) for fold, who in people for r in league.load(who)]
    labelled = Parallel(-1, return_as="generator")(delayed(label)(r) for _, r in recordings)
    examples = [
        (fold, _kind(r, example), example)
        for (fold, r), example in zip(
            recordings, progress(labelled, "labelling", len(recordings)), strict=True
        )
        if np.isfinite(example.walking).any()  # ball games may or may not hold steps
    ]
    rng = np.random.default_rng(0)
    for person in progress(range(outings), "simulating"):
        examples += [
            (_SHARED, act.__name__, act(person, rng)) for act in (simulated.outing, simulated.gestures)
        ]
    for make in (simulated.sketch, simulated.ride, simulated.handling):
        examples += [(_SHARED, make.__name__, make(rng)) for _ in range(4 * outings)]
    return examples


def pool_without(examples: Labelled, fold: int | None) -> Pool:
    pool = defaultdict(list)
    for own_fold, kind, example in examples:
        if own_fold != fold:
            pool[kind].append(example)
    return dict(pool)


def make_scenes(pool: Pool, seeds: Iterable[int]) -> tuple[NDArray[Any], NDArray[Any]]:
    """Inputs and targets, both (scene, frame, channel)."""
    made = [scene(pool, np.random.default_rng(seed))[2:] for seed in seeds]
    return np.stack([inputs for inputs, _ in made]), np.stack([targets for _, targets in made])


def _untrained(channels: int, rng: np.random.Generator) -> Model:
    shapes = {"first": (channels, WIDTH, 1.0), "last": (WIDTH, 4, 0.1)}
    for depth in range(len(DILATIONS)):
        shapes |= {f"look{depth}": (3 * WIDTH, WIDTH, 1.4), f"mix{depth}": (WIDTH, WIDTH, 0.3)}
    model = {}
    for name, (inward, outward, gain) in shapes.items():
        model[f"{name}_weights"] = rng.normal(0, gain / np.sqrt(inward), (inward, outward)).astype(np.float32)
        model[f"{name}_bias"] = np.zeros(outward, dtype=np.float32)
    return model


def loss(model: Model, inputs: Any, targets: Any) -> Any:
    """Cross entropy for walking, and squared or absolute errors for the rest, wherever a target is known."""
    said, known, wanted = forward(model, inputs, jnp), jnp.isfinite(targets), jnp.nan_to_num(targets)
    errors = [
        jax.nn.softplus(said[..., :1]) - wanted[..., :1] * said[..., :1],
        2 * abs(said[..., 1:2] - wanted[..., 1:2]),
        (said[..., 2:] - wanted[..., 2:]) ** 2,
    ]
    return jnp.mean(jnp.concatenate(errors, axis=-1) * known)


def fit(inputs: NDArray[Any], targets: NDArray[Any], updates: int, seed: int = 0) -> Model:
    """Adam with weight decay. Its rate rises briefly, and falls along a cosine."""

    def rate(update: Any) -> Any:
        return LEARNING_RATE * jnp.minimum((update + 1) / 100, 0.5 + 0.5 * jnp.cos(jnp.pi * update / updates))

    rng, (start, advance, weights_of) = np.random.default_rng(seed), optimizers.adam(rate, b2=0.99)

    def penalised(model: Model, *batch: Any) -> Any:
        return loss(model, *batch) + WEIGHT_DECAY * optimizers.l2_norm(model) ** 2

    @jax.jit
    def improve(update: Any, state: Any, *batch: Any) -> Any:
        return advance(update, jax.grad(penalised)(weights_of(state), *batch), state)

    state = start(_untrained(inputs.shape[2], rng))
    for update in progress(range(updates), "training"):
        scenes = rng.integers(len(inputs), size=(BATCH, 1))
        frames = rng.integers(inputs.shape[1] - CROP_FRAMES, size=(BATCH, 1)) + np.arange(CROP_FRAMES)
        state = improve(update, state, inputs[scenes, frames], targets[scenes, frames[:, REACH:-REACH]])
        jax.block_until_ready(state)
    return {name: np.asarray(weights, dtype=np.float16) for name, weights in weights_of(state).items()}
