"""Find the primes that divide the index [O_K : Z[α]] in families of polynomials, and explain any one number field.

>>> import dedekind
>>> [(row.parameters["n"], row.p) for row in dedekind.search("T^n - T - 1", n=range(2, 501))]
[(130, 83), (257, 59), (487, 59)]
>>> K = dedekind.NumberField("x^3 - x^2 - 2x - 8")
>>> K.index, K.discriminant, [(P.e, P.f) for P in K.split(2)]
(2, -503, [(1, 1), (1, 1), (1, 1)])

A polynomial is a string, or one of SymPy, python-flint, cypari2 or Sage. Bad input is a ``ValueError``, a failure of
the machine or of a stored file is a ``RuntimeError``, and a doubt is a ``DedekindWarning``.
"""

from ._arguments import devices, families
from ._classes import Classes, ClassSummary, ResidueClass, classes
from ._conditions import ClosedCondition, ClosedTable, Condition, ConditionTable, conditions
from ._field import NumberField
from ._field_results import (
    BasisEnlargement,
    BasisStep,
    Criterion,
    GaloisGroup,
    Generator,
    IdealFactorization,
    Monogeneity,
    NewtonPolygon,
    PrimeIdeal,
)
from ._files import Picture, Rows, Verification, merge, plot, read, verify
from ._members import Members, members
from ._native import VERSION
from ._polynomial import Polynomial, polynomial
from ._rows import Gap, Member, Row, Summary
from ._search import Search, search
from ._task import DedekindWarning

__version__: str = VERSION

__all__ = [
    "BasisEnlargement",
    "BasisStep",
    "ClassSummary",
    "Classes",
    "ClosedCondition",
    "ClosedTable",
    "Condition",
    "ConditionTable",
    "Criterion",
    "DedekindWarning",
    "GaloisGroup",
    "Gap",
    "Generator",
    "IdealFactorization",
    "Member",
    "Members",
    "Monogeneity",
    "NewtonPolygon",
    "NumberField",
    "Picture",
    "Polynomial",
    "PrimeIdeal",
    "ResidueClass",
    "Row",
    "Rows",
    "Search",
    "Summary",
    "Verification",
    "classes",
    "conditions",
    "devices",
    "families",
    "members",
    "merge",
    "plot",
    "polynomial",
    "read",
    "search",
    "verify",
]
