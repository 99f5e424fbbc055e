# From the repository's root: docker build -f deploy/Dockerfile -t systemserver .
ARG BASE=python:3.11-slim

FROM ${BASE} AS build
COPY . /src
RUN python -m venv /opt/systemserver \
 && /opt/systemserver/bin/pip install --no-cache-dir "/src[cluster]"

FROM ${BASE}
COPY --from=build /opt/systemserver /opt/systemserver
COPY deploy/probe.py /opt/systemserver/probe.py
# A new Compose volume takes its owner from the directory that it covers.
RUN useradd --uid 10001 --user-group --no-create-home --home-dir /tmp systemserver \
 && install -d -o systemserver -g systemserver /var/lib/systemserver
ENV PATH=/opt/systemserver/bin:$PATH
ENV SYSTEMSERVER_DIR=/var/lib/systemserver/device
# By number, so that Kubernetes can tell that it is not root.
USER 10001:10001
WORKDIR /var/lib/systemserver
ENTRYPOINT ["systemserver"]
CMD ["--help"]
