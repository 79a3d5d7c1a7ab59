"""Floor 2: hex DataArrays. Knows xarray."""
