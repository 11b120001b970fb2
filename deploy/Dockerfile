# The image for rayjob.yaml. From the checkout:
#
#   docker build -f deploy/Dockerfile -t compset-runner:local .
FROM python:3.11-slim

# KubeRay's health probes call wget.
RUN apt-get update \
    && apt-get install -y --no-install-recommends wget \
    && rm -rf /var/lib/apt/lists/*

COPY pyproject.toml constraints.txt README.md /source/
COPY algorithms /source/algorithms
COPY conf /source/conf
COPY problems /source/problems
COPY runner /source/runner
# Jobs are submitted through the dashboard, which only ray[default] has.
RUN pip install --no-cache-dir -c /source/constraints.txt /source 'ray[default]' && rm -r /source

RUN useradd --create-home --uid 1000 runner
USER 1000
WORKDIR /home/runner
# Without this file in HOME, Ray asks cloud metadata addresses where it runs.
RUN echo '{}' > ray_bootstrap_config.yaml
ENV HOME=/home/runner RAY_USAGE_STATS_ENABLED=0
