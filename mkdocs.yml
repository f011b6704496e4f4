site_name: pcadapt
strict: true
use_directory_urls: false # So that the site also opens from a folder.
theme:
  name: readthedocs
  highlightjs: false # It would be fetched from the network.
  navigation_depth: 2
extra_css: [docs/site.css]
hooks: [manual/site.py] # Lays the site out as the repository is, so that links work in both.
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn
nav:
  - Home: README.md
  - Using it:
      - docs/tutorial.md
      - docs/recipes.md
      - docs/whole-genomes.md
      - docs/pools.md
      - docs/warnings.md
      - docs/other-programs.md
      - docs/terms.md
  - Look it up:
      - docs/formats.md
      - docs/outputs.md
      - docs/python.md
      - docs/reference.md
  - The evidence:
      - docs/methods.md
      - docs/model.md
      - docs/simulations.md
      - docs/human-data.md
      - docs/benchmarks.md
  - Running and changing it:
      - docs/pipeline.md
      - config/README.md
      - docs/contributing.md
