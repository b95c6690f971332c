"""The file of --programme."""

import json
import shutil

import networkx
import pytest
import typer

import certcore
from certcore import Game, InputError
from certcore.cli import dispatch
from certcore.formats.programme_file import NOT_IN_A_FILE, OPTIONS
from tests.conftest import ROOT

TUTORIAL = ROOT / "examples" / "tutorial"
POOL, OWNERS = TUTORIAL / "compatibilities.csv", TUTORIAL / "owners.csv"
RULES = """max_cycle = 3
max_chain = 2
objective = ["transplants", "max-weight"]
core = "tu"
slack = 2
no_transplants_between = [["Belgium", "Austria"]]
[players.Croatia]
max_cycle = 2
"""


def load(tmp_path, text, pool=POOL, **options):
    (path := tmp_path / "rules.toml").write_bytes(text if isinstance(text, bytes) else text.encode())
    return certcore.load(pool, programme=path, **{"owners": OWNERS} | options)


def test_its_keys_are_the_options_of_the_commands_that_take_a_game():
    commands = typer.main.get_command(dispatch.program_for([])).commands.values()
    flags = [{max(each.opts, key=len) for each in command.params} for command in commands]
    keys = {
        flag[2:].replace("-", "_") for own in flags if "--programme" in own for flag in own if flag[0] == "-"
    }
    assert keys == {*OPTIONS, *NOT_IN_A_FILE}


def test_the_rules_are_part_of_the_game(tmp_path):
    game = load(tmp_path, RULES)
    assert game.allowed == (
        "cycles of up to 3 pairs and chains of up to 2 pairs (but for Croatia, two-way exchanges and chains "
        "of up to 2 pairs; no transplants between Austria and Belgium)"
    )
    assert certcore.solve(game).utilities == {"Austria": 2, "Belgium": 2, "Croatia": 0}
    game.save(tmp_path / "game.json")
    assert certcore.load(tmp_path / "game.json") == game != load(tmp_path, RULES.replace("max_cycle = 2", ""))
    assert ["A3", "B3", 40] in json.loads((tmp_path / "game.json").read_text())["arcs"]
    assert certcore.programme_options(tmp_path / "rules.toml") == {
        "objective": "transplants,max-weight",
        "core": "tu",
        "slack": 2,
    }


def test_a_programme_adds_to_the_rules_of_a_game_file(tmp_path):
    load(tmp_path, RULES).save(tmp_path / "game.json")
    more = 'no_transplants_between = [["Belgium", "Croatia"]]\n[players.Croatia]\nmax_chain = 0'
    rules = load(tmp_path, more, tmp_path / "game.json", owners=None).rules
    assert rules.of("Croatia") == (2, 0) and len(rules.no_transplants_between) == 2


def test_an_option_about_one_column_leaves_what_the_file_says_of_others(tmp_path):
    text = 'where = ["score!=50", "recipient!=B3"]\nmax_cycle = 3'
    arcs = {arc[:2] for arc in load(tmp_path, text, where="score!=70").arcs}
    assert ("A1", "A2") in arcs and arcs.isdisjoint({("A3", "C1"), ("A3", "B3")})


def test_rules_for_a_pool_with_no_players_ask_for_owners(cli, tmp_path):
    (tmp_path / "rules.toml").write_text(RULES)
    assert "--owners" in cli("info", POOL, "--programme", "rules.toml").err


def test_a_graph_keeps_the_players_limits(tmp_path):
    game = load(tmp_path, RULES)
    networkx.write_graphml(game.to_networkx(), tmp_path / "game.graphml")
    back = certcore.load(tmp_path / "game.graphml")
    assert (back.limits, sorted(back.arcs)) == (game.limits, sorted(game.arcs))


def test_a_route_can_be_closed_in_a_two_way_game(tmp_path):
    game = load(tmp_path, 'no_transplants_between = [["Belgium", "Austria"]]')
    assert game.two_way and game.edges == [("A1", "A2", 110)] and len(game.opened.edges) == 3
    assert Game.from_document(game.to_document()) == game


def test_one_player_may_go_beyond_two_way_exchanges(tmp_path):
    game = load(tmp_path, "[players.Belgium]\nmax_chain = 2")
    assert ("N1", "B1", "B2") in certcore.solve(game).matching


