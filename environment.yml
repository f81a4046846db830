# Builds congestsim on macOS or any Linux:
#   conda env create --file environment.yml && conda activate congestsim && scripts/run --help
name: congestsim
channels: [conda-forge, nodefaults]
dependencies:
  - cxx-compiler
  - cmake>=3.25
  - ninja
  - make
  - expat
  - zlib
  - python>=3.11
  - pip
  # Only their headers are used. cmake/fetch.cmake has the same versions.
  - cli11=2.7.2
  - doctest=2.5.2
  - eigen=5.0.1
  - fast_float=8.1.0
  - fmt=12.2.0
  - libboost-devel=1.91.0
  - libhwy=1.4.0
  - nlohmann_json=3.12.0
  - pybind11=3.1.0
