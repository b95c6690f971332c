"""Certified cores of partitioned matching games."""

import os
import sys

TYPE_CHECKING = False  # importing it would lengthen the moment in which Ctrl-C shows a traceback
if TYPE_CHECKING:
    from typing import Any

    from certcore.api import solve, verify
    from certcore.checker.certificate_file import check
    from certcore.explain.anonymising.new_ids import anonymise
    from certcore.explain.result import Result
    from certcore.formats.loading import load
    from certcore.formats.plans.plan_file import load_matching
    from certcore.formats.programme_file import programme_options
    from certcore.model.certificate import Blocking
    from certcore.model.game import Game
    from certcore.reductions.catalogue import reduce
    from certcore.reductions.harness.confirm import check_reduction
    from certcore.reductions.harness.sweeps import sweep
    from certcore.reductions.reduction import Construction, Reduction
    from certcore.solvers.couples.named_structure import structure
    from certcore.studies.slack_tradeoff import tradeoff
    from certcore.support.errors import InputError, InternalError, InvalidCertificate

__all__ = [
    "Blocking",
    "Construction",
    "Game",
    "InputError",
    "InternalError",
    "InvalidCertificate",
    "Reduction",
    "Result",
    "anonymise",
    "check",
    "check_reduction",
    "load",
    "load_matching",
    "programme_options",
    "reduce",
    "solve",
    "structure",
    "sweep",
    "tradeoff",
    "verify",
]

# Loaded on first use, so that running the checker loads no solver and the programs start at once.
_HOMES = {
    "Blocking": "certcore.model.certificate",
    "Game": "certcore.model.game",
    "InputError": "certcore.support.errors",
    "InternalError": "certcore.support.errors",
    "InvalidCertificate": "certcore.support.errors",
    "Result": "certcore.explain.result",
    "solve": "certcore.api",
    "verify": "certcore.api",
    "anonymise": "certcore.explain.anonymising.new_ids",
    "check": "certcore.checker.certificate_file",
    "load": "certcore.formats.loading",
    "load_matching": "certcore.formats.plans.plan_file",
    "programme_options": "certcore.formats.programme_file",
    "structure": "certcore.solvers.couples.named_structure",
    "Construction": "certcore.reductions.reduction",
    "Reduction": "certcore.reductions.reduction",
    "check_reduction": "certcore.reductions.harness.confirm",
    "reduce": "certcore.reductions.catalogue",
    "sweep": "certcore.reductions.harness.sweeps",
    "tradeoff": "certcore.studies.slack_tradeoff",
}

# In a checkout, certcore/encodings is a symbolic link. Git writes a text file in its place on Windows.
if os.path.isfile(os.path.join(__path__[0], "encodings")):
    encodings = sys.modules["certcore.encodings"] = type(sys)("certcore.encodings")
    encodings.__path__ = [os.path.join(os.path.dirname(__path__[0]), "encodings")]


def __getattr__(name: str) -> "Any":
    if name not in _HOMES:
        raise AttributeError(f"module 'certcore' has no attribute {name!r}")
    import importlib

    return getattr(importlib.import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return list(__all__)