def test_the_command_line_overrules_the_file_and_no_players_own_limit(cli, tmp_path):
    (tmp_path / "rules.toml").write_text(RULES + "[players.Belgium]\nmax_chain = 1")
    run = ["solve", POOL, "--owners", OWNERS, "--programme", "rules.toml", "--json"]
    answer = json.loads(cli(*run).out)
    assert (answer["core"], answer["slack"], answer["objective"]["name"]) == (
        "tu",
        2,
        "transplants-then-weight",
    )
    answer = json.loads(
        cli(*run, "--core", "weak", "--slack", "0", "--objective", "transplants", "--max-chain", 3).out
    )
    assert (answer["core"], answer["slack"], len(answer["ranking"])) == ("weak", 0, 1)
    assert ["N1", "B1"] in answer["matching"]


def test_the_way_to_get_players_is_overruled_whole(tmp_path):
    shutil.copy(OWNERS, tmp_path / "theirs.csv")
    assert load(tmp_path, 'owners = "theirs.csv"', owners=None).names == ["Austria", "Belgium", "Croatia"]
    assert load(tmp_path, 'owners = "theirs.csv"', owners=None, split=2).names == ["P01", "P02"]
    assert load(tmp_path, "split = 2\nseed = 5").names == ["Austria", "Belgium", "Croatia"]
    drawn = [certcore.load(POOL, split=3, seed=seed) for seed in (0, 5)]
    assert [load(tmp_path, "split = 3\nseed = 5", owners=None, seed=seed) for seed in (0, None)] == drawn


@pytest.mark.parametrize("command", ["info", "convert -o game.json", "tradeoff -o rows", "solve"])
def test_a_command_passes_over_the_options_of_others(cli, tmp_path, command):
    (tmp_path / "rules.toml").write_text(f'direct = true\nowners = "{OWNERS.as_posix()}"\n{RULES}')
    name, *options = command.split()
    assert cli(name, POOL, "--programme", "rules.toml", *options).status == 0


def test_a_file_that_the_programme_names_is_not_written_over(cli, tmp_path):
    shutil.copy(OWNERS, tmp_path / "theirs.csv")
    (tmp_path / "rules.toml").write_text('owners = "theirs.csv"')
    for name in ("theirs.csv", "rules.toml"):
        run = cli("solve", POOL, "--programme", "rules.toml", "-o", name)
        assert run.status == 2 and "already reads" in run.err


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_it_is_read_as_an_editor_saves_it(tmp_path, encoding):
    saved = f"# Règles\n{RULES}".replace("\n", "\r\n").encode(encoding)
    assert load(tmp_path, saved) == load(tmp_path, RULES)


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("max-cycle = 3", "'max-cycle' is unknown. Did you mean 'max_cycle'"),
        ('max_cycle = "3"', "give a whole number"),
        ("max_cycle = 9", "from 2 to 6"),
        ("slack = true", "slack is True"),
        ("slack = -1", 'from 0 up, or "least"'),
        ('core = "TU"', "Did you mean 'tu'"),
        ('objective = "transplant"', "Did you mean 'transplants'"),
        ('output = "run.json"', "pass --output"),
        ('where = "Result"', "COLUMN=VALUE"),
        ('no_transplants_between = ["AB"]', "two players for each route"),
        ("[players.Peru]", "or choose from 'Austria', 'Belgium' and 'Croatia'"),
        ("[players.Croatia]\nmax_cycle = 2\nslack = 1", "'Croatia' has 'slack'"),
        ("[players.Croatia]\nmax_chain = 21", "max_chain of 'Croatia'"),
        ("[players]\nCroatia = 2", "'Croatia' has 2"),
        ("players = 3", "must be listed by id"),
        ("[players.croatia]\nmax_cycle = 2", "no player of the game. Did you mean 'Croatia'"),
        ('no_transplants_between = ["Austria", "Belgium"]', "two players for each route"),
        ('no_transplants_between = [["Austria", "Austria"]]', "two players for each route"),
        ('no_transplants_between = [["Austria", "Peru"]]', "'Peru', who is no player"),
        ("max_cycle 3", r"not valid TOML: .*line 1"),
        (r'owners = "C:\pools\owners.csv"', "write paths with /"),
    ],
)
def test_a_fault_is_refused_with_the_name_of_the_file(tmp_path, text, complaint):
    with pytest.raises(InputError, match=f"rules.toml: .*{complaint}"):
        load(tmp_path, text)


@pytest.mark.parametrize(
    ("exchange", "complaint"),
    [
        (["A3", "C1", "C2"], "the limit of 'Croatia' is 2; remove the exchange"),
        (["A3", "B3"], "no transplant between 'Austria' and 'Belgium'"),
    ],
)
def test_a_plan_that_breaks_a_rule_is_refused_by_it(tmp_path, exchange, complaint):
    game = load(tmp_path, RULES)
    for ask in (lambda: certcore.verify(game, [exchange]), lambda: certcore.solve(game, keep=[exchange])):
        with pytest.raises(InputError, match=complaint):
            ask()
