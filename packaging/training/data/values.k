# The unused import and the faults of values.yaml are there so that the training prints findings.
import math

schema Values:
    name: str
    replicas: int = 1
    ports?: [Port]

    check:
        replicas > 0

schema Port:
    number: int
