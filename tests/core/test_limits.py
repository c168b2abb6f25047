import numpy as np
import pytest

from reordermt._core import limits
from reordermt._core.errors import InputError


@pytest.mark.parametrize("dtype", ["i1", "u1", "i2", "u2", "i4", "u4"])
def test_a_count_fits_up_to_the_largest_number_of_its_type(dtype):
    largest = int(np.iinfo(dtype).max)
    limits.check_fits(largest, "rules", "Prune.", dtype)
    with pytest.raises(InputError, match=rf"are {largest + 1:,} rules.* only {largest:,}\. Prune"):
        limits.check_fits(largest + 1, "rules", "Prune.", dtype)
