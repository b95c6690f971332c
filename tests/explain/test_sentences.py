"""Every sentence about an answer is read back, and each of its figures is compared with brute force."""

import itertools
import re
from collections import Counter
from fractions import Fraction
from random import Random

import pytest

import certcore
from certcore.api import run_solve, run_verify
from certcore.checker.verdicts import claim
from certcore.explain.changes import changes_of
from certcore.explain.sentences import objective_lines, partly_confirmed, slack_lines, verdict
from certcore.fuzzing.brute_force import BruteForce, Relaxed, kept
from certcore.generators.arc_games import small_arc_game
from certcore.generators.small_games import random_matching, small_game
from certcore.model.certificate import OBJECTIVES
from certcore.model.stability import CORES
from tests.encodings_.cases import SMALL_CORE
from tests.solvers.test_time_limits import Countdown

N = r"(-?[\d.,]*\d)"
PLAN = "(?:matching|plan)"
FIGURE = "(?:best weight|most kept)"
AMONG = rf"[Aa]mong \w+ with {N} \w+, "
GROUP = rf"group(?: of at most {N} players?)?"
AGAINST = rf"{N} with no core constraint, against {N}"
RELAXED = r"(?: \((?:slack (\d+))?(?:, )?(?:coalitions of at most (\d+) \w+)?\))?"


