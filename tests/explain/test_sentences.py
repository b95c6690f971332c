"""Every sentence about an answer is read back, and each of its figures is compared with brute force."""

import itertools
import re
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from functools import partial
from random import Random

import pytest

import certcore
from certcore.api import run_solve, run_verify
from certcore.checker.verdicts import claim
from certcore.explain.changes import changes_of
from certcore.explain.level_table import level_table
from certcore.explain.sentences import objective_lines, partly_confirmed, slack_lines, verdict
from certcore.fuzzing.brute_force import BruteForce, Ranking, Relaxed, donors_in
from certcore.generators.arc_games import small_arc_game
from certcore.generators.random_people import (
    random_ranking,
    with_compatible_pairs,
    with_people,
    with_random_donors,
)
from certcore.generators.small_games import random_matching, small_game
from certcore.model.stability import CORES
from tests.conftest import ROOT
from tests.encodings_.cases import SMALL_CORE
from tests.solvers.test_time_limits import Countdown

DONORS = ROOT / "examples" / "donors.json"
N = r"(-?[\d.,]*\d)"
PLAN = "(?:matching|plan)"
# Written out here, so that a criterion that is given another's words would be noticed.
WORDS = {
    "transplants": "transplants?\\b(?! within)",
    "max-weight": "weight",
    "min-weight": "weight",
    "exchanges": "exchanges?",
    "back-arcs": "back-arcs?",
    "effective-two-way": "effective two-way exchanges?",
    "fewest-three-way": "three-way exchanges?",
    "uk-score": "UK score",
    "domestic": "domestic transplants?",
    "same-blood-group": "transplants? within a blood group",
    "recipient:cPRA": "total cPRA",
    "near": "kept transplants?",
}
W = f"(?:{'|'.join(WORDS.values())})"
AMOUNT = rf"(?:-?[\d,]*\d {W}|{W} -?[\d.]*\d)"
AMOUNTS = rf"({AMOUNT}(?:(?:, | and ){AMOUNT})*)"
BEATING = rf"((?:more|fewer) than {AMOUNT}|(?:more|less) {W} than -?[\d.]*\d)"
BEST = rf"the (?:most|fewest|highest|lowest) {W}"
OBJECTIVES = ("transplants", "min-weight", "max-weight", "transplants-then-weight")
GROUP = rf"group(?: of at most {N} players?)?"
AGAINST = rf"{N} with no core constraint, against {N}"
RELAXED = r"(?: \((?:slack (\d+))?(?:, )?(?:coalitions of at most (\d+) \w+)?\))?"


