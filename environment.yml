# conda env create -f environment.yml && conda activate chped && chped lab
name: chped
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.12  # Binder reads only an exact version, and otherwise starts from one too old
  - anywidget>=0.9.18
  - beautifulsoup4>=4.13
  - chardet>=7.4.1
  - cloudpickle>=3
  - contourpy>=1.2.1
  - filelock>=3.20.3
  - ipykernel>=6.29
  - ipython>=7.23.1
  - ipywidgets>=8.1.5
  - jinja2>=3.1
  - joblib>=1.4
  - jupyter_client>=7.4.4
  - jupyterlab>=4.3
  - latex2mathml>=3.77
  - matplotlib-base>=3.10
  - nbclient>=0.5
  - nbconvert>=7.16.6
  - nbformat>=5.7
  - numpy>=2.0
  - openpyxl>=3.1
  - pillow>=10
  - psutil>=5.9
  - pygments>=2.4.1
  - pyscipopt>=5.5
  - scip=10.0  # PySCIPOpt's conda build accepts SCIP 10.1, and then fails to import
  - python-dateutil>=2.8.2
  - scipy>=1.15
  - tomli-w>=1.0
  - tqdm>=4.66
  - traitlets>=5.6
  # For the tests
  - cma>=4
  - dask-core>=2024.8
  - distributed>=2024.8
  - hatchling>=1.27
  - hypothesis>=6.100
  - nbgrader>=0.9.5
  - nbval>=0.11
  - pandas>=2.2.2
  - playwright-python>=1.49
  - pytest>=8.2
  - pytest-xdist>=3.8
  - pyyaml>=6
  # The kit itself, from this folder, and the packages that conda-forge lacks or has too old
  - pip
  - pip:
      - --editable .
      - pymoo>=0.6.1
      - pyswarms>=1.3
      - sphinx-revealjs>=3.2,<4
      - ziamath>=0.12
