import pytest

from . import driver


@pytest.fixture(scope="session")
def address(tmp_path_factory):
    path = tmp_path_factory.mktemp("server") / "log"
    with path.open("w") as log, driver.server(log=log) as address:
        yield address
    assert "Traceback" not in path.read_text()


@pytest.fixture(scope="session")
def browser():
    with driver.chromium() as browser:
        yield browser


@pytest.fixture
def visit(browser, address):
    """Makes users. None may meet a script error, or fetch anything from elsewhere."""
    users = []

    def visit(viewport=driver.LAPTOP):
        users.append(driver.User(browser, address, viewport))
        return users[-1]

    yield visit
    for user in users:
        user.page.context.close()
        assert user.errors == []
        assert [url for url in user.requests if not url.startswith((address, "data:"))] == []


@pytest.fixture
def user(visit):
    """One who has opened the first example."""
    return visit().on_example()
