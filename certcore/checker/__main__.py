"""`python -m certcore.checker CERT`: the check, with no third-party package."""

import sys

try:
    import argparse
    from pathlib import Path

    from certcore.checker.certificate_file import read_game_file
    from certcore.checker.same_inputs import AnyCertificate, require_same_game
    from certcore.checker.verdicts import check_paths
    from certcore.support.exit_status import exit_status
except KeyboardInterrupt:
    sys.exit(130)


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m certcore.checker", description="Check certificates.")
    parser.add_argument("certificates", metavar="CERT", nargs="+", type=Path, help="a file or a folder")
    parser.add_argument("--no-work-limit", action="store_true", help="for a long proof from a trusted source")
    parser.add_argument("--game", type=Path, help="confirm that they are about the game in this game file")
    options = parser.parse_args()
    game = options.game and read_game_file(options.game)

    def compare(certificate: AnyCertificate) -> list[str]:
        require_same_game(certificate, game)
        return [str(options.game)]

    return check_paths(options.certificates, compare if game else None, limit_work=not options.no_work_limit)


if __name__ == "__main__":
    sys.exit(exit_status(main))
