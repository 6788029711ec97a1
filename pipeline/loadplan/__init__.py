"""Long-term sales, peak and hourly load forecasts for utilities.

The names in `__all__` are the whole Python API, and later releases keep them. All other modules are internal.
"""

from loadplan.api import check, open_forecast, read, run
from loadplan.errors import BuildError
from loadplan.forecast import Forecast
from loadplan.version import __version__
from loadplan_schemas.findings import Finding, StudyError

__all__ = ["BuildError", "Finding", "Forecast", "StudyError", "__version__", "check", "open_forecast", "read", "run"]
