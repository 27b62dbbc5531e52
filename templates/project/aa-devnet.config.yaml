# Defaults for the command line. Flags win over them.
scenarios: [scenarios]
# A warning, which says that the run tested less than it seems to, fails it.
strict: true
