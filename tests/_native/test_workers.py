import itertools

import pytest

from pcadapt_core._native.workers import Workers


@pytest.mark.parametrize("threads", [1, 3])
def test_map_keeps_the_order_and_works_only_a_little_ahead(threads):
    source = itertools.count()
    squares = Workers(threads).map(lambda x: x * x, source)
    assert list(itertools.islice(squares, 50)) == [x * x for x in range(50)]
    assert next(source) <= 50 + threads + 2


@pytest.mark.parametrize("threads", [1, 3])
def test_an_earlier_items_error_comes_before_that_of_the_source(threads):
    def source():
        yield from (1, 0)
        raise EOFError

    with pytest.raises(ZeroDivisionError):
        list(Workers(threads).map(lambda x: 1 / x, source()))
    with pytest.raises(EOFError):
        list(Workers(threads).map(str, source()))
