"""Yield-curve and credit-risk models.

Every function, method and property of the script language is here by the same name, with keyword
arguments as the options:

    import spreadlab as sl

    yields = sl.sample_data("treasury_par_monthly").par_to_zero()
    fit = sl.afns(kp="diagonal").fit(yields)
    premium = fit.term_premium("10y").to_pandas()

Rates are continuously compounded decimals, and times are in years. `from_pandas` takes a data
frame, `run` runs a script, and `help` works on every function and class.
"""

import builtins as _builtins

from . import _language, _native
from ._convert import Map as Map
from ._frames import from_pandas as from_pandas
from ._native import Error as Error
from ._output import Warning as Warning
from ._output import threads as threads
from ._scripts import Script as Script
from ._scripts import evaluate as evaluate
from ._scripts import run as run
from ._values import Value as Value
from .distribute import distribute as distribute

__version__ = _native.VERSION

globals().update(_language.DEFINITIONS)

# `from spreadlab import *` leaves Python's own `print`, `max` and `range` alone.
__all__ = [name for name in dir() if name[0] != "_" and not hasattr(_builtins, name)]
