"""Trying each mutant on the tests that could kill it, the likeliest first."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from tests.mutation.mutants import Mutant
from tests.mutation.trials import Broken, Outcome, Trials


class Campaign:
    def __init__(self, trials: Trials, jobs: int) -> None:
        self._trials, self._jobs = trials, jobs
        self._survey = trials.survey()
        self._kills: dict[object, Counter[str]] = defaultdict(Counter)  # by statement, and by definition
        self._pass_alone = set[tuple[str, bool]]()

    def run(self, mutants: Sequence[Mutant], earlier: Mapping[str, Outcome]) -> dict[str, Outcome]:
        """The outcomes by name. A test that killed a mutant in an earlier run goes first."""
        outcomes: dict[str, Outcome] = {}
        running: dict[int, Mutant] = {}
        waiting = list(reversed(mutants))
        while waiting or running:
            if waiting and len(running) < self._jobs:
                mutant = waiting.pop()
                tests = self._tests_for(mutant, earlier.get(mutant.name, Outcome("survived")).test)
                running[self._trials.start(mutant, tests, mutant.on_import)] = mutant
                continue
            process, outcome = self._trials.wait()
            mutant = running.pop(process)
            outcomes[mutant.name] = outcome
            for place in (mutant.line, mutant.definition):
                self._kills[mutant.source.name, place][outcome.test] += 1
        for mutant in mutants:
            if outcomes[mutant.name].result != "survived":
                self._confirm(outcomes[mutant.name].test, mutant.on_import)
        return outcomes

    def _tests_for(self, mutant: Mutant, last_killer: str) -> list[str]:
        file, seconds = mutant.source.name, self._survey.seconds
        here, near = self._kills[file, mutant.line], self._kills[file, mutant.definition]
        tests = seconds if mutant.on_import else self._survey.covering.get((file, mutant.line), [])
        return sorted(
            tests,
            key=lambda test: (test != last_killer, seconds[test] / (1 + 100 * here[test] + 20 * near[test])),
        )

    def _confirm(self, killer: str, import_again: bool) -> None:
        """A test that passes only after another would seem to kill every mutant."""
        if (killer, import_again) in self._pass_alone:
            return
        # With no killer, a module of tests failed on import.
        self._trials.start(None, [killer] if killer else [*self._survey.seconds], import_again)
        if self._trials.wait()[1].result != "survived":
            raise Broken(f"{killer or 'a test'} fails without any mutant when it runs alone")
        self._pass_alone.add((killer, import_again))
