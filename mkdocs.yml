# tools/build_site.py adds the front page, the notebooks and the Python reference.
site_name: gr-commexam
use_directory_urls: false
theme:
  name: material
  font: false
  features: [navigation.tabs, content.code.copy]
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [docs/python]
          options:
            docstring_options: {warn_missing_types: false, warn_unknown_params: false, warnings: false}
            filters: ["!^_"]
            heading_level: 3
            merge_init_into_class: true
            show_root_full_path: false
            show_root_heading: true
            show_source: false
markdown_extensions:
  - tables
  - pymdownx.superfences
  - toc: {permalink: true}
exclude_docs: |
  examples/notebooks/
validation:
  anchors: warn
  omitted_files: warn
  unrecognized_links: warn
nav:
  - Home: index.md
  - Learn:
      - install.md
      - tutorial.md
      - Notebooks:
          - course.md
          - notebooks/01_pcm.md
          - notebooks/02_constellations.md
          - notebooks/03_matched_filter.md
          - notebooks/04_synchronization.md
          - notebooks/05_equalizers.md
          - notebooks/06_block_codes.md
          - notebooks/07_viterbi.md
          - notebooks/08_tcm.md
          - notebooks/09_turbo.md
          - notebooks/10_ofdm.md
          - notebooks/11_fading.md
          - notebooks/12_on_the_air.md
      - own-code.md
      - companion.md
      - gallery.md
      - error-rates.md
  - Teach: [design.md, problems.md, exams.md]
  - Go on the air:
      [commands.md, bert.md, hardware.md, sound.md, recordings.md, impairments.md, satellites.md]
  - Look up:
      - conventions.md
      - Blocks and design objects:
          - reference/README.md
          - reference/chain.md
          - reference/plot.md
          - reference/source.md
          - reference/modulation.md
          - reference/psk.md
          - reference/convolutional.md
          - reference/block-codes.md
          - reference/reed-solomon.md
          - reference/ldpc.md
          - reference/polar.md
          - reference/tcm.md
          - reference/turbo.md
          - reference/equalization.md
          - reference/multicarrier.md
          - reference/cpm.md
          - reference/spreading.md
          - reference/stream.md
          - reference/modem.md
          - reference/synchronizers.md
          - reference/channel.md
          - reference/measurement.md
          - reference/live.md
      - python.md
      - frame-format.md
      - performance.md
  - Contribute: [architecture.md, testing.md]
