"""Jupyter widgets. Each explorer is one line in a notebook, such as `Explorer()`."""

from .base import BaseExplorer, View
from .completeness import CompletenessExplorer
from .convergence import ConvergenceExplorer
from .detectors import DetectorExplorer
from .displace import DisplaceExplorer
from .explorer import Explorer
from .inversion import InversionExplorer
from .lab import Lab
from .mystery import MysteryGame
from .noise import NoiseExplorer
from .quiz import Quiz
from .settings import Choice, Slider
from .single import SingleExplorer
from .state_picker import StatePicker
from .tomogram import TomogramExplorer

__all__ = [
    "BaseExplorer",
    "Choice",
    "CompletenessExplorer",
    "ConvergenceExplorer",
    "DetectorExplorer",
    "DisplaceExplorer",
    "Explorer",
    "InversionExplorer",
    "Lab",
    "MysteryGame",
    "NoiseExplorer",
    "Quiz",
    "SingleExplorer",
    "Slider",
    "StatePicker",
    "TomogramExplorer",
    "View",
]
