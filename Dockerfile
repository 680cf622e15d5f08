# Debian and not Alpine: python-flint has wheels for glibc only.
FROM python:3.13-slim-bookworm AS build

WORKDIR /src
COPY pyproject.toml constraints.txt README.md LICENSE ./
COPY engine engine
COPY service service
RUN python3 -m venv /opt/arbima
RUN /opt/arbima/bin/pip install --no-cache-dir --constraint constraints.txt '.[cluster]'
# For any processor of this architecture, since the image may not run where it was built.
RUN NUMBA_CPU_NAME=generic /opt/arbima/bin/python -m arbima_service.workers.warming

FROM python:3.13-slim-bookworm

COPY --from=build /opt/arbima /opt/arbima
ENV PATH=/opt/arbima/bin:$PATH
ENV ARBIMA_HOST=0.0.0.0
ENV ARBIMA_PORT=8000
# Even with a terminal attached, since a collector reads the log.
ENV ARBIMA_LOG_FORMAT=json
# Dask needs a scratch folder, and this one stays writable under --read-only.
ENV TMPDIR=/dev/shm
# A number, so that Kubernetes can tell that it is not root.
USER 65534:65534
EXPOSE 8000
HEALTHCHECK --interval=10s --timeout=5s --start-period=30s \
    CMD python3 -c "import http.client, sys; c = http.client.HTTPConnection('127.0.0.1', $ARBIMA_PORT); c.request('GET', '/readyz'); sys.exit(c.getresponse().status != 200)"
CMD ["arbima", "serve"]
