# Defaults for the command line. Flags override them.
scenarios: [scenarios]
# Fail the run on any warning. A warning means that the run tested less than it seems to.
strict: true
