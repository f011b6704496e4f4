from dataclasses import dataclass

import jsonschema
import numpy as np
import pytest

from pcadapt_core import InputError
from pcadapt_core.common.kinds import Choice, Names, Number, Switch, Text, Whole, WholeOrAuto
from pcadapt_core.common.options import OptionSet, option

KINDS = [
    Whole(1),
    Whole(0, 5),
    WholeOrAuto(1, 5),
    Number(0, 1),
    Number(0, above=True),
    Switch(),
    Choice("auto", "x"),
    Text(),
    Names(),
]


@dataclass(frozen=True, kw_only=True)
class Example(OptionSet):
    smooth: bool = option(False, Switch(), "")
    width: int = option(3, Whole(1), "", needs="smooth")


@pytest.mark.parametrize("kind", KINDS, ids=lambda kind: kind.expected)
@pytest.mark.parametrize("value", [-1, 0, 1, 6, 0.5, "auto", "x", "y", ["a"], None])
def test_the_schema_and_the_check_agree(kind, value):
    assert jsonschema.Draft202012Validator(kind.schema()).is_valid(value) == kind.accepts(value)


@pytest.mark.parametrize("width", [5, 5.0, np.int8(5), np.float32(5)])
def test_a_whole_number_may_come_in_any_form(width):
    found = Example.checked({"smooth": np.True_, "width": width}).in_use()
    assert (found, type(found["width"])) == ({"smooth": True, "width": 5}, int)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"width": 5}, "width applies only together with smooth"),
        ({"smooth": True, "width": 0}, "width must be a whole number, 1 or more, not 0"),
        ({"smooth": "no"}, "smooth must be true or false"),
        ({"depth": 1}, "no option 'depth'"),
    ],
)
def test_refusals(given, message):
    with pytest.raises(InputError, match=message):
        Example.checked(given)


def test_an_option_without_effect_is_not_recorded():
    assert Example().in_use() == {"smooth": False}
