"""The workbooks' checks, and the pictures that a student's own functions draw."""

from .checking import CheckFailed, borrow, check
from .design import check_design, run_plan
from .pictures import compare, show
from .project import project_file

__all__ = [
    "CheckFailed",
    "borrow",
    "check",
    "check_design",
    "compare",
    "project_file",
    "run_plan",
    "show",
]
