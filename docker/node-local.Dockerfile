# A node that was built on this machine. `--backend docker --node-binary FILE` puts the executable
# and its shared libraries under root/, so there is nothing to pull.
FROM scratch
COPY root/ /
EXPOSE 9944
ENTRYPOINT ["/usr/local/bin/substrate-contracts-node"]
