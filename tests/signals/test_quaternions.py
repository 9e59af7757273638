import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from walkedu import InputError
from walkedu.signals import quaternions as Q


def arrays(size):
    return st.lists(st.floats(-10, 10), min_size=size, max_size=size).map(np.array)


vectors = arrays(3)
rotations = arrays(4).filter(lambda q: np.linalg.norm(q) > 0.01).map(lambda q: q / np.linalg.norm(q))


def scipy_rotation(q):
    return Rotation.from_quat(q, scalar_first=True)


def test_hamiltons_rules():
    one, i, j, k = np.eye(4)
    assert np.array_equal(Q.multiply(i, j), k) and np.array_equal(Q.multiply(j, i), -k)
    assert np.array_equal(Q.multiply(k, k), -one)


def test_a_quarter_turn_about_up_takes_east_to_north():
    assert np.allclose(Q.rotate(Q.from_axis_angle([0, 0, 5], np.pi / 2), [1, 0, 0]), [0, 1, 0])


@given(rotations, rotations, vectors)
def test_products_and_rotations_match_scipy(p, q, v):
    assert np.allclose(Q.rotate(Q.multiply(p, q), v), (scipy_rotation(p) * scipy_rotation(q)).apply(v))


@given(rotations, vectors)
def test_the_conjugate_undoes_and_the_sign_does_not_matter(q, v):
    assert np.allclose(Q.rotate(Q.conjugate(q), Q.rotate(-q, v)), v)
    assert Q.angle_between(q, -q) < 1e-7


@given(vectors)
def test_rotation_vectors_and_euler_angles_match_scipy(v):
    q = Q.from_rotation_vector(v)
    assert np.allclose(q, Rotation.from_rotvec(v).as_quat(scalar_first=True))
    assert np.allclose(
        Rotation.from_rotvec(Q.to_rotation_vector(q)).as_matrix(), scipy_rotation(q).as_matrix()
    )
    assert np.allclose(
        scipy_rotation(Q.from_euler(*v)).as_matrix(), Rotation.from_euler("ZYX", v).as_matrix()
    )


@given(rotations, rotations)
def test_angle_between_matches_scipy(p, q):
    assert Q.angle_between(p, q) == pytest.approx(
        (scipy_rotation(p).inv() * scipy_rotation(q)).magnitude(), abs=1e-7
    )


@given(st.lists(rotations, min_size=1, max_size=5), vectors)
def test_a_batch_equals_its_rows(batch, v):
    assert np.allclose(Q.rotate(batch, v), [Q.rotate(q, v) for q in batch])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Q.conjugate([1, 0, 0]), "w, x, y, z"),
        (lambda: Q.normalise([0, 0, 0, 0]), "length zero"),
        (lambda: Q.from_axis_angle([0, 0, 0], 1), "axis has length zero"),
        (lambda: Q.rotate(np.ones((2, 4)), np.ones((3, 3))), "do not pair up"),
        (lambda: Q.multiply([np.nan, 0, 0, 0], [1, 0, 0, 0]), "NaN"),
    ],
)
def test_bad_input_is_explained(call, message):
    with pytest.raises(InputError, match=message):
        call()
