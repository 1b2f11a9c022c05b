"""Every threshold by which a fit is judged and dim is chosen, each with its reason.

A "gain" is a fall in χ², and a "penalty" is what noise alone would gain. docs/accuracy.md measures
how often the warnings that follow from these numbers are right.
"""

# ---- What counts as noise ----

SIGNIFICANCE = 1e-3
"""The chance that one test fails on sound data. A fit meets about a dozen tests."""
EXACT_DATA = 1e-9
"""Noise below this share of the largest value is rounding, to which no statistics apply."""
FINEST_IN_TESTS = 1e-4
"""Files round their values, so those without shots are trusted to this share of the largest."""
FINEST_FOR_DIM = 1e-5
"""The same when dim is chosen. It is finer, since a level too many does less harm than an alarm."""
EXACT_FIT = 1e-12
"""A mean squared residual below this is all that the solvers can reach on exact values."""
SPARE_ROWS = 20
"""With fewer rows than this beyond the parameters, residuals say too little about the noise."""
SPARE_FOR_NOISE_LEVEL = 10
"""The degrees of freedom that a score test must keep, if it is to judge the noise by them."""
SPARE_FOR_F_TEST = 3
"""With fewer degrees of freedom, the F distribution has no mean, and no test is made."""
UNLIMITED_SPARE = 1e9
"""So many degrees of freedom turn the F test into the χ² test, for noise that is known."""

# ---- A poor fit ----

POOR_CHI_SQUARED = 1.3
"""χ² a value must also pass this, or a huge data set would fail for a flaw that does not matter."""
POOR_VARIANCE_RATIO = 2.5
"""Without shots: how far the squared residuals may exceed those of the unconstrained fit."""
POOR_NOISE_SHARE = 0.4
"""Without shots: if further parameters leave less than this of the residuals, it was not noise."""
SMOOTH_CORRELATION = 0.4
"""Neighbouring residuals that are correlated by more than this are a pattern, and not noise."""
SMOOTH_SIGMAS = 5
"""That correlation must also be this many standard errors from 0."""
SMOOTH_FEWEST_POINTS = 30
"""With fewer points, that correlation cannot be measured."""
FEWEST_AT_A_PHASE = 30
"""With fewer homodyne samples than this, the variance at a phase is far from normal."""
VISIBLE_SHIFT = 0.02
"""A mean or variance at one phase must also be off by this share of one sample's scatter."""
ACTIVE_ROW = 0.5
"""A row counts in χ² a value if its count, seen or expected, is this many times its noise."""

# ---- Whether dim is too small ----

EXTRA_LEVELS = 2
"""How many further levels a test adds. One would miss a state that has only even levels."""
TOP_LEVEL_OF_SAMPLES = 0.02
"""A top level that holds more than this makes samples worth a likelihood-ratio test."""
TOP_LEVEL_UNTESTED = 0.1
"""In a poor fit too large to test, dim is blamed if the top level holds this many times 1/dim."""
OCCUPIED_EIGENVALUE = 0.02
"""An eigenvalue above this adds to the rank of ρ, and so to what a further level gains by noise."""
PENALTY_PER_LEVEL = 3
"""For a level's population, beyond the two coherences that it adds for each unit of rank."""
SAMPLES_MARGIN = 8
"""What the likelihood ratio of samples must gain beyond the penalty, to keep false alarms rare."""
DRIFT = 0.005
"""A change of ⟨n⟩ with dim that is less than this share of ⟨n⟩ + 1 is not worth a warning."""
EMPTY_EIGENVALUE = 0.1
"""Where ρ has less than this share of its largest eigenvalue, a step may break positivity."""

# ---- Naming the cause ----

