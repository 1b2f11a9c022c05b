"""Jupyter widgets. Each explorer is one line in a notebook, such as `Explorer()`."""

from .course.contents import Contents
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
from .frame.screen import View
from .frame.settings import Choice, Slider
from .frame.state_picker import StatePicker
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
    "Challenge",
    "Choice",
    "CompletenessExplorer",
    "Contents",
    "ConvergenceExplorer",
    "CovarianceExplorer",
    "DerivativeExplorer",
    "DetectorExplorer",
    "DisplaceExplorer",
    "ExperimentExplorer",
    "Explorer",
    "InversionExplorer",
    "Lab",
    "Lesson",
    "MysteryGame",
    "NoiseExplorer",
    "PaperGuide",
    "PointsGame",
    "Quiz",
    "SingleExplorer",
    "Slider",
    "StatePicker",
    "Step",
    "Steps",
    "SummationExplorer",
    "TomogramExplorer",
    "View",
]
