"""What `verify` and `solve` do with a result: the cross-check, the files, the screen and the exit status."""

from dataclasses import dataclass, replace
from pathlib import Path

from certcore.api import clock_for, cross_checked
from certcore.cli.answer_layout import print_answer
from certcore.cli.options import warn_of_unused_time
from certcore.cli.outputs import not_written, refuse_bad_outputs
from certcore.cli.screen import note, print_json, say, show_command, watching
from certcore.cli.timed_reading import unread_verdict
from certcore.engines import ENGINES
from certcore.explain.alone_figures import OUT_OF_TIME, SECONDS_FOR_A_PAGE, Alone, alone_of
from certcore.explain.changes import changes_of
from certcore.explain.next_steps import Invocation, NextStep, next_steps
from certcore.explain.plan_writing import write_matching_table
from certcore.explain.result import Result
from certcore.explain.standing import PROVES_MORE, opinions_of, proof_rank, proves_more
from certcore.model.certificate import Certificate
from certcore.model.opinions import Opinions
from certcore.support.clock import Clock
from certcore.support.errors import InputError, InternalError, require_choice
from certcore.support.file_writing import Attempt, free_beside, trying_each
from certcore.support.table_writing import table_suffix

_GRACE = 1.0  # seconds past the time limit, for the table of players


@dataclass
class Delivery:
    certificate: Path | None
    report: Path | None
    table: Path | None
    as_json: bool
    cross_check: bool
    cross_check_time: float

    def prepare(self, *sources: Path | None) -> None:
        """Refuse bad options before a long run rather than after it."""
        clock_for(self.cross_check_time, "cross-check time")
        refuse_bad_outputs(self._outputs(), sources)
        if self.table:
            table_suffix(self.table)

    def deliver(self, result: Result, clock: Clock, run: Invocation) -> int:
        """Return the exit status."""
        result, alone = self._with_alone(result, clock)  # first, as the cross-check may outlast the clock
        if self.cross_check and not clock.interrupted:
            try:
                result = self._cross_check(result, self.cross_check_time)
            except KeyboardInterrupt:  # the answer is in hand
                clock.interrupt()
        warn_of_unused_time(self.cross_check, self.cross_check_time)
        moved = self._clear_of_proof(result)
        with trying_each() as attempt:  # a file that cannot be written must not cost the rest
            written = self._write_files(result, alone, attempt, moved)
            self._print(result, alone)
            for line in written:
                note(line)
        saved = self.certificate or self.table
        self._suggest(next_steps(result, replace(run, saved=str(moved.get(saved, saved)) if saved else None)))
        if clock.interrupted:
            note(f"Stopped by Ctrl-C, as if time had run out{', with no cross-check' * self.cross_check}.")
            return 130
        # After a yes or a no, a script would take the old files for this run's.
        return 2 if moved and not result.cut_short else result.exit_status

    def _clear_of_proof(self, result: Result) -> dict[Path, Path]:
        """New names if the old certificate must stay. All files get one, so that each set agrees."""
        if self.certificate and proves_more(self.certificate, proof_rank(result)):
            return free_beside(self._outputs())
        return {}

    def _outputs(self) -> list[Path]:
        return list(filter(None, [self.certificate, self.report, self.table]))

    def give_up(self, path: str, asked: Certificate, run: Invocation) -> int:
        """Time ran out in the file at `path`, so `asked` has no real game. Return the exit status."""
        require_choice("engine", run.engine, ENGINES)  # more time would not mend this
        if self.as_json:
            print_json(asked.summary() | {"unread": path})
        self._tell(unread_verdict(path))
        for output in self._outputs():
            note(f"Without the whole input there is nothing to save, so {not_written(output)}")
        self._suggest(next_steps(replace(asked, near=[] if run.plan else None), run)[-1:])
        return 3

    def _print(self, result: Result, alone: Alone) -> None:
        if not self.as_json:
            print_answer(result, alone)
            return
        _print_summary(result, opinions_of(result))
        if result.answer != "unknown" and result.proof is None:
            note(f"The answer is not certified: the {result.engine} engine gives no proof.")
        if alone.lacking:
            note(alone.lacking)

    def _tell(self, line: str) -> None:
        (note if self.as_json else say)(line)

    def _suggest(self, steps: list[NextStep]) -> None:
        if steps and not self.as_json:
            say()
        for step in steps:
            self._tell(f"{step.purpose}:")
            show_command("  ", step.command, aside=self.as_json)

    def _with_alone(self, result: Result, clock: Clock) -> tuple[Result, Alone]:
        """What each player could do alone, if anything shows or saves it, and the result with that proof."""
        shown = self.report or not (self.as_json or result.answer == "unknown")
        if not shown and not (self.certificate and result.proof is not None):
            return result, Alone()
        if (seconds := clock.remaining()) is not None:
            seconds = max(seconds + _GRACE, SECONDS_FOR_A_PAGE if self.report else 0)
        try:
            with watching(own := Clock(seconds), "Proving what each player could do alone"):
                alone = alone_of(result, own)
            if result.proof is None or alone.part is None:
                return result, alone
            fuller = replace(result, proof=result.proof | {"alone": alone.part})
            if acceptance := result.receipts.acceptance_of(result):  # and the new part has just been checked
                fuller.receipts.file_acceptance(fuller, acceptance)
            return fuller, alone
        except KeyboardInterrupt:  # the answer is in hand
            clock.interrupt()
            return result, Alone(lacking=OUT_OF_TIME)

    def _cross_check(self, result: Result, seconds: float) -> Result:
        from certcore.second_opinion.cross_check import Disagreement, save_case

        try:
            with watching(Clock(), "Cross-checking"):
                return cross_checked(result, seconds)
        except Disagreement as error:
            if self.as_json:
                _print_summary(result, error.opinions)
            try:
                folder = save_case(result, self.certificate.parent if self.certificate else Path())
            except InputError as refusal:  # which must not hide the disagreement
                raise InternalError(f"{error} The case is not saved. {refusal}") from None
            raise InternalError(f"{error} The case is saved in {folder}.") from None

    def _write_files(
        self, result: Result, alone: Alone, attempt: Attempt, moved: dict[Path, Path]
    ) -> list[str]:
        certificate, table, report = (
            path and moved.get(path, path) for path in (self.certificate, self.table, self.report)
        )
        written = [f"{self.certificate} {PROVES_MORE} This run's files have new names."] if moved else []
        saved = certificate if certificate and attempt(result.save, certificate) else None
        if saved:
            written.append(f"Wrote the certificate to {saved}.")
        if self.table and result.matching is None:
            written.append(f"There is no {result.game.plan_word}, so {not_written(self.table)}")
        elif table and attempt(write_matching_table, table, result.game, result.matching):
            written.append(f"Wrote the {result.game.plan_word} to {table}.")
        if report:
            from certcore.explain.report.certificate_page import write_page

            if attempt(write_page, result, report, saved, alone=alone):
                written.append(f"Wrote the report to {report}.")
        return written


def _print_summary(result: Result, opinions: Opinions | None) -> None:
    changes = changes_of(result)
    beside = {
        "changes": changes and changes.to_document(),
        "cross_check": opinions,
        "cross_check_claims": opinions and opinions.by_claim(),
    }
    print_json(result.summary() | {key: value for key, value in beside.items() if value is not None})