class Reader:
    """Judges sentences by their words alone: the core, slack and limit are those that a sentence names."""

    def __init__(self, result, brute, objective, near=None):
        self.result, self.brute, self.game = result, brute, brute.game
        self.plan = self.game.number_matching(result.matching or [])
        self.asked = Relaxed(result.core, 0, result.max_coalition)
        self.objective, self.near = objective or "transplants", near
        self.ranking = Ranking(self.game, self.objective, near)
        self.merit = self.ranking.merit(self.plan, donors_in(self.game, result.matching or []))
        self.values, self.levels = self.ranking.values(self.merit), len(self.merit)

    def best(self, core):
        return self.brute.best(core, self.objective, self.near)

    def says(self, level, phrase, value=None):
        """Whether the phrase is about that level's criterion, in its direction and with that value."""
        words, sense = WORDS[self.ranking.names[level]], self.ranking.senses[level]
        side, figure = (
            re.match(r"(?:the )?(most|more|highest|lowest|least|less|fewe(?:r|st))?", phrase)[1],
            re.search(N, phrase),
        )
        rest = re.sub(
            rf"\b(the|highest|lowest|most|more|least|less|fewer|fewest|than|best|in)\b|{N}", "", phrase
        ).strip()
        return (
            re.fullmatch(words, rest)
            and (side is None or (side in ("most", "more", "highest")) == (sense > 0))
            and (value is None or number(figure[1]) == value)
        )

    def ties(self, amounts):
        """How many levels the amounts give, which must be the plan's own first ones."""
        parts = re.findall(AMOUNT, amounts or "")
        assert all(self.says(n, part, self.values[n]) for n, part in enumerate(parts))
        return len(parts)

    def is_ranking(self, phrases):
        parts = phrases.split(", then ")
        return len(parts) == self.levels and all(self.says(n, part) for n, part in enumerate(parts))

    def is_bound(self, core, amounts, beating):
        n, self.bound = self.ties(amounts), number(re.search(N, beating)[1])
        self.open_value = self.values[n]
        return self.says(n, beating) and self.best(core)[: n + 1] <= (
            *self.merit[:n],
            self.ranking.senses[n] * self.bound,
        )

    def is_price(self, core, loosely, price, level, amounts, best, free, ours):
        n, top = self.ties(amounts), self.best(None)
        return (
            (level or 1) == n + 1
            and (level is None) == (self.levels == 1)
            and top[:n] == self.merit[:n]
            and (top[n] > self.merit[n] or self.levels == 1)
            and self.says(n, price, top[n] - self.merit[n])
            and self.says(n, f"the {best}")
            and (free, ours) == (self.ranking.values(top)[n], self.values[n])
            and (loosely or self.best(core)[: n + 1] == self.merit[: n + 1])
        )

    def falls_short(self, level, amount, free):
        n, top = int(level) - 1, self.best(None)
        first = top[:n] == self.merit[:n] and top[n] > self.merit[n]
        return first and self.says(n, amount, self.values[n]) and free == self.ranking.values(top)[n]

    def are_proved(self, core, phrases, level, words):
        parts = re.findall(W, phrases or "")
        n = len(parts)
        named = all(self.says(k, part) for k, part in enumerate([*parts, words]))
        stable = self.brute.in_core(self.plan, core) if n else True  # else the sentence names no core
        return named and level == n + 1 and stable and (not n or self.best(core)[:n] == self.merit[:n])

    def confirm_table(self):
        table, ranking = level_table(self.result), self.ranking
        assert (table is None) == (len(self.result.criteria) <= (self.result.answer == "found"))
        if table is None:
            return
        truth = {"This plan": self.merit, "Best of all": self.best(None), "Given plan": self.merit}
        if self.near is not None:
            truth["Given plan"] = ranking.merit(
                self.game.number_matching(self.near), donors_in(self.game, self.near)
            )
            assert "Given plan" in table.figures
        assert all(self.says(n, phrase) for n, phrase in enumerate(table.criteria))
        for heading, figures in table.figures.items():
            assert tuple(map(Fraction, figures)) == ranking.values(truth[heading])
        ahead = "Best of all" in table.figures and any(x > y for x, y in zip(self.merit, self.best(None)))
        assert ("may do better at a later one" in table.note) == ahead

    def most(self, core):
        return self.brute.best(core, "transplants")[0]

    def least_slack(self, which):
        if which == "any":
            return self.brute.least_slack(self.asked.core, self.asked.max_coalition)
        return self.brute.most_gain(self.plan, self.asked)

    def clauses(self, core):
        """Each pattern, with what must hold of its figures. `core` is what CORE stands for."""
        brute, plan, size = self.brute, self.plan, self.game.transplants(self.plan)
        return {
            rf"(?:Found a {PLAN}|[Tt]he {PLAN} is) in CORE": lambda: brute.in_core(plan, core),
            r"blocked, so it is not in CORE": lambda: not brute.in_core(plan, core),
            r"CORE is empty": lambda: not brute.core(core),
            rf"in CORE with {N} transplant": lambda n: n == size,
            rf"(?:transplants? and|It has) ({AMOUNT}),(?= the \w+ in| when| but)": lambda amount: (
                self.levels == 1 and self.says(0, amount, self.values[0])
            ),
            rf"the most that any {PLAN} has": lambda: size == self.most(None),
            r"transplants?, the most in (?:CORE|that relaxed core)": lambda: size == self.most(core),
            r"\d, the (most|least) in (?:CORE|that relaxed core)": lambda side: (
                (side == "least") == (self.ranking.senses[0] < 0) and self.merit == self.best(core)
            ),
            rf"It has ({BEST}) in (?:CORE|that relaxed core): {N}": lambda best, n: (
                self.says(0, best) and (n,) == self.values and self.merit == self.best(core)
            ),
            r"It is the best in (?:CORE|that relaxed core) by": lambda: self.merit == self.best(core),
            r"by this ranking: (.*)\.": self.is_ranking,
            rf"none in CORE has {BEATING}": lambda beating: (
                self.says(0, beating, self.values[0]) and self.merit[0] == self.best(core)[0]
            ),
            r", or ties so far and has (.*?)(?:;|$)": lambda rest: (
                self.merit == self.best(core)
                and all(
                    self.says(n, part, self.values[n])
                    for n, part in enumerate(rest.split(", or ties so far and has "), 1)
                )
            ),
            rf"proved stable(?:, and the best in CORE by (.*))?\. Level {N}, ({W}), is the first": partial(
                self.are_proved, core
            ),
            r"before a bound on it was proved": lambda: all(
                level.bound is None for level in self.result.ranking
            ),
            rf"no plan in CORE(?: with {AMOUNTS})? has {BEATING}": partial(self.is_bound, core),
            rf"Gap: at most {N}(?:, or {N}% of the value found)?\.": self.is_gap,
            rf"stability: (at most )?([\d.,]*\d (?:in )?{W}(?: more)?)(?:, at level {N} of this ranking)?\. "
            rf"(?:Among \w+ with {AMOUNTS}, t|T)he (\w+ {W}) (?:is|are) {AGAINST}": partial(
                self.is_price, core
            ),
            r"stability: 0 at every level|no \w+ is better, even with": lambda: self.merit == self.best(None),
            rf"first falls short at level {N}: it has ({AMOUNT}), against {N} in the best": self.falls_short,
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
            rf"(?:(?:they|players) gain|, by|gains) {N} transplants? (?:in total|by leaving)": lambda n: (
                n == sum(self.gains())
            ),
            r"together, every member gains|every player could gain": lambda: min(self.gains()) > 0,
            r"(leave together|under another plan)": lambda how: (
                (how == "under another plan") == (len(self.gains()) == len(self.game.names))
            ),
            r"(?:together|another plan), nobody loses": lambda: min(self.gains()) == 0,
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
            rf"when (?:cycles of up to {N} pairs|(?:only )?two-way exchanges)(, compatible pairs)? "
            rf"and (?:no chains|chains of up to {N} pairs?) are allowed": lambda cycle, compatible, chain: (
                bool(compatible) == bool(self.game.compatible_pairs)
                and (cycle or 2, chain or 0) == (self.game.max_cycle, self.game.max_chain)
            ),
            r"Larger groups were not considered": lambda: self.asked.max_coalition < len(self.game.names),
            r"confirmed that the group blocks": lambda: not brute.in_core(plan, self.asked),
        }

    def is_gap(self, gap, share):
        """The bound itself is judged in the sentence before."""
        value, bound = self.open_value, self.bound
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


