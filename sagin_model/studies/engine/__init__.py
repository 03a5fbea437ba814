"""What every study shares: the cache, the sweeps and the list of studies. Internal."""
