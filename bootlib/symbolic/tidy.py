"""Arrange a multiplied-out result as a textbook would print it. No value changes."""

from collections import defaultdict

import sympy as sp

from bootlib.symbolic.algebra import multiplied_out
from bootlib.symbolic.notation import z
from bootlib.symbolic.populations import rounded


def tidied(e: sp.Expr, digits: int | None = None) -> sp.Expr:
    """`e`, a sum of products, in its final form; with `digits`, in decimals."""
    if digits is not None or e.has(sp.Float):
        return _in_brackets(approximate(e, digits or 15))
    numerator, below = _over_one_denominator(e)
    return _in_brackets(numerator) * below


def approximate(e: sp.Expr, digits: int = 15) -> sp.Expr:
    """`e` with one decimal for each distinct product of symbols."""
    numbers = defaultdict(list)
    for term in sp.Add.make_args(e):
        number, rest = sp.sift(sp.Mul.make_args(term), lambda f: bool(f.is_number), binary=True)
        numbers[rounded(sp.Mul(*rest))].append(sp.Mul(*number))
    terms = []
    for rest, parts in numbers.items():
        total = sp.Add(*parts)
        terms.append(
            rest * (1 if (total - 1).is_zero and rest != 1 else total.evalf(digits, maxn=500))
        )
    return sp.Add(*terms)


def _over_one_denominator(e: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """Bring powers of a sum such as kappa_4 + 2 together, unless that makes more terms."""
    below = sp.S.One
    bases = {p.base for p in e.atoms(sp.Pow) if p.base.is_Add and p.exp.is_Rational and p.exp < 0}
    for base in sorted(bases, key=sp.default_sort_key):
        terms = sp.Add.make_args(e)
        exponents = [sp.S(term.as_powers_dict()[base]) for term in terms]
        if len(terms) * len(base.args) > 600 or not all(k.is_Rational for k in exponents):
            continue
        least = min(exponents)
        if not all((k - least).is_Integer and k - least <= 6 for k in exponents):
            continue
        parts = (t / base**k * base ** (k - least) for t, k in zip(terms, exponents, strict=True))
        (numerator,) = multiplied_out(sp.Add(*parts))
        if len(sp.Add.make_args(numerator)) <= len(terms):
            e, below = numerator, below * base**least
    return e, below


def _in_brackets(e: sp.Expr) -> sp.Expr:
    """One polynomial in z for each product of cumulants, or one number for each power of z."""
    if not e.has(z):
        return e
    brackets = defaultdict(list)
    if e.free_symbols == {z}:
        for term in sp.Add.make_args(e):
            number, power = term.as_independent(z, as_Add=False)
            brackets[power].append(number)
        return sp.Add(*(sp.Add(*numbers) * power for power, numbers in brackets.items()))
    for term in sp.Add.make_args(e):
        number, rest = term.as_coeff_Mul()
        constant, power = rest.as_independent(z, as_Add=False)
        brackets[constant].append((power.as_coeff_exponent(z)[1], number, power))
    result = []
    for constant, terms in brackets.items():
        common = z ** min(k for k, _, _ in terms) * sp.sign(max(terms, key=lambda t: t[0])[1])
        content, bracket = sp.Add(*(c * power / common for _, c, power in terms)).primitive()
        result.append(sp.Mul(content, common, constant, bracket))
    return sp.Add(*result)
