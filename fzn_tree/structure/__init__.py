"""From a model to the network that it describes. Nothing here knows the engine."""
