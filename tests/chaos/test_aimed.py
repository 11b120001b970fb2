import pytest

from tests.chaos.aimed import AimedChaos


@pytest.mark.slow
@pytest.mark.timeout(1200)
def test_200_kills_harm_no_row(tmp_path):
    kills = AimedChaos(tmp_path, seed=1).run(200)
    assert set(kills) == {"migration", "store", "search", "specialist", "program"}
