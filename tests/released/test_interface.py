"""What the release promised: its names, signatures, commands and options. Add to these lists.

Cut only what the changelog lists as a break.
"""

import inspect
import operator
import re
import subprocess
import sys

import pytest
import typer

import certcore
from certcore.cli import dispatch
from tests.conftest import ROOT

SIGNATURES = """
Blocking(coalition, matching)
Construction(game, matching=None, *, budget=None, max_size=None, bipartite=False, gadget=None, forward=None,
    backward=None)
Game(players, edges=())
Game.by_name(self, values)
Game.from_document(document)
Game.from_networkx(graph, owner='owner', weight='weight')
Game.name_matching(self, matching)
Game.number_matching(self, pairs)
Game.save(self, path)
Game.to_document(self)
Game.to_networkx(self, owner='owner', weight='weight')
Game.utilities(self, matching)
Game.weight_of(self, matching)
Reduction(build, solve, yes_means, *, core='weak', accepts=None, smaller=None)
Result(question, core, answer, game, matching=None, utilities=None, blocking=None, ranking=None,
    proof=None, engine='', certified=False, theorems=(), cross_check=None)
Result.save(self, path)
Result.save_report(self, path, certificate_path=None)
Result.summary(self)
Result.to_document(self)
check(certificate, game=None, *, limit_work=True)
check_reduction(kind, instance, *, gadget=None, time_limit=None, cross_check=True, cross_check_time=10.0)
load(path, *, format=None, owners=None, owner_property=None, split=None, seed=0, encoding=None)
load_matching(path, game, *, encoding=None)
reduce(kind, instance, *, gadget=None)
solve(game, core='weak', *, objective='transplants', engine='auto', time_limit=None, cross_check=False,
    cross_check_time=10.0)
structure(game)
sweep(kind, instances=None, *, size=None, cases=None, seed=0, gadget=None, time_limit=None,
    cross_check=True, cross_check_time=10.0, folder=None, progress=None)
verify(game, matching, core='weak', *, engine='auto', time_limit=None, cross_check=False,
    cross_check_time=10.0)
"""

ERRORS = {"InputError": ValueError, "InternalError": Exception, "InvalidCertificate": Exception}

# Of the objects that the functions return.
ATTRIBUTES = """
Game edges index members names neighbours owner players vertices weights
Result answer blocking certified core cross_check engine game matching objective proof question theorems
    utilities
Objective bound name optimal value
Checked certificate theorems
Structure K K0 L L_star alternating_path cliques delta_path delta_paths each_delta_path game lower_bounds
    pairs to_document
Confirmation certificates confirmed construction decoded findings instance opinions_missing source_is_yes
    summary verdict witness
Sweep confirmed mismatch no opinions_missing saved summary unknown verdict yes
"""

# An option that takes a value has an equals sign, and then its default if it has one.
COMMANDS = """
solve ARG --core=weak --objective=transplants --engine=auto --time-limit= --cross-check
    --cross-check-time=10.0 -o|--output= --table= --report= --json --owners= --owner-property= --split=
    --seed=0 --format= --encoding=
verify ARG ARG --core=weak --engine=auto --time-limit= --cross-check --cross-check-time=10.0 -o|--output=
    --report= --json --owners= --owner-property= --split= --seed=0 --format= --encoding=
check ARG... --game= --no-work-limit --owners= --owner-property= --split= --seed=0 --format= --encoding=
report ARG -o|--output= --no-work-limit
info ARG --time-limit= --json --owners= --owner-property= --split= --seed=0 --format= --encoding=
convert ARG -o|--output= --owners= --owner-property= --split= --seed=0 --format= --encoding=
generate ARG -o|--output= --pairs|--vertices= --players= --countries= --degree= --scores --seed=
structure ARG --time-limit= --json --report= --owners= --owner-property= --split= --seed=0 --format=
    --encoding=
encode ARG ARG --to= -o|--output= --core=weak --proof= --time-limit= --owners= --owner-property= --split=
    --seed=0 --format= --encoding=
reduce ARG [ARG] -o|--output= --check --gadget= --sweep= --size= --cases= --seed= --time-limit=
    --cross-check|--no-cross-check --cross-check-time=10.0 --json
fuzz --seed=0 --cases=1000 --against= -o|--output=fuzz-failures --time-limit=20.0 --thorough --replay=
    --jobs= --scheduler=
study ARG -o|--output= --jobs= --scheduler=
"""


