FROM python:3.11-slim AS build
RUN python -m venv /opt/seriatim
WORKDIR /source
COPY requirements.txt .
RUN /opt/seriatim/bin/pip install --no-cache-dir --requirement requirements.txt
COPY . .
RUN /opt/seriatim/bin/pip install --no-cache-dir --no-deps .

FROM python:3.11-slim
COPY --from=build /opt/seriatim /opt/seriatim
RUN useradd --uid 10001 --create-home seriatim
USER 10001
WORKDIR /home/seriatim
ENV PATH=/opt/seriatim/bin:$PATH NUMBA_CACHE_DIR=/home/seriatim/.cache/numba
# On a processor of another kind, a worker compiles again before it takes its first job.
RUN ["python", "-c", "import seriatim; seriatim.warm_up()"]
EXPOSE 8000
ENTRYPOINT ["seriatim"]
CMD ["api", "--host", "0.0.0.0"]
