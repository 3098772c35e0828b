"""Writes examples/outbreak.csv: Poisson counts round examples/outbreak.dde, solved without Lagwise.

With C the number ever infected, I(t) = C(t) - C(t - tau), where C is 0 before the start. Heun's
method steps on a grid that holds every multiple of tau. Needs NumPy.
"""
import datetime

import numpy as np

N, PER_DAY, DAYS = 5000, 2000, 45
TOWNS = {"Northby": (0.45, 4.3, 12), "Southby": (0.35, 5.6, 4)}  # beta, tau, first cases


def solve(beta, tau, first):
    lag = round(tau * PER_DAY)
    ever = [first]
    for n in range(DAYS * PER_DAY):
        gone, gone_next = (ever[n - lag], ever[n + 1 - lag]) if n >= lag else (0, 0)
        slope = beta * (N - ever[n]) * (ever[n] - gone) / N
        guess = ever[n] + slope / PER_DAY
        ever.append(ever[n] + (slope + beta * (N - guess) * (guess - gone_next) / N) / 2 / PER_DAY)
    for n in range(PER_DAY, len(ever), PER_DAY):
        yield ever[n] - ever[n - PER_DAY], ever[n] - (ever[n - lag] if n >= lag else 0)


random = np.random.RandomState(1)
print("# Synthetic, not measured: see reference-data/generators/outbreak.py.")
print("date,town,new cases,ill")
for day, towns in enumerate(zip(*(solve(*truth) for truth in TOWNS.values())), start=1):
    date = datetime.date(2024, 3, 1) + datetime.timedelta(day)
    for town, (new, ill) in zip(TOWNS, towns):
        counted = "NA" if date.weekday() == 6 else random.poisson(ill)
        print(f"{date},{town},{random.poisson(new)},{counted}")
