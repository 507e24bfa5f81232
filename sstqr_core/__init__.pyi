from . import plots as plots
from .errors import SSTQRError as SSTQRError, SSTQRWarning as SSTQRWarning
from .observations import read_observations as read_observations
from .posterior import Posterior as Posterior, fit as fit, open_posterior as open_posterior
