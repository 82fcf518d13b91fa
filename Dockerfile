# The builder needs Rust 1.95 or later, a C compiler and a static libc.
ARG BUILDER=rust:1.95-bookworm

FROM ${BUILDER} AS build
WORKDIR /src
COPY . .
# Naming the target keeps the flags away from build scripts and macros, which cannot be static.
RUN target="$(rustc --print host-tuple)" \
    && RUSTFLAGS="-C target-feature=+crt-static" CARGO_PROFILE_RELEASE_STRIP=symbols \
       cargo build --release --locked --bin haltline --target "$target" \
    && cp "target/$target/release/haltline" /haltline \
    && rm -r target

FROM scratch
COPY --from=build /haltline /haltline
USER 65532:65532
# Both IPv6 and IPv4, or IPv4 alone where the kernel has no IPv6.
ENV HALTLINE_LISTEN=[::]:50051 HALTLINE_METRICS_LISTEN=[::]:9464
EXPOSE 50051 9464
# Over HTTP, so that it works unchanged when the gRPC port has TLS. With metrics off it asks that port.
HEALTHCHECK --interval=10s --timeout=3s --start-period=60s CMD ["/haltline", "health", "--http", "--timeout", "2"]
ENTRYPOINT ["/haltline"]
CMD ["serve"]
