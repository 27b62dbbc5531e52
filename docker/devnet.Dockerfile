# The whole devnet: chain, bundler and console. Build it from the root of a checkout:
#   docker build --file docker/devnet.Dockerfile --tag aa-devnet .
ARG NODE_IMAGE=node:20-bookworm-slim

FROM ${NODE_IMAGE} AS build
WORKDIR /source
COPY . .
# Packing builds it.
RUN npm ci --ignore-scripts \
 && npm pack --pack-destination /tmp \
 && npm install --global --prefix /opt/aa-devnet --ignore-scripts /tmp/aa-devnet-*.tgz

FROM ${NODE_IMAGE}
COPY --from=build /opt/aa-devnet /opt/aa-devnet
ENV PATH=/opt/aa-devnet/bin:$PATH
USER node
WORKDIR /home/node
EXPOSE 9944 3000 3001
HEALTHCHECK --interval=5s --start-period=30s \
  CMD ["node", "-e", "fetch('http://127.0.0.1:3000/health').then(({ ok }) => process.exit(+!ok))"]
ENTRYPOINT ["aa-devnet"]
# Every interface of the container. Publish the ports on the host's loopback, as compose.yaml does.
CMD ["up", "--host", "0.0.0.0", "--console-port", "3001", "--bundler-debug"]
