"""Drawn limits, routes, failures and kept exchanges, from files to the answer, against their definitions.

CERTCORE_GAMES sets the number of games of each kind, for a longer run.
"""

import json
import os
from collections import Counter
from random import Random

import pytest

import certcore
from certcore import Game
from certcore.explain.alone_figures import alone_of
from certcore.explain.changes import changes_of
from certcore.fuzzing.brute_force import Ranking, all_exchanges, donors_in
from certcore.model.people import WithDonors
from certcore.model.ranking.criteria import CRITERIA
from certcore.support.clock import Clock

GAMES = int(os.environ.get("CERTCORE_GAMES", 0))
PROPERTIES = {"blood_group": "A", "cPRA": 1}


class Pool:
    """Plain data, to which the rules are applied here and not by certcore."""

    def __init__(self, rng):
        players = "ABCD"[: rng.randint(2, 4)]
        self.pairs = [f"p{n}" for n in range(rng.randint(5, 9))]
        self.altruists = [f"n{n}" for n in range(rng.choice((0, 1, 1, 2)))]
        self.players, self.owner = players, {v: rng.choice(players) for v in self.pairs}
        self.owner |= {v: rng.choice([*players, None]) for v in self.altruists}
        donors = {v: [f"{v}{d}" for d in "xy"[: rng.choice((1, 1, 2))]] for v in self.owner}
        self.ages = {(v, d): rng.choice((25, 40, 65)) for v in donors for d in donors[v]}
        density, mutual = rng.choice((0.15, 0.25, 0.35)), rng.random() < 0.5
        self.arcs = {}
        for (a, d), b in ((donor, b) for donor in self.ages for b in self.pairs):
            if rng.random() < (density if a != b else 0.02) / len(donors[a]) ** 0.5:
                self.arcs[a, d, b] = rng.randint(1, 5)
                if mutual and a in self.pairs and rng.random() < 0.5:
                    self.arcs[b, rng.choice(donors[b]), a] = rng.randint(1, 5)
        self.common = {"max_cycle": rng.choice((2, 2, 3, 3, 4)), "max_chain": rng.choice((0, 0, 1, 2, 3))}
        self.own = {}
        for name in rng.sample(players, rng.choice((0, 1, 1, 2))):
            limits = {"max_cycle": rng.choice((2, 2, 3, 4)), "max_chain": rng.randint(0, 4)}
            self.own[name] = {key: limits[key] for key in rng.sample(sorted(limits), rng.randint(1, 2))}
        self.routes = [rng.sample(players, 2) for _ in range(rng.choice((0, 0, 1, 2)))]

    def plain(self, arcs):
        """With only these arcs, and limits so high that they bind nothing."""
        donors = {v: {} for v, _ in self.ages}
        for (v, d), age in self.ages.items():
            scores = {b: score for (a, own, b), score in arcs.items() if (a, own) == (v, d)}
            donors[v][d] = {"age": age, "blood_group": "A", "scores": scores}
        best = {(a, b): score for (a, _, b), score in sorted(arcs.items(), key=lambda arc: arc[1])}
        return Game.from_arcs(
            {name: [v for v in self.owner if self.owner[v] == name] for name in self.players},
            [(*arc, score) for arc, score in best.items()],
            self.altruists,
            4,
            4,
            donors=donors,
            recipients=dict.fromkeys(self.pairs, PROPERTIES),
        )

    def load(self, folder, failed=()):
        self.plain(self.arcs).save(folder / "pool.json")
        lines = [f"{key} = {value}" for key, value in self.common.items()]
        lines.append(f"no_transplants_between = {json.dumps(self.routes)}")
        for name, limits in self.own.items():
            lines += [f"[players.{name}]", *(f"{key} = {value}" for key, value in limits.items())]
        (folder / "rules.toml").write_text("\n".join(lines))
        (folder / "failed.csv").write_text("\n".join(["donor,recipient", *map(",".join, failed)]))
        return certcore.load(
            folder / "pool.json", programme=folder / "rules.toml", failed=folder / "failed.csv"
        )

    def failures(self, rng):
        people = [*((d, "") for _, d in self.ages), *(("", v) for v in self.pairs)]
        rows = [(d, b) for _, d, b in self.arcs] + people
        return rng.sample(rows, rng.randint(0, 3))


