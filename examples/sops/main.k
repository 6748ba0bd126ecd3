import file
import yaml

# database.enc.yaml is made from database.example.yaml: see docs/sops.md.
_database = yaml.decode(file.read("database.enc.yaml"))

items = [{
    apiVersion = "v1"
    kind = "Secret"
    metadata.name = "connection"
    stringData.url = "postgres://shop:${_database.password}@${_database.host}/shop"
}]
