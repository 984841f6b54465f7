# packaging/image-test runs these steps without a container engine, so RUN names only relative paths.
FROM node:20-bookworm-slim AS pages
RUN apt-get update && apt-get install -y --no-install-recommends make && rm -rf /var/lib/apt/lists/*
WORKDIR /src
COPY schema.graphqls ./
COPY web web
RUN make -C web assets && rm -rf web/node_modules web/build

FROM golang:1.26-bookworm AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
COPY --from=pages /src/web web
ARG VERSION=development
RUN CGO_ENABLED=0 go build $(cat packaging/goflags) -ldflags "-s -w -funcalign=16 -X github.com/stadttor/stadttor/internal/app/cli.release=${VERSION}" -o out/stadttor ./cmd/stadttor
RUN mkdir out/data

# Time zones are in the binary; the image brings the CA roots and the user.
FROM gcr.io/distroless/static-debian12:nonroot
COPY --from=build /src/out/stadttor /stadttor
COPY --from=build --chown=65532:65532 /src/out/data /data
# By number, which is how Kubernetes tells that it is not root.
USER 65532:65532
WORKDIR /data
ENV STADTTOR_LISTEN=0.0.0.0:8080 STADTTOR_DATABASE_URL=/data/stadttor.db
VOLUME /data
EXPOSE 8080
HEALTHCHECK --interval=15s --timeout=10s --start-period=2m CMD ["/stadttor", "health"]
ENTRYPOINT ["/stadttor"]
CMD ["serve"]