class Definitions:
    def __init__(self, pool, failed=(), keep=()):
        self.pool, gone = pool, {b for d, b in failed if not d}
        self.donors = {(v, d) for v, d in pool.ages if v not in gone and (d, "") not in failed}
        self.arcs = {
            (a, d, b): score
            for (a, d, b), score in pool.arcs.items()
            if (a, d) in self.donors and (d, b) not in failed and any(v == b for v, _ in self.donors)
            if not any({pool.owner[a], pool.owner[b]} == set(route) for route in pool.routes)
        }
        self.game = game = pool.plain(self.arcs)
        self.exchanges = list(filter(self.allows, all_exchanges(game)))
        self.standing = list(filter(self.is_intact, keep))
        self.fixed = game.number_matching(self.standing)
        taken = {v for exchange in self.fixed for v in exchange}
        self.plans, self.gains = [[]], {}
        for exchange in self.exchanges:
            if taken.isdisjoint(exchange):
                self.plans += [
                    [*plan, exchange] for plan in self.plans if not set(exchange) & set().union(*plan)
                ]
        offers = {
            (tuple(game.utilities(p)), frozenset(game.owner[v] for e in p for v in e)) for p in self.plans
        }
        self.offers = [offer for offer in offers if len(game.names) not in offer[1]]

    def allows(self, exchange):
        ids, pool = [self.game.vertices[v] for v in exchange], self.pool
        key, pairs = ("max_chain", len(ids) - 1) if ids[0] in pool.altruists else ("max_cycle", len(ids))
        return all(
            pairs <= pool.own.get(name, {}).get(key, pool.common[key])
            for name in map(pool.owner.get, ids)
            if name
        )

    def is_intact(self, exchange):
        onward = [*exchange[1:], *exchange[:1] * (exchange[0] in self.pool.pairs)]
        givers = list(zip(exchange, exchange.donors))
        return self.donors.issuperset(givers) and all(
            (*giver, b) in self.arcs for giver, b in zip(givers, onward)
        )

    def gain(self, plan, core):
        """The most that a coalition gains in the rest."""
        now, least = tuple(self.game.utilities(plan)), {"weak": 1, "strong": 0, "tu": -99}[core]
        if (now, core) not in self.gains:
            gains = ([offer[i] - now[i] for i in members] for offer, members in self.offers)
            self.gains[now, core] = max(sum(own) for own in gains if min(own, default=least) >= least)
        return self.gains[now, core]

    def best(self, ranking, core=None, slack=0):
        stable = (plan for plan in self.plans if core is None or self.gain(plan, core) <= slack)
        donors = donors_in(self.game, self.standing)
        merit = max((ranking.merit([*self.fixed, *plan], donors) for plan in stable), default=None)
        return merit and ranking.values(merit)

    def alone(self):
        kept = self.game.utilities(self.fixed)
        most = [max(offer[i] for offer, members in self.offers if members <= {i}) for i in range(len(kept))]
        return self.game.by_name([x + y for x, y in zip(kept, most)])

    def some_plan(self, rng):
        plan = []
        for exchange in self.game.name_matching(max(rng.choices(self.plans, k=3), key=len)):
            onward = [*exchange[1:], exchange[0] if exchange[0] in self.pool.pairs else None]
            able = (
                [d for v, d in sorted(self.donors) if v == a and (b is None or (a, d, b) in self.arcs)]
                for a, b in zip(exchange, onward)
            )
            plan.append(WithDonors.of(exchange, map(rng.choice, able)))
        return plan


def question(rng):
    names = rng.sample([*CRITERIA, "recipient:cPRA"], rng.randint(1, 3))
    return (
        rng.choice(("weak", "strong", "tu")),
        rng.choice((0, 0, 1)),
        rng.choice((["transplants"], names, names)),
    )


def values(result, key="value"):
    return tuple(level[key] for level in result.ranking) if result.answer == "found" else None


