# BASE is Debian 12 or later, or Ubuntu 22.04 or later.
ARG BASE=debian:bookworm-slim

FROM ${BASE} AS build
COPY . /source
# A package that is already built for this base, in prebuilt/, saves compiling.
RUN mkdir /package && \
    if ! cp /source/prebuilt/emberfed*.deb /package 2>/dev/null; then \
        /source/scripts/build -DEMBERFED_TESTS=OFF && \
        cmake --build /source/build && \
        cpack --config /source/build/CPackConfig.cmake -B /package; \
    fi && \
    dpkg-deb --field /package/*.deb Depends >/package/depends

FROM ${BASE}
# The libraries come first, so that a new build reuses this layer. Python is for plug-in agents.
COPY --from=build /package/depends /tmp/
RUN apt-get update -qq && \
    DEBIAN_FRONTEND=noninteractive apt-get satisfy -qq --yes --no-install-recommends \
        "$(cat /tmp/depends)" python3 python3-protobuf python3-zmq && \
    rm -rf /tmp/depends /var/lib/apt/lists/* /var/cache/apt/archives/*.deb && \
    useradd --uid 10001 --no-create-home emberfed && \
    install --directory --owner=emberfed /keys /secret /results
COPY --from=build /package/*.deb /tmp/
RUN dpkg --install /tmp/*.deb && rm /tmp/*.deb
COPY packaging/container /usr/local/bin/emberfed-container
ENV PYTHONPATH=/usr/share/emberfed/python
USER emberfed
WORKDIR /results
ENTRYPOINT ["emberfed-container"]
CMD ["--help"]
