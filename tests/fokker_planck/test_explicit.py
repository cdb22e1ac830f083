import numpy as np
import pytest
from twins import fokker_planck as twin

import econokin as ek
from econokin import fokker_planck as fp
from econokin.fokker_planck.explicit import _steps


@pytest.mark.parametrize("scheme", ["I", "II"])
def test_a_step_is_the_printed_formula(scheme):
    slope = 1 - np.arange(50) / 50
    wealth, tax = -np.log(slope), fp.PowerTax(2)
    density = 4 * wealth * np.exp(-2 * wealth)
    expected = twin.explicit_step(density, 1.5, tax, scheme, 1e-4)
    _steps(density, wealth, slope, tax(wealth), 1.5, scheme == "I", 0.0, 1e-4)
    assert density == pytest.approx(expected, rel=1e-12)


def test_approaches_the_implicit_solver_as_its_grid_grows():
    options = {"initial": fp.stationary(4), "chi": 1, "tax": fp.PowerTax(2)}
    exact = fp.evolve(1, **options).history.gini[0]
    errors = [abs(fp.explicit_scheme(1, nodes=n, **options).gini[0] - exact) for n in (50, 400)]
    assert errors[1] < min(1e-4, errors[0] / 10)


def test_instability_returns_no_number():
    with pytest.raises(ek.ConvergenceError, match="unstable"):
        fp.explicit_scheme(5, initial=fp.stationary(1), chi=1000, nodes=30)