def test_a_run_and_its_rerun_agree_with_the_definitions(tmp_path):
    seen = Counter()
    for seed in range(GAMES or 150):
        rng = Random(seed)
        pool = Pool(rng)
        core, slack, names = question(rng)
        before, failed = Definitions(pool), pool.failures(rng)
        given, game = before.some_plan(rng), pool.load(tmp_path)
        verdict = certcore.verify(game, given, core, slack="least")
        assert verdict.slack == before.gain(before.game.number_matching(given), core), seed
        keep, near = rng.choice(((given, None), (given, None), (None, given), (given, given), (None, None)))
        after = Definitions(pool, failed, keep or ())
        result = certcore.solve(
            pool.load(tmp_path, failed), core, slack=slack, objective=names, keep=keep, near=near
        )
        ranking = Ranking(after.game, names, near)
        assert values(result) == after.best(ranking, core, slack), seed
        result.save(tmp_path / "run.json")
        certcore.check(tmp_path / "run.json", pool.load(tmp_path, failed))
        assert alone_of(result, Clock()).figures == after.alone(), seed
        if result.answer == "found":
            plan = after.game.number_matching(result.matching)
            assert values(result, "unconstrained") == after.best(ranking), seed
            assert set(after.fixed) <= set(plan) <= set(after.exchanges), seed
            assert after.gain([each for each in plan if each not in after.fixed], core) <= slack, seed
        if changes := changes_of(result):
            lost = {v for exchange in given for v in exchange if v in pool.pairs}.difference(*result.matching)
            assert {each.id for each in changes.lost} == lost, seed
            assert sum(changes.gains.values()) == len(changes.added) - len(changes.dropped), seed
            assert changes.failed == sum(not after.is_intact(exchange) for exchange in given), seed
            assert keep is None or (len(changes.standing), changes.dismantled) == (len(after.standing), 0), (
                seed
            )
            seen.update(lost=bool(lost), failed=bool(changes.failed), stands=bool(after.standing))
        seen.update(
            two_way=game.two_way,
            binding=len(all_exchanges(before.game)) > len(before.exchanges),
        )
    assert min(seen.values()) >= 10, seen


def test_a_limit_raised_or_a_route_opened_is_rejected_whenever_that_makes_the_claim_false(tmp_path):
    rejected = Counter()
    for seed in range(GAMES or 200):
        rng = Random(seed)
        pool = Pool(rng)
        core, slack, names = question(rng)
        result = certcore.solve(game := pool.load(tmp_path), core, slack=slack, objective=names)
        forged, name = result.to_document(), rng.choice(pool.players)
        if kind := "route" * bool(pool.routes and rng.random() < 0.5):
            opened = set(rng.choice(pool.routes))
            pool.routes = [route for route in pool.routes if set(route) != opened]
            forged["game"]["no_transplants_between"] = pool.routes
        elif game.max_cycle > 2 or game.max_chain:  # or the certificate has only the mutual arcs
            kind, raised = "limit", {"max_cycle": 4, "max_chain": 4}
            pool.own[name] = pool.own.get(name, {}) | dict([rng.choice(sorted(raised.items()))])
            forged["game"]["player_limits"] = pool.own
        else:
            continue
        truth = Definitions(pool)
        ranking = Ranking(truth.game, names)
        holds = values(result) == truth.best(ranking, core, slack)
        if holds and result.answer == "found":
            holds = values(result, "unconstrained") == truth.best(ranking)
            holds &= truth.gain(truth.game.number_matching(result.matching), core) <= slack
        if not holds:
            with pytest.raises(certcore.InvalidCertificate):
                certcore.check(forged)
            rejected[kind] += 1
    assert min(rejected["route"], rejected["limit"]) >= 5, rejected


def test_each_row_of_a_tradeoff_is_the_best_at_its_slack(tmp_path):
    lengths = Counter()
    for seed in range(GAMES or 120):
        rng = Random(seed)
        pool, core = Pool(rng), rng.choice(("weak", "strong", "tu", "tu"))
        names = rng.choice(
            (["min-weight"], ["exchanges", "uk-score"], ["domestic", "max-weight"], question(rng)[2])
        )
        table, truth = certcore.tradeoff(pool.load(tmp_path), core, objective=names), Definitions(pool)
        ranking, expected = Ranking(truth.game, names), {}
        for slack in range(len(pool.pairs) + 1):
            if truth.best(ranking) not in expected.values() and (best := truth.best(ranking, core, slack)):
                expected[slack] = best
        assert table and {row.slack: values(row) for row in table.rows} == expected, seed
        lengths[min(len(expected), 3)] += 1
    assert min(lengths[n] for n in (1, 2, 3)) >= 5, lengths
