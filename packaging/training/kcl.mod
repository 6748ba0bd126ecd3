[package]
name = "training"

# hack/bundle makes this repository, and fills in its path. The registry's package is in packages.
[dependencies]
platform = { git = "REPOSITORY", tag = "v1" }
shapes = "1.0.0"
render = { path = "packages/render" }

[profile]
entries = ["main.k", "${render:KCL_MOD}/entry/last.k"]
