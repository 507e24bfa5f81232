# conda env create -f environment.yml && conda activate sstqr
name: sstqr
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - arviz-stats>=0.8
  - bokeh>=3.9.1
  - cartopy>=0.25
  - colorcet>=3.1
  - contourpy>=1.3
  - dask-core>=2025.5
  - geoviews-core>=1.15
  - h5netcdf>=1.6
  - h5py>=3.12.1
  - holoviews>=1.23
  - httpx>=0.28
  - jinja2>=3.1
  - lazy-loader>=0.4
  - matplotlib-base>=3.11
  - numba>=0.61
  - numpy>=2.1
  - openpyxl>=3.1
  - pandas>=2.2.3
  - panel>=1.9.6
  - param>=2.3
  - platformdirs>=4.3
  - psutil>=6
  - pyarrow>=18
  - pyproj>=3.7
  - python-pptx>=1.0
  - rapidfuzz>=3.10
  - rasterio>=1.4
  - rich>=13.9
  - scipy>=1.15
  - shapely>=2.1
  - threadpoolctl>=3.5
  - tornado>=6.4
  - typer>=0.16
  - python-tzdata>=2025.2
  - xarray>=2025.8
  - pip
  - pip:
      # The conda builds that were tried do not install beside the rest.
      - tzfpy>=1.0
      - -e .
