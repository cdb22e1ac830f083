format: jb-book
root: book/index
parts:
  - caption: First steps
    numbered: 1
    chapters:
      - file: chapters/measuring
      - file: chapters/classic-models
  - caption: The five studies
    numbered: 1
    chapters:
      - file: chapters/yard-sale
      - file: chapters/social-protection
      - file: chapters/adaptive-agents
      - file: chapters/two-regimes
      - file: chapters/fokker-planck
      - file: chapters/nonlinear-taxes
      - file: chapters/migration-model
      - file: chapters/migration-data
  - caption: Going further
    numbered: 1
    chapters:
      - file: chapters/beyond
      - file: chapters/wealth-data
  - caption: Findings and teaching
    chapters:
      - file: book/scoreboard
      - file: book/teaching
      - file: book/notation
      - file: book/provenance
      - file: book/bibliography
  - caption: Manual
    chapters:
      - file: book/manual/install
      - file: book/manual/simulating
      - file: book/manual/own-rule
      - file: book/manual/sweeps
      - file: book/manual/your-data
      - file: book/manual/fitting
      - file: book/manual/fokker-planck
      - file: book/manual/migration
      - file: book/manual/theory
      - file: book/manual/agency-files
        sections:
          - file: book/manual/state-files
          - file: book/manual/wealth-files
      - file: book/manual/speed
      - file: book/manual/api
      - file: book/manual/contributing
