# For clusters that have conda but no Python 3.11. It installs this checkout, with the pins of ./run:
#   conda env create -f envs/conda.yaml && conda activate reordermt && reordermt run
name: reordermt
channels: [conda-forge, nodefaults]
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r requirements.txt
      - -e ..
