"""The Bayesian factor model of Duforet-Frebourg, Bazin & Blum (2014). Start at `scoring`."""
