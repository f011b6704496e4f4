"""Elementary functions of vectors, good to about single precision."""

import math

from pcadapt_core._native.jit import inlined
from pcadapt_core._native.vector import Vec, as_bits, as_float, signed_to_float, sqrt, where

_LN2 = math.log(2)
_MANTISSA_BITS = 23
# Adding this rounds a float to a whole number, which then stands in the low bits.
_ROUNDER = 1.5 * 2**_MANTISSA_BITS
_BITS_OF_SQRT_HALF = 0x3F3504F3
# Lower still, products would be subnormal numbers, on which some processors crawl.
_EXP_FLOOR = -60.0


@inlined
def maximum(a: Vec, b: Vec) -> Vec:
    return where(a > b, a, b)


@inlined
def minimum(a: Vec, b: Vec) -> Vec:
    return where(a < b, a, b)


@inlined
def exp(x: Vec) -> Vec:
    """Return e^max(x, -60) for x up to 88: a power of two times a Taylor series."""
    x = maximum(x, _EXP_FLOOR)
    rounded = x * (1 / _LN2) + _ROUNDER
    r = x - (rounded - _ROUNDER) * _LN2
    series = 1 + r * (1 + r * (1 / 2 + r * (1 / 6 + r * (1 / 24 + r * (1 / 120 + r * (1 / 720))))))
    return as_float(as_bits(series) + (as_bits(rounded) << _MANTISSA_BITS))


@inlined
def log(x: Vec) -> Vec:
    """Return the logarithm of positive normal numbers, from the series of 2 artanh."""
    exponent = (as_bits(x) - _BITS_OF_SQRT_HALF) & 0xFF800000
    mantissa = as_float(as_bits(x) - exponent)
    s = (mantissa - 1) / (mantissa + 1)
    q = s * s
    series = s * (2 + q * (2 / 3 + q * (2 / 5 + q * (2 / 7))))
    return signed_to_float(exponent) * (_LN2 / 2**_MANTISSA_BITS) + series


@inlined
def sin(x: Vec) -> Vec:
    """Return the sine of angles within pi/2 of zero."""
    q = x * x
    tail = 1 / 120 - q * (1 / 5040 - q * (1 / 362880 - q * (1 / 39916800)))
    return x * (1 - q * (1 / 6 - q * tail))


@inlined
def arcsin(x: Vec) -> Vec:
    """Return the arcsine of -1 to 1, within 7e-5 (Abramowitz & Stegun, formula 4.4.45)."""
    a = maximum(x, 0 - x)
    arccos = sqrt(1 - a) * (1.5707288 - a * (0.2121144 - a * (0.0742610 - a * 0.0187293)))
    return where(x < 0, arccos - math.pi / 2, math.pi / 2 - arccos)
