from tests.observations.conftest import save as save
