"""A finite life: the damage that histories and spectra of loads do to a solved part."""