def answers(game, rng, objectives):
    """Each objective and core, with settings drawn at random, finished and cut short."""
    for core, (question, objective) in itertools.product(CORES, objectives):
        settings = rng.choice([None, None, 1, 2, "least", "least"]), rng.choice([None, None, 1, 2])
        given = with_random_donors(game, random_matching(game, rng), rng)
        near = given if question == "near" else None
        for ticks in (10**9, rng.randrange(12), rng.randrange(50 * len((objective or "").split(",")))):
            if question == "verify":
                result = run_verify(game, given, core, "auto", Countdown(ticks), *settings, objective)
            else:
                result = run_solve(game, core, objective, "auto", Countdown(ticks), *settings, near)
            if result.answer != "unknown":
                yield result, objective, near


def confirmed(result, brute, objective, near=None):
    reader = Reader(result, brute, objective, near)
    reader.confirm_table()
    sentences = (re.sub(r"^with cycles of .*?, ", "", sentence) for sentence in sentences_of(result))
    return [pattern for sentence in sentences for pattern in reader.confirm(sentence)]


def cut_ever_later(game, objective):
    for ticks in (k + int(1.2**k) for k in itertools.count()):
        result = run_solve(game, "weak", objective, "auto", Countdown(ticks))
        if result.answer == "found":
            yield result
        if result.certified:
            return