# None now stands for these defaults, so that a programme's file can give them. The results are the same.
LEFT_TO_A_PROGRAMME = {("load", "seed")}


def entries(listing):
    return [" ".join(entry.split()) for entry in re.split(r"\n(?! )", listing.strip())]


def first_word(entry):
    return re.match(r"[\w.]+", entry)[0]


@pytest.mark.parametrize("entry", entries(SIGNATURES), ids=first_word)
def test_every_call_that_worked_still_means_the_same(entry):
    name, parameters = entry.removesuffix(")").split("(", 1)
    released = inspect.signature(eval(f"lambda {parameters}: None")).parameters
    now = inspect.signature(operator.attrgetter(name)(certcore)).parameters
    assert name.split(".")[0] in certcore.__all__
    for place, old in enumerate(released.values()):
        assert old.default in (old.empty, now[old.name].default) or (name, old.name) in LEFT_TO_A_PROGRAMME
        assert now[old.name].kind in (old.kind, old.POSITIONAL_OR_KEYWORD)
        assert old.kind == old.KEYWORD_ONLY or list(now).index(old.name) == place
    assert all(new.default is not new.empty for new in now.values() if new.name not in released)


@pytest.mark.parametrize("name", ERRORS)
def test_an_error_is_still_exported(name):
    assert name in certcore.__all__ and issubclass(getattr(certcore, name), ERRORS[name])


@pytest.mark.parametrize("entry", entries(ATTRIBUTES), ids=first_word)
def test_what_is_returned_keeps_its_attributes(entry):
    game = certcore.Game({"A": [1, 2], "B": [3]}, [(1, 2), (2, 3)])
    makers = {
        "Game": lambda: game,
        "Result": lambda: certcore.solve(game),
        "Objective": lambda: certcore.solve(game, objective="max-weight").objective,
        "Checked": lambda: certcore.check(certcore.solve(game)),
        "Structure": lambda: certcore.structure(game),
        "Confirmation": lambda: certcore.check_reduction("x3c-weak", ROOT / "examples" / "x3c.json"),
        "Sweep": lambda: certcore.sweep("x3c-weak", size=3, cases=1),
    }
    kind, *attributes = entry.split()
    assert set(attributes) <= set(dir(makers[kind]()))


@pytest.mark.parametrize("entry", entries(COMMANDS), ids=first_word)
def test_a_command_keeps_its_arguments_and_options(entry):
    name, *words = entry.split()
    parameters = typer.main.get_command(dispatch.program_for([])).commands[name].params
    arguments = [each for each in parameters if each.param_type_name == "argument"]
    options = [each for each in parameters if each not in arguments]
    released = [word for word in words if "ARG" in word]
    assert len(arguments) >= len(released)
    for argument, word in zip(arguments, released + ["[ARG]"] * len(arguments)):
        assert word.startswith("ARG") or not argument.required
        assert argument.nargs < 0 or not word.endswith("...")
    by_flag = {flag: each for each in options for flag in each.opts + each.secondary_opts}
    for word in words[len(released) :]:
        flags, takes_value, default = word.partition("=")
        (option,) = {by_flag[flag] for flag in flags.split("|")}
        assert option.is_flag != bool(takes_value)
        assert not default or str(option.default) == default or f"[default: {default}]" in option.help
        options.remove(option)
    assert not any(new.required for new in options)


@pytest.mark.parametrize(
    ("program", "words"),
    [("certcore", ["--version", "-h"]), ("certcore.checker", ["CERT", "--game", "--no-work-limit"])],
)
def test_both_programs_keep_their_own_options(program, words):
    run = subprocess.run([sys.executable, "-m", program, "--help"], cwd=ROOT, capture_output=True, text=True)
    assert run.returncode == 0 and set(words) <= set(re.findall(r"[\w-]+", run.stdout))
