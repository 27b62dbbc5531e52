# substrate-contracts-node from its release tarball, which is built for x86-64 only.
FROM --platform=linux/amd64 ubuntu:24.04 AS download
ARG VERSION=0.42.0
# The checksum of 0.42.0. For another version pass its own, or an empty one to skip the check.
ARG SHA256=a631b4e83dd05e4beaccbd770be709ac41914183d443116c2e4d244161590265
RUN apt-get update && apt-get install --yes --no-install-recommends ca-certificates curl
WORKDIR /download
RUN curl --fail --silent --show-error --location --output node.tar.gz \
      "https://github.com/paritytech/substrate-contracts-node/releases/download/v${VERSION}/substrate-contracts-node-linux.tar.gz" \
 && if [ -n "$SHA256" ]; then echo "$SHA256  node.tar.gz" | sha256sum --check; fi \
 && tar --extract --file node.tar.gz \
 && install "$(find . -type f -name substrate-contracts-node)" /usr/local/bin/

FROM --platform=linux/amd64 ubuntu:24.04
COPY --from=download /usr/local/bin/substrate-contracts-node /usr/local/bin/
USER nobody
EXPOSE 9944
ENTRYPOINT ["substrate-contracts-node"]
# Traces go back to the state that an old extrinsic met, so none is pruned.
CMD ["--dev", "--state-pruning", "archive", "--unsafe-rpc-external", "--no-mdns", "--no-telemetry", "--no-prometheus"]
