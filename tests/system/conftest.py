"""Real processes: on the embedded default, or with DFOP_TEST_SERVICES=1 on Postgres and Redis."""

from contextlib import closing
from itertools import count

import pytest

from optimizer.solve import warm_up
from tests.installation import Installation
from tests.servers import ON_SERVICES, Postgres, Redis

numbers = count(1)


@pytest.fixture(scope="session")
def postgres():
    if not ON_SERVICES:
        pytest.skip("needs Postgres: set DFOP_TEST_SERVICES=1")
    with closing(Postgres()) as server:
        yield server


@pytest.fixture(scope="session")
def redis():
    if not ON_SERVICES:
        pytest.skip("needs Redis: set DFOP_TEST_SERVICES=1")
    with closing(Redis()) as server:
        yield server


@pytest.fixture(scope="session")
def install(request, tmp_path_factory):
    """Makes an installation with a database and a broker of its own, on this session's back end."""
    warm_up()

    def new(**settings):
        if ON_SERVICES:
            number = next(numbers)
            postgres, redis = request.getfixturevalue("postgres"), request.getfixturevalue("redis")
            urls = {"DATABASE_URL": postgres.new_database(f"site{number}")}
            settings = urls | {"REDIS_URL": redis.url(number)} | settings
        return Installation(tmp_path_factory.mktemp("site"), **settings)

    return new
