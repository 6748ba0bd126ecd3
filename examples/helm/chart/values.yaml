image: valkey/valkey:8
maxMemory: 32mb
