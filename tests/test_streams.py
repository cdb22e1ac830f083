import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from twins.exchange import Stream

import econokin as ek
from econokin import _streams


@given(st.integers(0, 2**100))
def test_every_lane_is_numpys_sfc64(seed):
    sequence = np.random.SeedSequence(seed)
    state, words = _streams.new_state(sequence), np.empty(5 * _streams.LANES, np.uint64)
    twin = Stream(sequence)
    for _ in range(2):
        _streams.fill(state, words)
        assert words.tolist() == twin.words(len(words))


def test_seeding_and_warm_up_are_numpys_too():
    seed_words = np.random.SeedSequence(0xDEADBEAF).generate_state(3, np.uint64)
    state = np.append(np.repeat(seed_words, _streams.LANES), np.uint64(1))
    words = np.empty((1012, _streams.LANES), np.uint64)
    _streams.fill(state, words.reshape(-1))
    assert (np.random.SFC64(0xDEADBEAF).random_raw(1000) == words[12:].T).all()


@given(st.integers(0, 2**64 - 1), st.integers(1, 2**31))
def test_words_become_numbers_in_range(word, count):
    assert _streams.uniform(np.uint64(word)) == (word >> 11) / 2**53 < 1
    assert _streams.below(np.uint64(word), count) == (word >> 32) * count // 2**32 < count


@pytest.mark.parametrize("seed", [-1, 1.5, "1", True])
def test_a_bad_seed_is_refused(seed):
    with pytest.raises(ek.InputError, match="seed must be"):
        _streams.root(seed)
