"""Writes the Compose files and the Kubernetes manifests, which would repeat one block by hand."""