def test_every_figure_in_every_sentence_is_true():
    seen = Counter()
    for game, objective in ((SMALL_CORE, "transplants"), (certcore.load(DONORS), "uk")):
        brute = BruteForce(game)
        for result in cut_ever_later(game, objective):
            seen.update(confirmed(result, brute, objective))
    games = [
        SMALL_CORE,
        *(small_game(Random(n)) for n in range(70)),
        *(small_arc_game(Random(n)) for n in range(25)),
    ]
    for seed, game in enumerate(games):
        rng = Random(seed)
        asked = [
            *(("solve", objective) for objective in OBJECTIVES),
            ("near", "transplants"),
            ("verify", None),
        ]
        if seed % 4 == 1:
            game = with_people(
                with_compatible_pairs(game, rng) if seed % 3 and game.pair_count else game, rng
            )
            asked = [
                (question, random_ranking(game, rng)) for question in ("solve", "solve", "near", "verify")
            ]
        brute = BruteForce(game)
        for result, objective, near in answers(game, rng, asked):
            seen.update(confirmed(result, brute, objective, near))
    assert seen.keys() == Reader(result, brute, objective, near).clauses(None).keys()


def test_a_false_figure_would_be_noticed():
    game = certcore.load(DONORS)
    result = certcore.solve(game, objective="uk")
    reader, [line] = Reader(result, BruteForce(game), "uk"), objective_lines(result)
    assert reader.confirm(line)
    for true, false in (
        ("1 effective", "0 effective"),
        ("level 1", "level 2"),
        ("effective two", "three"),
        ("most", "fewest"),
    ):
        with pytest.raises(AssertionError):
            reader.confirm(line.replace(true, false))


def test_a_price_at_a_later_level_says_which_plans_are_compared():
    game = certcore.Game({"A": ["a", "b"], "C": ["c"]}, [("a", "b", 1), ("b", "c", 100)])
    result = certcore.solve(game, objective="transplants-then-weight")
    reader, [line] = Reader(result, BruteForce(game), "transplants-then-weight"), objective_lines(result)
    assert line.startswith(
        "Price of stability: 99 in weight, at level 2 of this ranking. Among matchings with 2 "
    )
    assert reader.confirm(line)
    with pytest.raises(AssertionError):
        reader.confirm(line.replace("Among matchings with 2 transplants, t", "T"))


@pytest.mark.parametrize("make", [small_game, small_arc_game])
def test_the_changes_are_those_between_the_two_plans(make):
    changed = 0
    for seed in range(40):
        rng = Random(seed)
        game = with_people(make(rng), rng) if seed % 2 else make(rng)
        given = random_matching(game, rng)
        near, objective = (
            with_random_donors(game, given, rng),
            ("transplants", "transplants-then-weight", "max-weight")[seed % 3],
        )
        result = certcore.solve(game, "strong", slack="least", near=near, objective=objective)
        changes, found = changes_of(result), game.number_matching(result.matching)
        for plan, others in ((given, changes.dropped), (found, changes.added)):
            arcs = [(game.index[a], game.index[b]) for a, b in changes.kept + others]
            assert sorted(arcs) == sorted(arc for exchange in plan for arc in game.arcs_of(exchange))
        assert len(changes.kept) == result.ranking[result.criteria.index("near")].value
        before = game.by_name(game.utilities(given))
        assert {name: x + changes.gains.get(name, 0) for name, x in before.items()} == result.utilities
        changed += bool(changes.dropped and changes.added)
    assert changed > 3


def test_the_best_of_all_is_shown_only_if_the_proof_has_it():
    result = certcore.solve(certcore.load(DONORS), objective="uk")
    assert list(level_table(result).figures) == ["This plan", "Best of all"]
    assert list(level_table(replace(result, proof=None)).figures) == ["This plan"]
