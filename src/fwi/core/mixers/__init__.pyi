from .base import Mixer as Mixer
from .base import Scores as Scores
from .base import heads_threshold as heads_threshold
from .epsilon import EpsilonMix as EpsilonMix
from .exact import ExactMix as ExactMix
from .simple import SimpleMix as SimpleMix
