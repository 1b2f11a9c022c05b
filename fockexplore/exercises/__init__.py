"""The workbooks' checks, and the pictures that a student's own functions draw."""

from .checking import CheckFailed, borrow, check
from .pictures import compare, show
from .project import project_file

__all__ = ["CheckFailed", "borrow", "check", "compare", "project_file", "show"]
