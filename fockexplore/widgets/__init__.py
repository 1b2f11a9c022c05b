"""Jupyter widgets. Each is one line in a notebook, such as `ToeplitzInverse()` or `Explorer()`."""

from .components.component import Component
from .components.counting import Bench, PhaseSpace, PhotonCounts
from .components.series import DensityMatrix, LimitConditions, PartialSums, ToeplitzInverse
from .components.states import StatePlayer, StateSelector
from .course.contents import Contents
from .explorers.cavity import CavityExplorer
from .explorers.completeness import CompletenessExplorer
from .explorers.convergence import ConvergenceExplorer
from .explorers.detectors import DetectorExplorer
from .explorers.displace import DisplaceExplorer
from .explorers.experiment import ExperimentExplorer
from .explorers.games.mystery import MysteryGame
from .explorers.games.points import PointsGame
from .explorers.inversion import InversionExplorer
from .explorers.lab.dashboard import Lab
from .explorers.main.dashboard import Explorer
from .explorers.noise import NoiseExplorer
from .explorers.paper.covariance import CovarianceExplorer
from .explorers.paper.derivatives import DerivativeExplorer
from .explorers.single import SingleExplorer
from .explorers.summation import SummationExplorer
from .explorers.tomogram import TomogramExplorer
from .frame.base import BaseExplorer
from .frame.recipes import Recipe
from .frame.released_form import View
from .frame.screen import Screen, panel
from .frame.settings import Choice, Ladder, Slider
from .frame.state_picker import StatePicker
from .frame.tunable import share
from .lesson.guide import PaperGuide
from .lesson.lesson import Lesson
from .lesson.questions import AskChoice, AskClick, AskComplex, AskNumber, Challenge
from .lesson.quiz import Quiz
from .lesson.step import Step, Steps

__all__ = [
    "AskChoice",
    "AskClick",
    "AskComplex",
    "AskNumber",
    "BaseExplorer",
    "Bench",
    "CavityExplorer",
    "Challenge",
    "Choice",
    "CompletenessExplorer",
    "Component",
    "Contents",
    "ConvergenceExplorer",
    "CovarianceExplorer",
    "DensityMatrix",
    "DerivativeExplorer",
    "DetectorExplorer",
    "DisplaceExplorer",
    "ExperimentExplorer",
    "Explorer",
    "InversionExplorer",
    "Lab",
    "Ladder",
    "Lesson",
    "LimitConditions",
    "MysteryGame",
    "NoiseExplorer",
    "PaperGuide",
    "PartialSums",
    "PhaseSpace",
    "PhotonCounts",
    "PointsGame",
    "Quiz",
    "Recipe",
    "Screen",
    "SingleExplorer",
    "Slider",
    "StatePicker",
    "StatePlayer",
    "StateSelector",
    "Step",
    "Steps",
    "SummationExplorer",
    "ToeplitzInverse",
    "TomogramExplorer",
    "View",
    "panel",
    "share",
]
