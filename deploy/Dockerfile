# From the repository's root: docker build -f deploy/Dockerfile -t sstqr .
FROM python:3.13-slim
# Rasterio's wheel needs it.
RUN apt-get update && apt-get install -y --no-install-recommends libexpat1 && rm -r /var/lib/apt/lists
COPY pyproject.toml README.md LICENSE /source/
COPY sstqr_core /source/sstqr_core
COPY dashboard /source/dashboard
COPY data /source/data
RUN pip install --no-cache-dir /source && useradd --create-home sstqr
USER sstqr
EXPOSE 5006
HEALTHCHECK --start-period=90s CMD ["python", "-c", "import urllib.request as web; web.urlopen('http://127.0.0.1:5006/ozone/liveness')"]
ENTRYPOINT ["sstqr", "serve", "--no-browser", "--address", "0.0.0.0", "--prefix", "/ozone"]
