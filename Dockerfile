FROM python:3.11-slim AS build
RUN python -m venv /opt/dfop
COPY . /src
RUN /opt/dfop/bin/pip install --no-cache-dir -c /src/constraints.txt /src
# The kernel cache is keyed by these files' times, which an image keeps only to the second.
RUN touch -d "@$(date +%s)" /opt/dfop/lib/python*/site-packages/optimizer/solver/kernels/*.py

FROM python:3.11-slim
ENV PATH=/opt/dfop/bin:$PATH \
    PYTHONUNBUFFERED=1 \
    DFOP_DATA_DIR=/home/dfop/data \
    NUMBA_CACHE_DIR=/home/dfop/kernels
RUN useradd --create-home --uid 10001 dfop
COPY --from=build /opt/dfop /opt/dfop
USER dfop
WORKDIR /home/dfop
RUN mkdir data && python -c "from optimizer.solve import warm_up; warm_up()"
EXPOSE 8000
CMD ["dfop", "serve", "--host", "0.0.0.0"]
