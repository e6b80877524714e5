"""Real processes: on the embedded default, or with DFOP_TEST_SERVICES=1 on Postgres and Redis."""

import shutil
from contextlib import closing
from functools import cache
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
    """Makes an installation with a database and a broker of its own, on this session's back end.

    A `prepared` one is as `dfop manage prepare` leaves it, but copied, since migrating is slow.
    """
    warm_up()

    @cache
    def original():
        with new() as site:
            site.dfop("manage", "prepare")
        return site

    def new(prepared=False, **settings):
        folder = tmp_path_factory.mktemp("site")
        if ON_SERVICES:
            postgres, redis = request.getfixturevalue("postgres"), request.getfixturevalue("redis")
            template = original().folder.name if prepared else "template1"
            urls = {"DATABASE_URL": postgres.new_database(folder.name, template)}
            settings = urls | {"REDIS_URL": redis.url(next(numbers))} | settings
        elif prepared:
            shutil.copytree(original().folder / "data", folder / "data")
        return Installation(folder, **settings)

    return new