class Reader:
    """Judges sentences by their words alone: the core, slack and limit are those that a sentence names."""

    def __init__(self, result, brute, objective, given):
        self.result, self.brute, self.game, self.objective, self.given = (
            result,
            brute,
            brute.game,
            objective,
            given,
        )
        self.plan = self.game.number_matching(result.matching or [])
        self.asked = Relaxed(result.core, 0, result.max_coalition)

    def value(self, plan):
        if self.objective == "near":
            return kept(self.game, plan, self.given)
        return self.game.weight_of(plan)

    def best(self, core, size=None):
        plans = self.brute.matchings if core is None else self.brute.core(core)
        values = [self.value(plan) for plan in plans if size in (None, self.game.transplants(plan))]
        return min(values) if self.objective == "min-weight" else max(values)

    def most(self, core):
        return self.brute.best(core, "transplants")[0]

    def least_slack(self, which):
        if which == "any":
            return self.brute.least_slack(self.asked.core, self.asked.max_coalition)
        return self.brute.most_gain(self.plan, self.asked)

    def clauses(self, core):
        """Each pattern, with what must hold of its figures. `core` is what CORE stands for."""
        brute, plan, size = self.brute, self.plan, self.game.transplants(self.plan)
        sign = -1 if self.objective == "min-weight" else 1
        return {
            rf"(?:Found a {PLAN}|[Tt]he {PLAN} is) in CORE": lambda: brute.in_core(plan, core),
            r"blocked, so it is not in CORE": lambda: not brute.in_core(plan, core),
            r"CORE is empty": lambda: not brute.core(core),
            rf"in CORE with {N} transplant": lambda n: n == size,
            rf"and weight {N}": lambda n: n == self.value(plan),
            rf"{N} of them kept": lambda n: n == self.value(plan),
            rf"the most that any {PLAN} has": lambda: size == self.most(None),
            r"transplants?, the most in (?:CORE|that relaxed core)": lambda: size == self.most(core),
            r"\d, the (most|least) in (?:CORE|that relaxed core)": lambda side: (
                (side == "least") == (sign < 0) and self.value(plan) == self.best(core)
            ),
            r"the most among the largest in|or has as many and keeps more": lambda: (
                (size, self.value(plan)) == (self.most(core), self.best(core, size))
            ),
            rf"no matching has more than its {N}": lambda n: n == size == self.most(None),
            rf"none in CORE has more than its {N}": lambda n: n == size == self.most(core),
            rf"with as many (?:weighs|keeps) more than its {N}": lambda n: (
                n == self.value(plan) == self.best(core, size)
            ),
            rf"none in CORE weighs (more|less) than its {N}": lambda side, n: (
                (side == "less") == (sign < 0) and n == self.best(core)
            ),
            rf"no plan in CORE has more than {N} transplants": lambda n: self.most(core) <= n,
            rf"bound: (?:{AMONG})?the {FIGURE} in CORE is at (most|least) {N}": (
                lambda among, side, n: (
                    (side == "least") == (sign < 0) and sign * self.best(core, among) <= sign * n
                )
            ),
            rf"Gap: at most {N}(?:, or {N}% of the value found)?\.": self.is_gap,
            rf"stability: (at most )?{N} transplants?\. The most transplants are {AGAINST}": (
                lambda loosely, gap, free, ours: (
                    (free, ours, gap) == (self.most(None), size, free - size)
                    and (loosely or ours == self.most(core))
                )
            ),
            rf"stability: (at most )?{N}(?: kept \w+)?\. (?:{AMONG}t|T)he {FIGURE} is {AGAINST}": (
                lambda loosely, gap, among, free, ours: (
                    (free, ours, gap) == (self.best(None, among), self.value(plan), abs(free - ours))
                    and (loosely or ours == self.best(core, among))
                )
            ),
            rf"No {GROUP} could gain more than {N} transplants? in total by leaving"
            r"(?:, unless one of its members (lost|gained nothing))?\.": (
                lambda limit, n, unless: brute.in_core(
                    plan, Relaxed({None: "tu", "lost": "strong"}.get(unless, "weak"), n, limit)
                )
            ),
            rf"[Nn]o {GROUP} can leave so that (.*)\.": lambda limit, how: brute.in_core(
                plan, meaning(how, limit)
            ),
            rf"some {GROUP} can leave so that (.*)\.": lambda limit, how: not brute.core(meaning(how, limit)),
            rf"(?:they gain|, by|gains) {N} transplants? (?:in total|by leaving)": lambda n: (
                n == sum(self.gains())
            ),
            r"together, every member gains": lambda: min(self.gains()) > 0,
            r"together, nobody loses": lambda: min(self.gains()) == 0,
            r"in total, though .* loses?\.": lambda: min(self.gains()) < 0,
            r"needs no slack": lambda: brute.in_core(plan, self.asked),
            rf"The least slack that any {PLAN} needs is {N}": lambda n: n == self.least_slack("any"),
            r"no matching needs less slack": lambda: self.result.slack == self.least_slack("any"),
            rf"[Tt]he least slack that (?:this {PLAN}|it) needs is {N}": lambda n: (
                n == self.least_slack("this")
            ),
            rf"that (any|this) {PLAN} needs was known. It is (?:from )?{N} (?:or more|to {N})": (
                lambda which, low, high: (
                    low <= self.least_slack(which) and (high is None or self.least_slack(which) <= high)
                )
            ),
            rf"when (?:cycles of up to {N} pairs|(?:only )?two-way exchanges) "
            rf"and (?:no chains|chains of up to {N} pairs?) are allowed": lambda cycle, chain: (
                (cycle or 2, chain or 0) == (self.game.max_cycle, self.game.max_chain)
            ),
            r"Larger groups were not considered": lambda: self.asked.max_coalition < len(self.game.names),
            r"confirmed that the group blocks": lambda: not brute.in_core(plan, self.asked),
        }

    def is_gap(self, gap, share):
        """The bound itself is judged in the sentence before."""
        value, bound = self.result.objective.value, self.result.objective.bound
        rounding = share - Fraction(100 * gap, abs(value)) if value else 0
        return (
            gap == abs(bound - value) and 0 <= rounding < Fraction(1, 100) and (share is None) == (not value)
        )

    def gains(self):
        blocking = self.result.blocking
        offered = self.game.by_name(self.game.utilities(self.game.number_matching(blocking.matching)))
        return [offered[name] - self.result.utilities[name] for name in blocking.coalition]

    def confirm(self, sentence):
        """Returns the patterns that it holds. No figure may be left unread."""
        core, sentence = named_core(sentence, self.result.core)
        found, unread = [], sentence
        for pattern, holds in self.clauses(core).items():
            if match := re.search(pattern, sentence):
                assert holds(*map(number, match.groups())), (sentence, pattern)
                found.append(pattern)
                unread = unread[: match.start()] + "_" * len(match[0]) + unread[match.end() :]
        assert found and not re.search(r"\b\d", unread), unread
        return found


def number(text):
    return Fraction(text.replace(",", "")) if text and re.fullmatch(N, text) else text


