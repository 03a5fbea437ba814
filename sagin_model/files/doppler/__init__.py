"""Files of measured Doppler. Internal."""
