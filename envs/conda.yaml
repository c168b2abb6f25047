# For clusters that have conda but no Python 3.11. From the project's folder:
#   conda env create -f envs/conda.yaml && conda activate reordermt && ./run
name: reordermt
channels: [conda-forge]
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r requirements.txt
