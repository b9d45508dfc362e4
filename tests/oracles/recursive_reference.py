"""Reference values for the recursive designs, worked out apart from the package, each beside what the package gives.

Three of them (0.7791706030, -0.1736558503 and 0.4882148874) lie close to a rounding boundary, and were settled in 30-digit
arithmetic.
"""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

import numpy as np
from scipy import integrate, linalg

import clockest as ce
from clockest.recursive import (
    continuous_wiener,
    factorise,
    fading_memory,
    fit_spectrum,
    steady_kalman,
    wiener,
)
from clockest.recursive.approximation import _pade, _polynomial_fit
from clockest.recursive.bandpass import band_responses
from clockest.recursive.continuous import integrals

Case = tuple[str, Any, str]  # what, the values found, and the reference values as printed


def _fading() -> Iterator[Case]:
    for (degree, derivative, lead), printed in {
        (0, 0, 0): "0.1 0.05263157895",
        (1, 0, 0): "0.19 -0.18 0.1261116781",
        (1, 1, 0): "0.01 -0.01 2.915876950e-4",
        (1, 0, 5): "0.24 -0.23 0.1873450940",
        (2, 0, 0): "0.271 -0.513 0.243 0.1991919548",
        (2, 1, 0): "0.0285 -0.056 0.0275 1.972659413e-3",
        (2, 2, 0): "0.001 -0.002 0.001 2.423166440e-6",
        (2, 0, 5): "0.426 -0.818 0.393 0.4453008543",
    }.items():
        w = fading_memory(degree, 0.9, 1, derivative, lead)
        yield f"fading {degree, derivative, lead}", [*w.transfer_function[0], w.noise_gain], printed
    for b, printed in (
        ([1], "0.36 -0.34 0.36 0.128 0.1088 0.4624580843 0.4125331299"),
        ([1, 0.3], "0.462 -0.436 0.462 0.026 0.13226 0.7657384458 0.6833939522"),
    ):
        w, colour = fading_memory(1, 0.9, noise=(b, [1, -0.5])), np.convolve(b, 0.5 ** np.arange(80))
        variances = [np.sum(np.convolve(each.weights(), colour) ** 2) for each in (w, fading_memory(1, 0.9))]
        yield (
            f"correlated {b}",
            [*np.polydiv(w.transfer_function[0], [1, -0.5])[0], *w.weights(3), *variances],
            printed,
        )


def _discrete() -> Iterator[Case]:
    one, two, three = (wiener(m, 0.1) for m in (1, 2, 3))
    yield "Wiener 1", [one.poles[0].real, *one.gain], "0.9048750780 0.09512492197"
    pole = max(two.poles, key=np.imag)
    yield (
        "Wiener 2",
        [pole.real, pole.imag, *two.gain],
        "0.7791706030 0.1764191303 0.3617694618 0.07988933209",
    )
    predictor = wiener(2, 0.1, lead=1)
    missed = np.cumsum(np.cumsum(np.append(1, -predictor.weights())))
    yield "Wiener 2 predictor", [predictor.noise_gain + 0.1**2 * missed @ missed], "0.5668319521"
    _, real, pole = sorted(three.poles, key=np.imag)
    yield "Wiener 3 poles", [real.real, pole.real, pole.imag], "0.6312267806 0.7266414269 0.3088333114"
    yield "Wiener 3 gains", three.gain, "0.6065022026 0.2462587602 0.06272940279"
    now, ahead, value = (wiener(3, 0.1, 1, *aim).transfer_function[0] for aim in ((1, 0), (1, 1), (0, 1)))
    constants = [-now[2] / now[0], -ahead[2] / ahead[0], *(value[1:] / value[0])]
    yield "Wiener 3 constants", constants, "-0.7452703703 -0.7969844469 -1.593968894 0.6624888971"


