# docker compose --file docker/compose.yaml up                 the embedded devnet
# docker compose --file docker/compose.yaml up node bundler    a real node, with a bundler beside it
name: aa-devnet

x-devnet: &devnet
  image: aa-devnet
  build: { context: .., dockerfile: docker/devnet.Dockerfile }

services:
  devnet:
    <<: *devnet
    ports: ['127.0.0.1:9944:9944', '127.0.0.1:3000:3000', '127.0.0.1:3001:3001']

  node:
    profiles: [node]
    image: aa-devnet-node:0.42.0
    platform: linux/amd64
    build: { context: ., dockerfile: node.Dockerfile }
    ports: ['127.0.0.1:9944:9944', '127.0.0.1:3000:3000', '127.0.0.1:3001:3001']

  bundler:
    <<: *devnet
    profiles: [node]
    depends_on: [node]
    # It shares the node's network, so the address that it prints is right on the host too.
    network_mode: service:node
    # It exits until the node answers.
    restart: on-failure:30
    command: up --backend ws://127.0.0.1:9944 --host 0.0.0.0 --console-port 3001 --bundler-debug
