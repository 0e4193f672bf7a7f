import numba
import numpy as np
import pytest

from coium._numba.spans import row_span, span


def use_rows_of_three(array):
    rows = row_span(array, 3)
    rows[1, 2] = rows[2, 0]
    rows[3][1] = -1
    return len(rows[0]), span(array)[4]


@pytest.mark.parametrize("prepare", [numba.njit, lambda function: function], ids=["compiled", "python"])
def test_a_row_span_is_indexed_by_its_own_width(prepare):
    array = np.arange(12).reshape(4, 3)
    assert prepare(use_rows_of_three)(array) == (3, 4)
    assert array.tolist() == [[0, 1, 2], [3, 4, 6], [6, 7, 8], [9, -1, 11]]


def shift_out_of_32_bits(array):
    return span(array)[0] << 40


@pytest.mark.parametrize("prepare", [numba.njit, lambda function: function], ids=["compiled", "python"])
def test_arithmetic_on_an_element_has_64_bits(prepare):
    assert prepare(shift_out_of_32_bits)(np.array([3], np.int32)) == 3 * 2**40
