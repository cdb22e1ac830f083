"""Plain versions of the Fokker-Planck solvers, by other methods where there is one."""

import numpy as np
from scipy.integrate import cumulative_trapezoid, solve_ivp
from scipy.interpolate import PchipInterpolator
from scipy.optimize import brentq, fsolve


def drift(chi, scheme, coefficient, owed):
    return chi * (1 - coefficient * owed if scheme == "I" else coefficient - owed)


def shoot(chi, tax, scheme, advantage, near):
    """Gini and coefficient by integrating the zero-flux equations upwards, as Lima does.

    The state `near` gives only the range and a first guess, which is put off by a thousandth.
    """
    ends = np.log(near.wealth[[0, -1]])

    def slopes(s, y, coefficient):
        below, held, squares, log_flux, _ = y
        w = np.exp(s)
        richer = max(1 - below, 0)
        diffusion = w**2 * richer + squares
        people = w * np.exp(log_flux) / diffusion
        push = drift(chi, scheme, coefficient, float(tax(w)))
        push += advantage * (w**2 * richer - squares - w * (1 - 2 * held))
        return people, w * people, w**2 * people, 2 * push * w / diffusion, held * people

    def arrive(unknowns):
        start, coefficient = [0, 0, 0, unknowns[0], 0], np.exp(unknowns[1])
        path = solve_ivp(slopes, ends, start, "DOP853", args=(coefficient,), rtol=1e-10, atol=1e-13)
        return path.y[:, -1]

    guess = np.log([near.density[0] * near.wealth[0] ** 2, near.gamma * near.beta]) + 1e-3
    root = fsolve(lambda unknowns: arrive(unknowns)[:2] - 1, guess, xtol=1e-9, epsfcn=1e-12)
    return 1 - 2 * arrive(root)[4], np.exp(root[1])


def zero_flux_lorenz(chi, tax, scheme, state):
    """The Lorenz points of the zero-flux density under the diffusion that `state` implies.

    Trapezoids on a grid 60 times finer. A stationary state gives back its own curve.
    """
    known = np.log(state.wealth)
    s = np.interp(np.arange(60 * (known.size - 1) + 1) / 60, np.arange(known.size), known)
    w = np.exp(s)

    def running(values):
        return cumulative_trapezoid(values, s, initial=0)

    people = np.exp(PchipInterpolator(known, np.log(state.density * state.wealth + 1e-80))(s))
    richer = -cumulative_trapezoid(people[::-1], s[::-1], initial=0)[::-1]
    diffusion = w**2 * richer + running(w**2 * people)

    def density(log_coefficient):
        push = drift(chi, scheme, np.exp(log_coefficient), tax(w))
        exponent = running(2 * push * w / diffusion) + np.log(w / diffusion)
        result = np.exp(exponent - exponent.max())
        return result / running(result)[-1]

    guess = np.log(state.gamma * state.beta)
    people = density(brentq(lambda c: running(w * density(c))[-1] - 1, guess - 0.1, guess + 0.1))
    return running(people), running(w * people)


def hop_matrix(wealth, mass, push):
    """The generator whose hops have mean `push` and mean square D, column by column."""
    diffusion = np.minimum.outer(wealth, wealth) ** 2 @ mass
    rates = np.zeros((wealth.size, wealth.size))
    for i in range(1, wealth.size - 1):
        hops = wealth[[i - 1, i + 1]] - wealth[i]
        square = max(diffusion[i], *(hops * push[i]))
        rates[[i - 1, i + 1], i] = np.linalg.solve([hops, hops**2], [push[i], square])
    rates[1, 0] = max(push[0], 0) / wealth[1]
    rates[-2, -1] = max(-push[-1], 0) / (wealth[-1] - wealth[-2])
    return rates - np.diag(rates.sum(axis=0))


def patankar_step(wealth, owed, chi, scheme, mass, step):
    def stage(generator):
        def result(coefficient):
            rates = generator(drift(chi, scheme, coefficient, owed))
            return np.linalg.solve(np.eye(wealth.size) - step * rates, mass)

        return result(brentq(lambda c: wealth @ (result(c) - mass), 0.01, 100, xtol=1e-14))

    first = stage(lambda push: hop_matrix(wealth, mass, push))
    return stage(
        lambda push: (
            (hop_matrix(wealth, mass, push) * mass / first + hop_matrix(wealth, first, push)) / 2
        )
    )


def explicit_step(density, chi, tax, scheme, step):
    """Lima's equation 5-25, on nodes evenly spaced in y = 1 - exp(-w)."""
    spacing = 1 / density.size
    y = spacing * np.arange(density.size)
    w = -np.log(1 - y)
    people = density * spacing / (1 - y)
    revenue = people @ tax(w)
    spread = np.r_[np.minimum.outer(w, w) ** 2 @ people * density / 2, 0]
    push = drift(chi, scheme, 1 / revenue if scheme == "I" else revenue, tax(w))
    both = np.r_[push * density, 0] + spread
    change = (1 - y[1:]) ** 2 * np.diff(spread, 2) / spacing**2
    change -= (1 - y[1:]) * (both[2:] - both[:-2]) / (2 * spacing)
    return np.r_[0, density[1:] + step * change]
