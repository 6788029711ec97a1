from tests.drivers.conftest import study

__all__ = ["study"]
