"""Every threshold by which a fit is judged and dim is chosen, each with its reason.

A "gain" is a fall in χ², and a "penalty" is the gain that noise alone would give. The penalties
are empirical, because positivity spoils the usual count of degrees of freedom. docs/accuracy.md
measures how often the warnings that follow from these numbers are right.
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
LEAST_SPARE_SHARE = 1 / 4
"""Positivity pins many parameters, so at least this share of the rows counts as spare."""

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
ACTIVE_ROW = 0.5
"""A row counts in χ² a value if its count, seen or expected, is this many times its noise."""

# ---- Whether dim is too small ----

EXTRA_LEVELS = 2
"""How many further levels a test adds. One would miss a state that has only even levels."""
TOP_LEVEL_OF_SAMPLES = 0.02
"""A top level that holds more than this makes samples worth a likelihood-ratio test."""
TOP_LEVEL_UNTESTED = 0.1
"""In a poor fit too large to test, dim is blamed if the top level holds this many times 1/dim."""
SAMPLES_MARGIN = 8
"""What the likelihood ratio of samples must gain beyond the penalty, to keep false alarms rare."""
DRIFT = 0.005
"""A change of ⟨n⟩ with dim that is less than this share of ⟨n⟩ + 1 is not worth a warning."""
EMPTY_EIGENVALUE = 0.1
"""Where ρ has less than this share of its largest eigenvalue, a step may break positivity."""

# ---- Naming the cause ----

CONVINCING_GAIN = 9
"""Three standard deviations: what a cause must gain after a refit, to be named."""
CONVINCING_SCORE = CONVINCING_GAIN - 1
"""The same for a score test, whose gain has had one degree of freedom taken off."""
RIVAL_MARGIN = 9
"""A cause that is within this of the best one is not ruled out, and is named too."""
GRAVE_GAIN = 20
"""From this gain, a fault of calibration is worth the slow search over several parts at once."""
JOINT_DISCOUNT = 0.6
"""Contrast and scale together can pass for higher levels, but those are the commoner fault."""
STILL_POOR_NOISE = 3
"""A best trial that leaves χ² a value above this has not found the whole fault."""
STILL_POOR_COST = 0.3
"""A cause that then leaves more than this share of the cost is not what made the fit poor."""
CALIBRATION_PENALTY = 6
"""For the first fitted part of the calibration: the best of three tries, in a fit that is noisy."""
FURTHER_PART_PENALTY = 10
"""For each further part, since faults seldom come together."""
OFFSET_PENALTY = 6
"""Added for an offset, which lets a fit loosen positivity."""
PENALTY_PER_ELEMENT = 1 / 5
"""Added to those two for each element of ρ: at a larger dim, positivity has more to give up."""
KNOWN_MISTAKE_PENALTY = -6
"""A common slip of convention fits nothing, and is likelier beforehand than a fitted value."""
HOPELESS_MARGIN = 30
"""The search for a cause at ever lower dim ends once it is this much worse than its best."""
SAME_SCALE = 0.03
"""A fitted scale within this share of a common slip's is named as that slip."""
PLAIN_CONTRAST = (0.2, 5)
"""A contrast outside this range is a change of units, which a fit should not be left to find."""

# ---- Whether a fitted calibration is credible ----

FAINTEST_CONTRAST = 0.1
"""Data that no state explains are best fitted by hardly any signal, which is no calibration."""
FAINTEST_CONTRAST_FOR_DIM = 0.4
"""The same when dim is chosen, where a faint signal must not stand in for missing levels."""
STRONGEST_CONTRAST_WITH_OFFSET = 1.2
"""More, with an offset, lets a fit subtract white noise from ρ, and so escape positivity."""
CREDIBLE_SCALE = (0.4, 2.5)
"""A little more than the factors of two by which conventions differ."""
VAGUE_CALIBRATION = {"contrast": 0.1, "offset": 0.1, "scale": 0.02}
"""The relative error past which a fitted part counts as undetermined by the data."""

# ---- Choosing dim ----

OCCUPIED_EIGENVALUE = 0.02
"""An eigenvalue above this adds to the rank of ρ, and so to what a further level gains by noise."""
PENALTY_PER_LEVEL = 3
"""For a level's population, beyond the two coherences that it adds for each unit of rank."""
LARGER_DIM_MARGIN = 4
"""Two standard deviations: what a larger dim must gain beyond its penalty."""
NONZERO_EIGENVALUE = 1e-4
"""Eigenvalues below this are taken as pinned at 0, when the degrees of freedom are counted."""
FREE_CONTRAST_PENALTY = 20
"""What a free contrast and offset must gain, before they may stand in for more levels."""
FREE_CONTRAST_PENALTY_PER_ELEMENT = 1 / 2
"""Added to that for each element of ρ, for the positivity that they loosen."""
LEVELS_PAST_BEST = 3
"""The search goes this far past its best dim, so that a gap of empty levels does not end it."""
LEVELS_PAST_POOR_FIT = 8
"""While the fit is poor, it goes on to twice that dim and this many more."""
LEAST_DIM_WITHOUT_SHOTS = 12
"""Without shots, fringes finer than the grid look like noise until they are fitted."""
EXPLAINED_SHARE = 0.5
"""Without shots, a fit that leaves more than this share of the signal has not found the state."""
LEVELS_FOR_RARE_COUNTS = 4
"""A rare count weighs little in χ², but must not be impossible. It may add this many levels."""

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
ROOMIER_LEVELS = 4
"""A cause's figures come from a fit with this many more levels than its leanest one."""
