"""From a scan to what users take away: the result, genes, the folder, plots and the report."""