def meaning(how, limit):
    slack = re.search(r"more than (\d+)", how)
    core = "weak" if "every member gains" in how else "strong" if "nobody loses" in how else "tu"
    return Relaxed(core, int(slack[1]) if slack else 0, limit)


def named_core(sentence, default):
    """'The core', with no more words, is the plain one."""
    name = r"[Tt]he (?:relaxed )?(?:(weak|strong|TU) )?core" + RELAXED
    cores = {
        Relaxed(core.lower() or default, int(slack or 0), int(limit) if limit else None)
        for core, slack, limit in re.findall(name, sentence)
    }
    assert len(cores) <= 1, sentence
    return min(cores, default=Relaxed(default)), re.sub(name, "CORE", sentence)


def sentences_of(result):
    lines = [verdict(result), *slack_lines(result), *objective_lines(result)]
    return [*lines, claim(result) if result.certified else partly_confirmed(result)]


def answers(game, rng):
    """Each objective and core, with settings drawn at random, finished and cut short."""
    for core, objective in itertools.product(CORES, (*OBJECTIVES, "near", None)):
        settings = rng.choice([None, None, 1, 2, "least", "least"]), rng.choice([None, None, 1, 2])
        given = random_matching(game, rng)
        named = game.name_matching(given)
        for ticks in (10**9, rng.randrange(12), rng.randrange(50)):
            if objective is None:
                result = run_verify(game, named, core, "auto", Countdown(ticks), *settings)
            else:
                goal, near = ("transplants", named) if objective == "near" else (objective, None)
                result = run_solve(game, core, goal, "auto", Countdown(ticks), *settings, near)
            if result.answer != "unknown":
                yield result, objective, given


def test_every_figure_in_every_sentence_is_true():
    seen = Counter()
    runs = (run_solve(SMALL_CORE, "weak", "transplants", "auto", Countdown(n)) for n in itertools.count())
    bounded = next(run for run in runs if run.certified or (run.objective and run.objective.bound))
    seen.update(
        Reader(bounded, BruteForce(SMALL_CORE), "transplants", []).confirm(objective_lines(bounded)[0])
    )
    games = [
        SMALL_CORE,
        *(small_game(Random(n)) for n in range(70)),
        *(small_arc_game(Random(n)) for n in range(25)),
    ]
    for seed, game in enumerate(games):
        brute = BruteForce(game)
        for result, objective, given in answers(game, Random(seed)):
            reader = Reader(result, brute, objective, given)
            for sentence in sentences_of(result):
                seen.update(reader.confirm(re.sub(r"^with cycles of .*?, ", "", sentence)))
    assert seen.keys() == reader.clauses(None).keys()


def test_a_false_figure_would_be_noticed():
    game = certcore.Game({name: [name] for name in "abcd"}, [("a", "b", 1), ("b", "c", 100), ("c", "d", 1)])
    result = certcore.solve(game, objective="transplants-then-weight")
    reader, [line] = Reader(result, BruteForce(game), "transplants-then-weight", []), objective_lines(result)
    assert "Among matchings with 4 transplants, the best weight is 2 with no core constraint" in line
    assert reader.confirm(line)
    with pytest.raises(AssertionError):
        reader.confirm(line.replace("Among matchings with 4 transplants, t", "T"))


@pytest.mark.parametrize("make", [small_game, small_arc_game])
def test_the_changes_are_those_between_the_two_plans(make):
    changed = 0
    for seed in range(40):
        rng = Random(seed)
        game = make(rng)
        given = random_matching(game, rng)
        result = certcore.solve(game, "strong", slack="least", near=game.name_matching(given))
        changes, found = changes_of(result), game.number_matching(result.matching)
        for plan, others in ((given, changes.dropped), (found, changes.added)):
            arcs = [(game.index[a], game.index[b]) for a, b in changes.kept + others]
            assert sorted(arcs) == sorted(arc for exchange in plan for arc in game.arcs_of(exchange))
        assert len(changes.kept) == result.objective.value
        before = game.by_name(game.utilities(given))
        assert {name: x + changes.gains.get(name, 0) for name, x in before.items()} == result.utilities
        changed += bool(changes.dropped and changes.added)
    assert changed > 3
