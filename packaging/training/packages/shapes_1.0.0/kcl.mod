[package]
name = "shapes"
version = "1.0.0"
