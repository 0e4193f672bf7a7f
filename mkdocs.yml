# `make docs` builds this into site/. Paths are from the top of the repository: see docs/site_layout.py.
site_name: coium
site_description: A replication of the CoIUM paper, and a fast exact miner of correlated high-utility itemsets
use_directory_urls: false
hooks: [docs/site_layout.py]

nav:
  - Home: README.md
  - Check the paper:
      - What replicates: docs/findings.md
      - Reproduce it: docs/reproducing.md
  - Add an algorithm:
      - Your miner or dataset: docs/extending.md
  - Mine your own data:
      - From sales to bundles: docs/mining-your-data.md
  - Reference:
      - Python API: docs/api.md
      - Input formats: docs/input-formats.md
      - The paper's algorithms: docs/algorithms.md
      - The fast miner: docs/fast-miner.md
      - Its speed: docs/speed.md
      - Datasets: docs/datasets.md
      - Measuring: docs/measuring.md
      - Experiments on a cluster: docs/clusters.md
      - One job on a cluster: docs/one-job-on-a-cluster.md
      - Glossary: docs/glossary.md
  - Work on the code:
      - Contributing: CONTRIBUTING.md
      - Architecture: docs/architecture.md
not_in_nav: |
  /*/
  !/docs/
  /docs/*/

validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false
  features: [navigation.sections, content.code.copy]

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences:
      relaxed_headers: true  # for the blocks marked `sh test`
  - toc:
      permalink: true
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}  # as GitHub does

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            extensions: [docs/site_docstrings.py]
            heading_level: 3
            show_root_heading: true
            show_source: false
            separate_signature: true
            members_order: source
            filters: ["!^_"]
            docstring_section_style: list
            docstring_options: {warn_missing_types: false}