def _continuous() -> Iterator[Case]:
    def analog(order: int, derivative: int = 0, lead: float = 2, **corners: float) -> Any:
        return continuous_wiener(order, 0.1, 1, derivative, lead, **corners).analog

    (q1, _), bottom = analog(1, pole=0.5)
    found = [*np.sort(-np.roots(bottom)), analog(1, 1, pole=0.5)[0][0], q1]
    yield "rows 1 and 2", found, "0.2236067977 0.4472135955 0.05367288712 1.892654226"
    kappa, a2 = found[2], 1 / bottom[0]
    yield "row 1 as printed", [(1 - a2 * kappa) / 0.5], "1.989265423"
    (q1, _), bottom = analog(1, pole=0.5, zero=0.2)
    found = [bottom[1] / bottom[0], 1 / bottom[0], q1, 2 + 0.2 * (q1 - 2)]
    yield "row 8, and as printed", found, "0.5477225575 0.02 2.142048507 2.028409701"
    bottom = analog(2, zero=0.2)[1]
    yield "row 9", [bottom[1] / bottom[0]], "0.2236067977"
    top, bottom = analog(1, lead=0, zero=0.2)
    yield "row 10", [bottom[0], top[0] / bottom[0]], "50.24937811 0.009900990099"

    motion = np.array([[0, 1], [-0.01, -(2**0.5) / 10]])
    held, ramp = integrals(motion)
    yield (
        "transition",
        (np.eye(2) + motion @ held).ravel(),
        "0.9952315370 0.9309551747 -0.00930955175 0.8635745936",
    )
    yield (
        "inputs",
        [*held[:, 1] / 100, *ramp[:, 1] / 100],
        "0.00476846305 0.00930955175 0.00160857424 0.00476846305",
    )
    for lead, printed in ((0, "0.1364254064 -0.1271080916"), (5, "0.1829731652 -0.1736558503")):
        b, a = continuous_wiener(2, 0.01, lead=lead, hold="newest").transfer_function
        yield f"sampled, lead {lead}", [*b, *a[1:]], f"{printed} -1.858806131 0.8681234454"
    on_ramp = [(2, 0, "newest"), (2, 0, "previous"), (2, 1, "newest"), (3, 2, "newest")]
    errors = [-continuous_wiener(m, 0.1**m, 1, nu, hold=hold).steady_error([0, 1]) for m, nu, hold in on_ramp]
    yield "held ramps", errors, "0.4882148874 -0.5117851126 -8.33e-4 -8.33e-5"


def _kalman() -> Iterator[Case]:
    for order, pole, printed in (
        (1, None, "0.09512492197 10.51249220"),
        (2, None, "0.36 0.08 25"),
        (1, 0.5, "0.1565191720 0.01358162632 5.444179006"),
        (3, None, "0.6042466554 0.2751276547 0.03145446489 95.37596683"),
    ):
        w = steady_kalman(order, 0.1, lead=1, pole=pole)
        yield (
            f"Kalman {order, pole}",
            [*(w.gain / [1, 1, 2][: len(w.gain)]), w.error_coefficients()[-1]],
            printed,
        )
    w = steady_kalman(2, 0.1, drive=([1, 3], [1, 2.5, 1]))
    yield "coloured drive", w.gain, "0.5040402087 0.1742139403 0.01119538395 0.00077594542"
    residues = linalg.logm(w.state_form.transition)[1, 2:]
    yield "coloured residues", residues, "1.666666667 -0.6666666667"


