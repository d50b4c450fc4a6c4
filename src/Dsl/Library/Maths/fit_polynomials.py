"""Writes Polynomials.cs beside this file. Needs mpmath: python3 fit_polynomials.py

Each polynomial minimises the greatest relative error of the function that it completes (Remez' exchange). Coefficients are rounded
to their type from the lowest up, and the rest are fitted again each time, so that they make up for the rounding.
"""
import pathlib
import struct

from mpmath import asin, atan, atanh, cbrt, cos, cosh, log, lu_solve, matrix, mp, mpf, pi, sin, sinh, sqrt

mp.prec = 200
EXP_END = (log(2) / 2 * 1.001) ** 2
LOG_END = ((sqrt(2) - 1) / (sqrt(2) + 1) * 1.001) ** 2
SIN_END = (pi / 4 * 1.02) ** 2


def of_root(function):
    return lambda z: function(sqrt(z))


# Name, summary, function, weight, interval, count of terms for float and for double.
FITS = [
    ("CoshTail", "(cosh r - 1) / z, where z = r² and |r| ≤ ln 2 / 2.",
     of_root(lambda r: (cosh(r) - 1) / r**2), lambda z: z**0.5, (0, EXP_END), 3, 6),
    ("SinhTail", "(sinh r - r) / (r z), where z = r² and |r| ≤ ln 2 / 2.",
     of_root(lambda r: (sinh(r) - r) / r**3), lambda z: z, (0, EXP_END), 3, 5),
    ("LogTail", "(2 atanh s - 2 s) / (s z), where z = s² and |s| ≤ 3 - 2√2.",
     of_root(lambda s: 2 * (atanh(s) - s) / s**3), lambda z: z / 2, (0, LOG_END), 3, 7),
    ("FineLogTail", "(LogTail - 2/3) / z, to the precision that powers need.",
     of_root(lambda s: 2 * (atanh(s) - s - s**3 / 3) / s**5), lambda z: z * z / 2, (0, LOG_END), 3, 7),
    ("SinTail", "(sin r - r) / (r z), where z = r² and |r| ≤ π/4.",
     of_root(lambda r: (sin(r) - r) / r**3), lambda z: z, (0, SIN_END), 3, 6),
    ("CosTail", "(cos r - 1) / z, where z = r² and |r| ≤ π/4.",
     of_root(lambda r: (cos(r) - 1) / r**2), lambda z: z, (0, SIN_END), 4, 7),
    ("AsinTail", "(asin s - s) / (s z), where z = s² and |s| ≤ 1/2.",
     of_root(lambda s: (asin(s) - s) / s**3), lambda z: z, (0, 0.25), 5, 13),
    ("AtanTail", "(atan t - t) / (t z), where z = t² and |t| ≤ 1/2.",
     of_root(lambda t: (atan(t) - t) / t**3), lambda z: z, (0, 0.25), 5, 12),
    ("RoughCbrt", "The cube root of 1 + z, where 1 + z is from √½ to √2.",
     lambda z: cbrt(1 + z), lambda z: 1 / cbrt(1 + z), (-0.293, 0.415), 5, 5),
]


def remez(points, powers):
    """Points are (z, value, weight). Gives the coefficients of those powers."""
    count = len(powers) + 1
    chosen = [(2 * i + 1) * len(points) // (2 * count) for i in range(count)]
    for _ in range(12):
        rows = [[points[p][0] ** k for k in powers] + [(-1) ** i / points[p][2]] for i, p in enumerate(chosen)]
        solution = list(lu_solve(matrix(rows), matrix([points[p][1] for p in chosen])))[:-1]
        errors = [(sum(c * z**k for c, k in zip(solution, powers)) - value) * weight for z, value, weight in points]
        peaks = [0]
        for p, error in enumerate(errors):
            if error * errors[peaks[-1]] < 0:
                peaks.append(p)
            elif abs(error) > abs(errors[peaks[-1]]):
                peaks[-1] = p
        while len(peaks) > count:
            peaks.pop(0 if abs(errors[peaks[0]]) < abs(errors[peaks[-1]]) else -1)
        if peaks == chosen or len(peaks) < count:
            break
        chosen = peaks
    return solution


def fit(function, weight, interval, terms, code):
    start, end = map(mpf, interval)
    grid = [start + (end - start) * (1 - cos(pi * (i + 0.5) / 200)) / 2 for i in range(200)]
    points = [(z, function(z), weight(z)) for z in grid]
    coefficients = []
    for power in range(terms):
        rounded = struct.unpack(code, struct.pack(code, float(remez(points, range(power, terms))[0])))[0]
        coefficients.append(rounded)
        points = [(z, value - rounded * z**power, w) for z, value, w in points]
    return coefficients, float(log(max(abs(value * w) for _, value, w in points), 2))


def horner(coefficients, literal):
    terms = [f"Of({literal(c)})" for c in reversed(coefficients)]
    return [f"sum = {terms[0]};"] + [f"sum = MultiplyAdd(sum, z, {term});" for term in terms[1:]]


text = """using System.Numerics;
using static KernelDsl.Library.Native;

namespace KernelDsl.Library;

/// <summary>Written by fit_polynomials.py. Each error is relative to the function that the polynomial completes.</summary>
internal sealed class Polynomials<T> : Real<T>
    where T : unmanaged, IBinaryFloatingPointIeee754<T>
{"""
for name, summary, function, weight, interval, single_terms, double_terms in FITS:
    single, single_error = fit(function, weight, interval, single_terms, "f")
    double, double_error = fit(function, weight, interval, double_terms, "d")
    lines = [f"/// <summary>{summary} The errors are 2^{single_error:.1f} and 2^{double_error:.1f}.</summary>", f"public static T {name}(T z)", "{"]
    lines += ["    T sum;", "    if (IsSingle)", "    {"] + ["        " + line for line in horner(single, lambda c: f"{c:.9g}f")]
    lines += ["    }", "    else", "    {"] + ["        " + line for line in horner(double, repr)] + ["    }", "", "    return sum;", "}"]
    text += "\n" + "".join(("    " + line).rstrip() + "\n" for line in lines)
pathlib.Path(__file__).with_name("Polynomials.cs").write_text(text + "}\n", encoding="utf-8")
