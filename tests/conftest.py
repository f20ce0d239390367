"""Names the mark of long tests, and ends the test run with a plain count."""


def pytest_configure(config):
    config.addinivalue_line("markers", "long: left out of `make test`, which is to take under ten minutes")


def pytest_unconfigure(config):
    reporter = config.pluginmanager.get_plugin("terminalreporter")
    if reporter is not None and not hasattr(config, "workerinput"):
        passed, failed, errors = (len(reporter.stats.get(key, [])) for key in ("passed", "failed", "error"))
        print(f"{passed} passed, {failed + errors} failed")
