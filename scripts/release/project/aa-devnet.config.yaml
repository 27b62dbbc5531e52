scenarios: [scenarios]
jobs: 1
bail: false
failOnSkip: true
stepTimeout: 2m
scenarioTimeout: 10m
backend: embedded
startTimeout: 60
weights: { file: aa-devnet.weights.json, tolerance: 0 }
up: { host: 127.0.0.1, port: 0, bundlerPort: 0 }
