"""The data set of `pcadapt example`: a made-up coastal species, with known sweeps."""
