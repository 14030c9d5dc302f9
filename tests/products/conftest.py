from tests.parts.conftest import rank

__all__ = ["rank"]
