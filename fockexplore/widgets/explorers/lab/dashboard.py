"""From a laboratory's file to a state with error bars, without code."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from html import escape
from itertools import zip_longest
from typing import Any, ClassVar

import ipywidgets

import fockexplore as fx

from ....figures.lab.raw import raw_figure
from ....figures.lab.report import report
from ....figures.lab.results import fit_figure, result_figures
from ....lab.data.dataset import data_facts, dataset_csv, headline
from ....lab.data.detector import flaws_of
from ....lab.data.kinds import KINDS
from ....lab.estimate.diagnostics.advice import Refit
from ....lab.estimate.fitted_state import add_errors, findings_of
from ....lab.estimate.methods import FORMULAS
from ....lab.estimate.record import matrix_csv, result_text
from ....lab.estimate.summary import fit_facts
from ....lab.files.interpret.options import Ambiguous
from ....lab.files.inventory import Inventory, inventory
from ....lab.files.sources import File, opened
from ....support import markup, progress
from ....support.trust import collected_warnings
from ...frame.links import is_for_another
from ...frame.page import button, reveal, styled
from ...frame.programs import drawing
from ...frame.snapshot import family
from ...frame.state_picker import StatePicker
from ...frame.upload import Upload
from ...frame.worker import WorkingDashboard
from .jobs import Job, OpenFile, Unsettled, Vacuum
from .messages import for_the_page, listed, result_sentence, warnings_of
from .picker import Picker, described
from .planner import Pilot, Planner
from .settings import (
    EXAMPLES,
    FILE_SETTINGS,
    FLAWS,
    READING_SETTINGS,
    LabSettings,
    asked_by,
    refit_words,
    settings_of,
)

# A contrast, an offset, a scale, and no calibration at all.
_MOST_ADVISED = 4
_TO_CHANGE_IT = "To give an array another role, choose the Kind of data under More controls."
_DECIDED_BY_A_VACUUM = {"calibration", "rival_cause", "degenerate"}


def _with_detector(settings: dict[str, Any]) -> dict[str, Any]:
    """Whoever gives a flaw of the detector means it to be used."""
    return {"detector": "custom"} | settings if settings.keys() & FLAWS else settings


class Lab(LabSettings, WorkingDashboard):
    """Upload a file or pick an example, and get ρ with error bars. `result` is the last good one.

    Fits run in the background; from a program, call `wait()` before reading `result`.
    """

    defaults: ClassVar = {"alpha": 1, "phase": 1}
    presets: ClassVar = {
        f"Simulated: {words[0].lower()}{words[1:]}" if name == "counts" else words: {
            "example": name
        }
        | ({"phase": 0} if settings else {})
        | settings
        for name, (words, settings) in EXAMPLES.items()
    }

    def __init__(self, preset: str | None = None, **settings: Any) -> None:
        self.result: Any = None
        self._file = OpenFile()
        self._job: Job | None = None
        self._done: Job | None = None
        self._is_as_saved = False
        self._shown: tuple[OpenFile, dict[str, Any]] | None = None
        self._vacuum: Vacuum | None = None
        self._advised: list[Refit] = []
        self._listing = False
        self._planner: Planner | None = None
        self._chosen = self._made_with = frozenset(settings)
        super().__init__(preset, **_with_detector(settings))

    @property
    def _upload(self) -> tuple[File, ...]:
        return self._file.files

    def set(self, **settings: Any) -> None:
        # A preset, a reset or a link gives every setting, and chooses none of them in particular.
        is_whole = settings.keys() == self._settings.keys()
        self._chosen = self._made_with if is_whole else self._chosen | settings.keys()
        if _with_detector(settings).get("detector") == "custom" != self.detector and self._done:
            settings = flaws_of(self.result.data.detector) | settings
        settings, file = _with_detector(settings), self._file
        self._checked(settings)
        # Unless the change is to how it is read, a file that raised no question is given up.
        if file.is_refused and not (file.asked or settings.keys() & READING_SETTINGS):
            settings = self._return_to_shown() | settings
        file.unsettled = {k: pair for k, pair in file.unsettled.items() if k not in settings}
        super().set(**settings)

    def _extras(self) -> tuple[list[Any], list[Any]]:
        self._labels = styled(ipywidgets.Dropdown(description="State in the file"), "fx-control")
        self._labels.observe(lambda _: None if self._listing else self._refresh(), "value")
        self._errors = button("Compute error bars", self.compute_errors)
        self._mends = [button("", partial(self._follow_advice, k)) for k in range(_MOST_ADVISED)]
        self._vacuum_upload = Upload(self._read_vacuum, self._complain)
        self._vacuum_upload.words = "Choose a measured vacuum, or drop it here"
        self._vacuum_place = ipywidgets.VBox()
        below = [self._errors, *self._mends, self._vacuum_place]
        self._picker, self._questions = Picker(self._changed), ipywidgets.VBox()
        self._suggest = styled(ipywidgets.Dropdown(description="Read it as"), "fx-control")
        self._suggest.observe(lambda change: self._take(change.new), "value")
        for made in [*below, self._suggest]:
            reveal(made, False)
        above = [self._suggest, self._questions, self._picker, self._labels]
        return [Upload(self.read, self._complain), *above], below

    def take_suggestion(self) -> None:
        """Read an ambiguous file in the way that the message suggests."""
        if unclear := self._file.unclear:
            self._take(unclear.guess)

    def _take(self, reading: dict[str, Any] | None) -> None:
        if reading is not None:
            settings = settings_of(reading)
            self._picker.choose(KINDS.get(settings.get("kind", self.kind)), reading)
            self.set(**settings)

    def _offer(self, refits: list[Refit]) -> None:
        """A button for each cause that the warnings name, so that none is favoured."""
        self._advised = refits
        for made, refit in zip_longest(self._mends, refits[:_MOST_ADVISED]):
            made.description = refit_words(*refit) if refit else ""
            reveal(made, bool(refit))

    def _follow_advice(self, index: int) -> None:
        # The second click of a double one must not take the rival that the first one brings up.
        advised, self._advised = self._advised, []
        if index < len(advised):
            (free, dim), file = advised[index], self._file
            # The paper's formulas cannot be calibrated.
            method = "auto" if self.method in FORMULAS else self.method
            file.displaced = {"dim": self.dim} | file.displaced  # which the next file gets back
            super().set(calibration="_".join(free) or "none", dim=dim or self.dim, method=method)

    def _read_vacuum(self, source: Any) -> None:
        """Calibrate by a measured vacuum, read as the state is. Any other file is refused."""
        files = tuple(opened(source))
        job = Job(files, True, self._reading(), None, {}, None)
        try:
            with collected_warnings():  # the data keep them
                data = fx.read(files, **job.read_options)
                fx.reconstruct(data, 1, "lstsq", reference=data, check_model=False, progress=False)
        except ValueError as error:
            self._complain(
                f"{job.name} was not taken as the vacuum. {getattr(error, 'problem', error)}"
            )
            return
        self._vacuum = Vacuum(data, job.name, job.reading())
        self.set(calibration="vacuum")

    def _order_of_controls(self) -> list[str]:
        """The target matters least, so its controls go last."""
        return sorted(self.controls, key=vars(StatePicker).__contains__)

    def _arrange(self) -> None:
        super()._arrange()
        self._facts = ipywidgets.HTML()
        self._side = next(
            part for part in family(self) if self._picker in getattr(part, "children", ())
        )
        self._side_order = self._side.children
        self._next = styled(button("▸ Plan the next measurement", self.plan_next), "fx-next-run")
        self.children = [*self.children, self._facts, self._next]

    def plan_next(self) -> Planner:
        """Open the view that plans the next measurement, starting from this one."""
        if not self._planner:
            self._planner = Planner(self._pilot() if self._done else None)
            self._next.description, self._next.disabled = "The next measurement", True
            self.children = [*self.children, self._planner]
        return self._planner

    def _pilot(self) -> Pilot:
        """An example's detector is not the user's, and so is not one to plan for."""
        assert self._done
        is_users = self._done.uploaded or "detector" in self._done.fit_options
        return Pilot(self.result, self.python(), is_users)

    def follow_link(self, query: str) -> bool:
        is_ours = super().follow_link(query)
        with suppress(ValueError):  # which has just been shown
            if is_for_another(query, type(self).__name__) and not is_for_another(query, "Planner"):
                self.plan_next()  # which reads the address itself
        return is_ours

    def read(self, source: Any, name: str | None = None) -> None:
        """Work on a file, by its path or as bytes, or on a list that holds one measurement.

        What was set for the file before it goes back to the settings that the lab was made with.
        While the new file is refused, the earlier one keeps its detector, calibration and target.
        """
        files = [File("data.csv", source)] if isinstance(source, bytes) else opened(source)
        files[0] = files[0]._replace(name=name or files[0].name or "data.csv")
        if tuple(files) == self._upload:
            self._refresh()
            return
        if self._shown and tuple(files) == self._shown[0].files:
            super().set(**self._return_to_shown())
            return
        restored = {name: self._opening[name] for name in FILE_SETTINGS if self._upload}
        restored |= self._file.displaced
        if self._vacuum:  # which is kept for the very purpose of calibrating later files
            restored["calibration"] = "vacuum"
        # A target, a method and a dim that came with the example do not belong to this file.
        example = {} if self._upload else self._preset(None) | EXAMPLES[self.example][1]
        for setting, neutral in {"state": "none", "method": "auto", "dim": 0}.items():
            if example.get(setting) == getattr(self, setting) and setting not in self._chosen:
                restored[setting] = neutral
        self._open(tuple(files))
        stated, before = self._file.stated_settings(), self.settings | restored
        self._file.displaced = {name: before[name] for name in stated.keys() - FILE_SETTINGS}
        wanted, shown = restored | stated, self._shown[1] if self._shown else self.settings
        for setting in wanted.keys() - READING_SETTINGS:
            self._file.unsettled[setting] = Unsettled(wanted.pop(setting), shown[setting])
        super().set(**wanted)

    def _return_to_shown(self) -> dict[str, Any]:
        """Open the file of the result on screen again, and give the settings that it had."""
        assert self._shown and self._done
        (self._file, settings), options = self._shown, self._done.read_options
        self._picker.offer(inventory(list(self._upload), options.get("sheet")))
        self._picker.choose(KINDS.get(settings["kind"]), options)
        return settings

    def _settle(self, is_refused: bool) -> None:
        """Put the controls as the open file wants them or, while it is refused, as they were."""
        file = self._file
        file.is_refused = is_refused and bool(self._shown and self._shown[0] is not file)
        values = {
            name: choice.if_refused if file.is_refused else choice.if_read
            for name, choice in file.unsettled.items()
        }
        if changes := self._new_in(values):
            self._publish(**changes)
            self._sync_controls()

    def use(self, preset: str) -> None:
        self._open(())
        super().use(preset)

    def reset(self) -> None:
        self._open(())
        super().reset()

    def _open(self, files: tuple[File, ...]) -> None:
        self._file = OpenFile(files)
        self._picker.offer(Inventory([], {}))

    @property
    def figures(self) -> dict[str, Any]:
        """The plots on screen, and the data against the fit."""
        return super().figures | ({"fit": fit_figure(self.result)} if self.result else {})

    def compute_errors(self) -> None:
        self._worker.start(self._add_errors)

    def _refresh(self) -> None:
        self._settle(is_refused=False)
        path = fx.example_file(self.example)
        files = self._upload or (File(path.name, path.read_bytes()),)
        reading, label = self._reading(), self._labels.value
        vacuum = self._vacuum if self.calibration == "vacuum" else None
        job = Job(files, bool(self._upload), reading, label, self._fit_options(), vacuum)
        if self._file.saved and not self._file.saved_job:
            self._file.saved_job = job._replace(label=None)
        first, previous, self._job = self.result is None, self._job, job
        if job == previous == self._done:
            self._show()
        elif first and not self._upload:
            # A page that is still loading can miss updates, so the first fit is made at once.
            try:
                with progress.reporting(False):
                    self._fit(job)
            except ValueError as error:
                self._failed(error)
        else:
            self._plots.stale = True
            self._worker.start(lambda: self._fit(job, then_errors=True))

    def _ready(self) -> None:
        super()._ready()
        if self._done and self._job == self._done:
            self.compute_errors()

    def _reading(self) -> dict[str, Any]:
        return self._read_options() | self._picker.options(KINDS.get(self.kind))

    def _offered(self, job: Job) -> Job:
        """Fill the menus. A choice that was made for another sheet may not hold for this one."""
        if job.uploaded and self._file.parsed[0] != (job.files, job.read_options):
            sheet = job.read_options.get("sheet")
            if self._picker.offer(inventory(list(job.files), sheet)) and self._job is job:
                self._job = job = job._replace(read_options=self._reading())
        return job

    def _read(self, job: Job) -> dict[str, fx.Dataset]:
        file = self._file
        if file.parsed[0] != (key := (job.files, job.read_options)):
            try:
                with collected_warnings():  # the data keep them
                    file.parsed = key, fx.read_all(job.files, **job.read_options)
            except ValueError as error:
                if file is self._file:
                    self._ask(error)
                    self._settle(is_refused=True)
                raise
        if file is self._file:
            self._settle(is_refused=False)
        file.unclear, file.unsettled = None, {}
        file.asked |= self._answered() if job.uploaded else frozenset()
        file.asked |= asked_by(" ".join(next(iter(file.parsed[1].values())).notes))
        self._show_questions()
        return file.parsed[1]

    def _answered(self) -> frozenset[str]:
        """What has been said about the file, perhaps before it came, must not be out of sight."""
        defaults = self._preset(None)
        return frozenset(name for name in READING_SETTINGS if getattr(self, name) != defaults[name])

    def _ask(self, error: ValueError) -> None:
        """Bring forward what the file calls for, and any earlier answer that may be at fault."""
        file = self._file
        file.unclear = None
        file.asked |= self._answered() | asked_by(str(error))
        if isinstance(error, Ambiguous):
            file.unclear = error
            file.asked |= {"kind", *settings_of(error.guess)}
        self._show_questions()

    def _shows(self, name: str) -> bool:
        return super()._shows(name) or name in self._file.asked

    def _show_questions(self) -> None:
        names = sorted(self._file.asked, key=lambda name: (name != "kind", name))
        asked = self._questions.children = [self.controls[name] for name in names]
        self._side.children = [part for part in self._side_order if part not in asked]
        for name in READING_SETTINGS:
            reveal(self.controls[name], self._shows(name))
        unclear = self._file.unclear
        self._picker.show(KINDS.get(self.kind), bool(unclear), self._unfolded)
        readings = unclear.readings if unclear else []
        self._suggest.options = [("—", None), *zip(map(described, readings), readings, strict=True)]
        reveal(self._suggest, bool(readings))

    def _fit(self, job: Job, then_errors: bool = False) -> None:
        progress.report("Reading")
        found = self._read(job := self._offered(job))
        label = job.label if job.label in found else next(iter(found))
        self._listing = True
        self._labels.options, self._labels.value = list(found), label
        self._listing = False
        reveal(self._labels, len(found) > 1)
        job, saved = job._replace(label=label), self._file.saved
        self._show_what_was_read(found[label], job)
        if saved and job._replace(label=None) == self._file.saved_job:
            result = saved
        else:
            reference = job.vacuum.data if job.vacuum else None
            options: dict[str, Any] = job.fit_options | {"reference": reference}
            result = fx.reconstruct(found[label], **options, warn=False)
        progress.report("Drawing", 1)
        self.result, self._done, self._is_as_saved = result, job, result is saved
        self._shown = self._file, self.settings
        if self._job and self._job._replace(label=label) == job:
            self._job = job
        self._show()
        if then_errors:
            self._add_errors()

    def _show_what_was_read(self, data: fx.Dataset, job: Job) -> None:
        """Before the fit, which may take long or fail: a wrong reading shows at a glance."""
        if job.uploaded and data is not (self.result and self.result.data):
            notes = tuple(map(for_the_page, [*data.notes[:3], _TO_CHANGE_IT]))
            self._say(escape(f"{job.name} was read as {headline(data)}."), "plain", notes)
            self._plots.show({"data": raw_figure(data)})

    def _add_errors(self) -> None:
        if self.result.samples is None:
            add_errors(self.result)
            self._show()

    def _target(self) -> fx.State | None:
        with collected_warnings() as self._target_notes:
            return None if self.state == "none" else self.chosen_state()

    def _show(self) -> None:
        assert self._done
        self._failure = None
        result, target, data = self.result, self._target(), self.result.data
        room = max(2 - len(data.warnings), 0)
        notes = [note for note in data.notes if note not in data.warnings][:room]
        if self._done.uploaded:
            notes.append(f"Conventions: {KINDS[data.kind].advice.conventions}")
        others = (*self._vacuum_notes(), *self._target_notes, " ".join(notes))
        self._say(
            result_sentence(result, self._done.name, target, html=True),
            "caution" if result.warnings else "good",
            (*warnings_of(result), *map(for_the_page, filter(None, others))),
        )
        with progress.reporting(False):  # a stop must not part the plots from their sentence
            self._plots.show(result_figures(result, target))
        read = [(name, for_the_page(text)) for name, text in data_facts(data)]
        self._facts.value = (
            f'<div class="fx-row fx-tables"><div><b>Understood from the file</b>'
            f"{markup.facts(read)}</div>"
            f"<div><b>The fit</b>{markup.facts(fit_facts(result))}</div></div>"
        )
        reveal(self._errors, result.samples is None and "no_errors" not in result.diagnostics)
        self._offer(findings.refits if (findings := findings_of(result)) else [])
        self._show_vacuum_upload()
        self._sync_toolbar()
        if self._planner:
            self._planner.follow(self._pilot())

    def _vacuum_notes(self) -> tuple[str, ...]:
        if self.calibration != "vacuum":
            return ()
        if self._is_as_saved:
            return ("It was calibrated by a vacuum, which a new fit would need again.",)
        if self._vacuum:
            return (f"The calibration is that of the vacuum in {self._vacuum.name}.",)
        return ("Not calibrated yet. Upload the measured vacuum, below the controls.",)

    def _show_vacuum_upload(self) -> None:
        is_advised = self.result and self.result.diagnostics.keys() & _DECIDED_BY_A_VACUUM
        reveal(self._vacuum_place, is_wanted := bool(is_advised or self.calibration == "vacuum"))
        if is_wanted:  # It is drawn only once, since on the site that sends any kept file again.
            self._vacuum_place.children = [self._vacuum_upload]

    def _sync_controls(self) -> None:
        super()._sync_controls()
        self._show_questions()
        if self.calibration != "vacuum":
            self._vacuum = None
        self._show_vacuum_upload()
        for made in self._preset_buttons.values() if self._upload else ():
            made.button_style = ""

    def _say_trouble(self, problem: str, tone: str, notes: tuple[str, ...] = ()) -> None:
        """The earlier result stays on screen, and so must its name and its warnings."""
        if self._done:
            earlier = result_sentence(self.result, self._done.name, self._target(), html=False)
            notes += (f"Still shown is the last good result. {earlier}",)
            notes += tuple(f"Its warning: {text}" for text in warnings_of(self.result))
            if self._plots.figures.keys() == {"data"}:  # of a file whose fit did not end
                with progress.reporting(False):
                    self._plots.show(result_figures(self.result, self._target()))
        self._say(escape(problem), tone, notes)
        if self._job != self._done:
            self._offer([])
        self._plots.stale = False

    def _complain(self, problem: str) -> None:
        self._say_trouble(for_the_page(problem), "bad")

    def _failed(self, error: Exception) -> None:
        self._failure = error
        name = self._job.name if self._job else "The file"
        if isinstance(error, Ambiguous):
            notes = (for_the_page(error.problem), error.advice(described).strip())
            self._say_trouble(f"{name}: say what it holds, in the menus below.", "caution", notes)
            return
        expected = isinstance(error, ValueError)
        self._complain(
            f"{name}: {error}" if expected else f"{name}: {type(error).__name__}: {error}"
        )

    def _stopped(self) -> None:
        if self._job == self._done:
            self._show()
        else:
            self._complain("Stopped. Change a setting to start again.")

    def python(self) -> str:
        """A program that reproduces the result on screen."""
        if not (job := self._done):
            return ""
        lines = ["import fockexplore as fx", ""]
        if self._is_as_saved:
            lines.append(f"result = fx.load({job.files[0].name!r})")
        else:
            lines.append(f"data = {job.reading()}")
            fitting = listed(job.fit_options | {"method": self.result.method})
            if job.vacuum:
                lines.append(f"vacuum = {job.vacuum.reading}")
                fitting += ", reference=vacuum"
            lines += [f"result = fx.reconstruct(data{fitting})", "errors = result.stderr"]
        lines.append("print(result.summary())")
        if self.state != "none":
            lines += ["", *self.state_code("target"), 'print("fidelity", result.fidelity(target))']
        lines += ["", drawing(f"result.figures({'' if self.state == 'none' else 'target'})")]
        if any("np." in line for line in lines):
            lines.insert(0, "import numpy as np")
        return "\n".join([*lines, ""])

    def _downloads(self) -> Mapping[str, Callable[[], tuple[str, str]]]:
        return {
            "Download result": lambda: ("result.json", result_text(self.result, self._target())),
            "Download ρ as CSV": lambda: ("rho.csv", matrix_csv(self.result)),
            "Download report": lambda: ("report.html", self._report()),
            "Download data": lambda: ("data.csv", dataset_csv(self.result.data)),
            "Download Python": lambda: ("reconstruct.py", self.python()),
        }

    def _report(self) -> str:
        job = self._done
        assert job
        vacuum = f", calibrated by the vacuum in {job.vacuum.name}" if job.vacuum else ""
        return report(self.result, job.name + vacuum, self._target())
