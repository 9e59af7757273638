# conda env create -f environment.yml && conda activate walkedu && walkedu lab
name: walkedu
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - --constraint constraints.txt
      - .