CONVINCING_SCORE = 8
"""Three standard deviations, less one degree of freedom: what a score test must gain alone."""
JOINT_DISCOUNT = 0.6
"""Contrast and scale together can pass for higher levels, but those are the commoner fault."""
STILL_POOR_NOISE = 3
"""A best trial that leaves χ² a value above this has not found the whole fault."""
STILL_POOR_COST = 0.3
"""A cause that then leaves more than this share of the cost is not what made the fit poor."""
UNSHARED_FREEDOM = 0.15
"""On other axes a state fits other noise, so this share of its freedom counts as further."""
SAME_SCALE = 0.05
"""Scales within this share of each other are nearly the same axes."""
NEAR_SHARE = 0.4
"""Light above dim is a tail if the next two levels hold this share of it, as up to thermal(3)."""
CHARGE_PER_FAULT = 4
"""What a part of the calibration adds to a candidate's score, beyond its own freedom."""
CHANCE_OF_ROOM = 0.1
"""A cause gets more levels on slight evidence, lest it be ruled out merely for want of them."""
MANY_EMPTY_LEVELS = 4
"""With more empty levels than this, a contrast is also fitted without them."""
FEWEST_UNDER_A_FLOOR, FAINT_FLOOR = 6, 0.015
"""A top quarter of the levels is a floor only above so many others, and with this much light."""
UNSEEN_SHARE = 0.75
"""Light whose signal has less than this share of the usual χ² could as well be lost contrast."""
SAME_STATE = 0.04
"""A rival cause that moves ρ by less than this, in the Frobenius norm, is not worth a warning."""
PLAIN_CONTRAST = (0.2, 5)
"""A contrast outside this range is a change of units, which a fit should not be left to find."""

# ---- Whether a fitted calibration is credible ----

FAINTEST_CONTRAST = 0.1
"""Data that no state explains are best fitted by hardly any signal, which is no calibration."""
WEAK_CONTRAST = (0.5, 0.95)
"""Below this range a lean state passes for any noisy mixture. Above it, little would change."""
TELLING_LOSS = 0.12
"""Data too noisy to show a loss as small as this cannot tell a larger one from a mixed state."""
STRONGEST_CONTRAST_WITH_OFFSET = 1.2
"""More, with an offset, lets a fit subtract white noise from ρ, and so escape positivity."""
CREDIBLE_SCALE = (0.4, 2.5)
"""A little more than the factors of two by which conventions differ."""
VAGUE_CALIBRATION = {"contrast": 0.1, "offset": 0.1, "scale": 0.02}
"""The relative error past which a fitted part counts as undetermined by the data."""

# ---- Choosing dim ----

CHANCE_OF_A_LEVEL = 0.005
"""How often noise may pass for a further level. A level too many does little harm."""
FULL_TOP = 0.02
"""A state with more than this in its top two levels would use more."""
ALLOWED_LIGHT = 0.04
"""dim grows for as long as this share of the light above it is within one standard deviation."""
TAPER = 0.75
"""A state whose last two levels hold less than this share of the two before has a tail."""
LEVELS_PAST_BEST = 3
"""The search goes this far past its best dim, so that a gap of empty levels does not end it."""
LEVELS_PAST_POOR_FIT = 8
"""While the fit is poor, it goes on to twice that dim and this many more."""
LEAST_DIM_IN_DOUBT = 12
"""How far dim goes for data that allow any. And without shots, fringes finer than the grid look
like noise until they are fitted."""
EXPLAINED_SHARE = 0.5
"""Without shots, a fit that leaves more than this share of the signal has not found the state."""
MOST_SPARE_LEVELS = 6
"""How many levels may be added to those that the data show, beyond that dim."""

# ---- Warnings about the estimate ----

LARGE_ERROR = 0.1
"""An error of an element of ρ that makes it of little use."""
LARGE_NOISE_GAIN = 3
"""Below this amplification, large errors are due to few shots, and not to the points or dim."""
ROUNDING_NOISE = 1e-13
"""Noise below this is that of double precision."""
VISIBLE_ERROR = 1e-7
"""On exact values, an error or bias above this shows in the digits that users quote."""
BIAS_SHARE = 0.3
"""A bias below this share of the noise widens the total error by under 5%."""
NEGATIVE_EIGENVALUE = -1e-8
"""An eigenvalue below this is not rounding."""
TRACE_ERROR = 0.01
"""A trace that is further than this from 1 shows in a quoted fidelity."""

# ---- Limits on work, which keep the checks about as quick as the fit ----

MOST_CHOSEN_DIM = 40
"""The largest dim that is chosen from the data."""
CHOOSING_WORK = 1e11
"""Rows × dim⁴, past which no larger dim is tried."""
THOROUGH_WORK = 1e9
"""Operations in one trial fit, past which the search for a cause tries single parts only."""
REFITS_IN_A_SEARCH = 20
"""About how many trial fits that search takes, which a problem must be able to afford."""
LEVELS_IN_A_SEARCH = 12
"""How far above dim it looks."""
LEVELS_OF_A_TAIL = 4
"""How far it looks for a tail that would make a fitted calibration needless."""
WIDENINGS = 3
"""How many times a fit under another calibration may be given two more levels."""
