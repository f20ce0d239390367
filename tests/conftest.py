"""Sets the tests' environment, and ends their run with a plain count."""
import os

# UCX, under MPICH, watches the memory for networks that no test uses. Setting that up is a quarter of a short run.
os.environ.setdefault("UCX_MEM_EVENTS", "no")


def pytest_unconfigure(config):
    reporter = config.pluginmanager.get_plugin("terminalreporter")
    if reporter is not None and not hasattr(config, "workerinput"):
        passed, failed, errors = (len(reporter.stats.get(key, [])) for key in ("passed", "failed", "error"))
        print(f"{passed} passed, {failed + errors} failed")
