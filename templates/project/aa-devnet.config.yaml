# Defaults for the command line. Flags win over them.
scenarios: [scenarios]
