"""The parameters of one link: their declarations, the frozen scenario and the presets. Internal."""
