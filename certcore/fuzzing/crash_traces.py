"""The traces that dying programs write. Many exit with 1, so the status cannot tell a crash from a no."""

import re
from typing import NamedTuple

_LINE = r"[^\n]*\n"
_INDENTED = rf"(?:[ \t]{_LINE})"
_ANY = r"(?s:.*)"
_JAVA_FRAMES = rf"(?:(?:{_LINE}){{0,20}}?\t+(?:at |\.\.\. ){_LINE})"  # a message or a cause may come between
_PYTHON_ERROR = r"[\w.<>]+(?::[^\n]*)?\n"
_PYTHON_START = r"Traceback \(most recent call last\):\n"

# Each pattern spans one trace, so that what follows it shows that the program went on. Where no program
# goes on, it spans the rest of the text.
_PATTERNS = {
    "a Python traceback": (
        rf"{_PYTHON_START}{_INDENTED}+{_PYTHON_ERROR}(?:\n*{_INDENTED})*"
        rf"|^╭─+ Traceback {_LINE}(?:│{_LINE})+╰{_LINE}{_PYTHON_ERROR}"  # as Rich and Typer draw it
        rf"|Exception Group {_PYTHON_START}{_INDENTED}+"
        rf'|^  File "{_LINE}{_INDENTED}{{0,3}}(?:Syntax|Indentation|Tab)Error: {_LINE}'
    ),
    "Python's report that it cannot start": (
        rf"^(?:Fatal Python error|(?:[A-Z]:\\[^:\n]*|\S*)python[\w.]{{0,9}}: No module named){_ANY}"
    ),
    "a Java stack trace": (
        rf'Exception in thread "{_LINE}{_JAVA_FRAMES}*'
        rf"|^[\w.$]+(?:Exception|Error)\b{_LINE}(?=\tat ){_JAVA_FRAMES}+"
    ),
    "Java's report that it cannot start": (
        r"^(?:Error: (?:Could not find or load main class|Unable to access jarfile|LinkageError occurred)"
        rf"|Error occurred during initialization of |error: compilation failed$){_ANY}"
    ),
    "a Node.js error": (
        rf"(?:^\S+:\d+\n(?:{_LINE}){{1,60}}?|^)Node\.js v\d[\d.]*\n"
        rf"|^\w*Error\b{_LINE}(?:    at [^\n]*:\d+:\d+{_LINE}){_INDENTED}*(?:\}}\n)?"  # before version 17
    ),
    "an R error": rf"(?:^Error\b(?:{_LINE}){{1,20}}?|^)Execution halted\n",
    "a Julia error": (rf"^ERROR: (?:LoadError: {_ANY}|(?:{_LINE}){{1,40}}?Stacktrace:\n{_INDENTED}+)"),
    "a Go panic": rf"^(?:panic|fatal error): (?:{_LINE}){{1,20}}?goroutine \d+ {_ANY}",
    # It exits with 1 whatever the program did, and then says what that was.
    "a failure under `go run`": (
        rf"^(?:exit status (?![01]\n)\d+\n|signal: [a-z ()]+\n|# command-line-arguments\n{_ANY})"
    ),
    "a Rust panic": (
        r"^thread '[^\n]*'(?: \(\d+\))? (?:panicked at|has overflowed its stack)"
        rf"(?:(?:{_LINE}){{1,200}}?note: {_LINE}|{_ANY})"
    ),
    "an error from Rust's `main`": r'^Error: (?:[A-Z]\w* \{ .* \}|[A-Z]\w*\(.*\)|".*")\n',
    "a sanitizer's report": rf"^==\d+==ERROR: \w+Sanitizer{_ANY}",
}
_TRACES = {name: re.compile(pattern, re.MULTILINE) for name, pattern in _PATTERNS.items()}
_MARKS = re.compile(r"\b\w+(?:Error|Exception)\b|, line \d+|\.[A-Za-z]+:\d+|^Error in [\w.]+", re.MULTILINE)
_MOST_SEARCHED = 200_000  # characters; Java's trace of an overflowing stack has 1,024 lines


class Trace(NamedTuple):
    """What a program wrote about an error."""

    name: str
    text: str
    is_last: bool  # nothing was written after it

    @property
    def origin(self) -> str:
        """The errors and the lines of source that it names, which tell one bug from another."""
        return " ".join([self.name, *sorted(set(_MARKS.findall(self.text)))])


def last_trace(output: str) -> Trace | None:
    """Of the traces in the output, the one that ends last."""
    text = output[-_MOST_SEARCHED:].rstrip() + "\n"
    found = [(match, name) for name, pattern in _TRACES.items() for match in pattern.finditer(text)]
    if not found:
        return None
    match, name = max(found, key=lambda each: (each[0].end(), -each[0].start()))
    # Python quotes the statement that raised, which may show that the message takes more lines.
    raised = re.findall(r"(?m)^    (?:raise|assert) .*", match[0])
    further_lines = raised[-1].count(r"\n") if raised else 0
    return Trace(name, match[0], text.count("\n", match.end()) <= further_lines)
