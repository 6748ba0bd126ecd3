ARG BUILD_IMAGE=docker.io/library/maven:3-eclipse-temurin-25
# Any image with glibc will do.
ARG BASE_IMAGE=gcr.io/distroless/base-debian12:nonroot

FROM ${BUILD_IMAGE} AS build
WORKDIR /src
COPY . .
RUN mvn --batch-mode --quiet --projects cli --also-make -Dmaven.test.skip package \
    && hack/bundle /opt/kiln \
    && rm -f /opt/kiln/lib/kiln/*.aot /opt/kiln/lib/kiln/runtime/lib/server/*.jsa

# The makers' release, checked against their sum.
RUN install -m 755 "$(hack/tool helm)" /opt/helm

FROM ${BASE_IMAGE}
COPY --from=build /opt/kiln/lib/kiln /opt/kiln
COPY --from=build /opt/helm /usr/local/bin/helm
USER 65532:65532
ENV LANG=C.UTF-8 KILN_HELM=/usr/local/bin/helm
EXPOSE 8080
# The operator writes only to /cache and /tmp, so the root file system can be read-only.
ENTRYPOINT ["/opt/kiln/runtime/bin/java", "@/opt/kiln/operator.options", "-jar", "/opt/kiln/kiln.jar"]
CMD ["operator", "--listen=0.0.0.0:8080", "--cache-dir=/cache", "--log-format=json"]
