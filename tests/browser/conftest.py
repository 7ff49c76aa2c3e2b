import pytest

from tests.browser import harness


@pytest.fixture(scope="module")
def browser():
    with harness.chromium() as browser:
        if browser is None:
            pytest.skip(harness.HOW_TO_GET_CHROMIUM)
        yield browser


@pytest.fixture(scope="module")
def server(browser, tmp_path_factory):
    with harness.Server(tmp_path_factory.mktemp("lab")) as server:
        yield server
