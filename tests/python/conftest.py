import subprocess

import pytest


@pytest.fixture
def start():
    """Starts programs, and ends those that are left when the test does."""
    started = []

    def start_one(*command, **options):
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        started.append(subprocess.Popen(list(map(str, command)), **pipes, **options))
        return started[-1]

    yield start_one
    for process in started:
        process.kill()
        process.communicate()


def pytest_terminal_summary(terminalreporter):
    """scripts/test shows the lines that start like this."""
    for report in terminalreporter.stats.get("skipped", ()):
        terminalreporter.write_line(f"skipped: {report.longrepr[2].removeprefix('Skipped: ')}")
