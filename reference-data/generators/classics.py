"""Recomputes the Kermack-McKendrick, Mackey-Glass and logistic problems, at a step and at its half."""
from numpy import longdouble

from collocation import solve
from committed import compare, finish, problem_values

TENTH = longdouble(1) / 10


def epidemic(y, lag):
    new, lost = y[0] * lag[0][1], lag[1][1]
    return [lost - new, new - y[1], y[1] - lost]


def blood_cells(b, g, n):
    return lambda y, lag: b * lag[0] / (1 + lag[0] ** n) - g * y


PROBLEMS = {  # right-hand side, start, delays, end, steps in a unit of time
    "kermack-mckendrick": (epidemic, [5, TENTH, 1], [1, 10], 40, 8),
    "standard/A1": (blood_cells(2 * TENTH, TENTH, 10), [0.5], [14], 500, 2),
    "mackey-glass-chaotic": (blood_cells(2 * TENTH, TENTH, 10), [12 * TENTH], [17], 500, 2),
    # Paul published these two, so they test the method.
    "mackey-glass-short": (blood_cells(2, 1, 7), [0.5], [2], 20, 8),
    "logistic": (lambda y, lag: (14 * TENTH - lag[0]) * y, [TENTH / 10], [1], 10, 8),
}

for name, (*problem, per_unit) in PROBLEMS.items():
    for steps in per_unit, 2 * per_unit:
        y = solve(*problem, steps)
        for state, t, value in problem_values(name):
            index = int(state[1:] or 1) - 1
            compare(f"{name} {state}({t}), step 1/{steps}", y(float(t))[index], value, 3e-13)
finish()