def _differentiators() -> Iterator[Case]:
    fast, slow = (wiener(2, tc**-2.0, derivative=1) for tc in (10, 20))
    b, a = fast.transfer_function
    yield "low-pass", [b[0], *a[1:]], "0.009317040034 -1.858755310 0.8680723499"
    variances = [2 * fast.bandwidth, 2 * wiener(2, 1e-16, derivative=1).bandwidth * 1e7, fast.noise_gain]
    yield "white noise", variances, "0.03539945020 0.03535533906 3.531106219e-4"
    yield "difference", [2 * (fast.bandwidth - slow.bandwidth)], "0.01771625899"
    excess = [2 * wiener(2, tc**-2.0, derivative=1).bandwidth * 8**0.5 * tc - 1 for tc in (2, 1)]
    yield "short time constants", np.abs(excess), "0.03 0.10"

    # The tabulated biases hold for a time constant far above the sampling period.
    samples, alphas = 1e12, np.array([2, 1, 0, -1, -2])
    centre = 1 / (2 * np.pi * samples)
    octave = band_responses(samples)[0].sum(axis=1)[:5] / (centre ** (alphas + 1.0) * 2**-0.5)
    yield "octave bias", octave, "3.887522571 1.666081102 1.110720735 0.9802581435 1.110720735"
    yield (
        "octave bias, upper corner",
        octave / 2 ** (alphas / 2),
        "1.943761285 1.178097245 1.110720735 1.386294361 2.221441469",
    )
    spread = [integrate.quad(lambda u, k=k: u**k, 2**-0.5, 2**0.5)[0] * 2**0.5 for k in alphas]
    yield "fine-grid bias", octave / spread, "3.332162204 1.570796327 1.110720735 1 1.110720735"

    def fraction(m: int, time_constant: float, scale: float, alpha: int, known: float) -> float:
        top, bottom = continuous_wiener(m, time_constant**-m, 1e-3, m - 1).analog or ()

        def density(f: float) -> float:
            return float(
                f**alpha
                * scale
                * abs(np.polyval(top, 2j * np.pi * f) / np.polyval(bottom, 2j * np.pi * f)) ** 2
            )

        return float(integrate.quad(density, 0, np.inf, epsabs=1e-12)[0] / known)

    laws = {0: ce.WhiteFM(1.0), -1: ce.FlickerFM(1.0), -2: ce.RandomWalkFM(1.0)}
    yield (
        "of Allan",
        [fraction(2, 2**-0.5, 1 / 2, k, n.adev(1) ** 2) for k, n in laws.items()],
        "0.5 0.5665450177 0.75",
    )
    three = [fraction(3, 8 / 9, 1 / 9, k, 2 / 3 * n.hdev(1) ** 2) for k, n in laws.items()]
    yield "of three-sample", three, "0.100 0.144 0.237"


def _models() -> Iterator[Case]:
    yield "servo, held", integrals(np.array([[0, 1], [0, -0.5]]))[0][:, 1], "0.4261226389 0.7869386806"
    system = ce.recursive.caesium_servo(2.0, reference=ce.WhiteFM(8.0)).state_space()
    rows = np.array([system.observation, system.frequency])
    exact = rows @ system.matrices(1.0)[1] @ rows.T
    yield "servo, exact", exact.ravel(), "0.2329727907 0.3096362435 0.3096362435 0.6321205588"

    def truth(omega: Any) -> Any:
        return (2 + omega**2) / (1 + 3 * omega**2 + omega**4)

    noise = factorise([2, 1], [1, 3, 1])
    yield "factors", [*noise.numerator, *noise.denominator], "0.7071067812 1 1 2.236067977 1"
    yield "ARMA", np.concatenate(noise.arma(1)), "0.4913453475 -0.1217586574 1 -0.7372912356 0.1068779257"
    yield "Padé", np.concatenate(_pade(np.array([2.0, -5, 13, -34]), 2, 1)), "2 1 1 3 1"
    for method, omega, printed in (
        ("interpolation", np.array([0, 0.5, 1, 2]), "2 1 1 3 1"),
        ("least_squares", np.linspace(0, 1, 4000), "1.978329168 0.4537498240 1 2.259395375 2.155163265"),
    ):
        fit = fit_spectrum(omega / (2 * np.pi), truth(omega), method=method)
        yield method, np.concatenate(fit.spectrum_coefficients), printed
    yield (
        "polynomial",
        _polynomial_fit(omega, truth(omega), 3),
        "1.978329168 -4.016077948 4.810285594 -2.213033361",
    )


def _start() -> Iterator[Case]:
    response = np.abs(wiener(2, 1e-6, derivative=1).apply(np.ones(40_000), start="zero")) * 1000
    yield "peak from a zero start", [response.max()], "0.456"
    for degree, printed in ((1, "0.5238095238"), (2, "0.8214285714")):
        yield f"growing gain {degree}", fading_memory(degree, 1 - 1e-12).apply(np.eye(6)[-1])[-1:], printed


def cases() -> Iterator[Case]:
    """Every group of reference values."""
    for group in (_fading, _discrete, _continuous, _kalman, _differentiators, _models, _start):
        yield from group()


def agrees(found: float, printed: str) -> bool:
    """Whether `found` rounds to `printed`. A whole number is exact, and is held to nine decimals."""
    half_unit = 0.5 * 10.0 ** (int(Decimal(printed).as_tuple().exponent) or -9)
    return bool(abs(found - float(printed)) <= 1.001 * half_unit)
