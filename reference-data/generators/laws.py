"""Prints the mean of cos(4 - s) over the laws of DistributedDelaysTest, by quadrature in the quantile."""
from math import cos, exp, inf

from scipy import integrate, stats

LAWS = {
    "1..3": (stats.uniform(1, 2), 0, inf),
    "loguniform(0.01, 9)": (stats.loguniform(0.01, 9), 0, inf),
    "triangular(0, 1, 5)": (stats.triang(0.2, 0, 5), 0, inf),
    "normal(2, 1.5)[0..]": (stats.norm(2, 1.5), 0, inf),
    "normal(3, 0.001)[0..]": (stats.norm(3, 0.001), 0, inf),
    "normal(0, 0.2)[1..]": (stats.norm(0, 0.2), 1, inf),
    "lognormal(0.5, 0.5)": (stats.lognorm(0.5, 0, exp(0.5)), 0, inf),
    "lognormal(1, 1.5)[..6]": (stats.lognorm(1.5, 0, exp(1)), 0, 6),
    "gamma(0.05, 2)": (stats.gamma(0.05, 0, 2), 0, inf),
    "gamma(2.5, 0.8)[1..3]": (stats.gamma(2.5, 0, 0.8), 1, 3),
    "gamma(10000, 0.0003)": (stats.gamma(10000, 0, 0.0003), 0, inf),
    "weibull(2.5, 3)": (stats.weibull_min(2.5, 0, 3), 0, inf),
    "weibull(0.6, 1)": (stats.weibull_min(0.6, 0, 1), 0, inf),
    "beta(0.3, 0.6)": (stats.beta(0.3, 0.6), 0, inf),
    "beta(2, 500)": (stats.beta(2, 500), 0, inf),
}
for name, (law, low, high) in LAWS.items():
    top, bottom = law.sf(low), law.sf(high)
    mean = integrate.quad(lambda u: cos(4 - law.isf(bottom + u * (top - bottom))), 0, 1, epsabs=1e-12, epsrel=0, limit=2000)
    print(f"{name} | {mean[0]:.10f}")
