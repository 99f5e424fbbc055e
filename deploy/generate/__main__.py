"""Writes the Compose files and the Kubernetes manifests from a directory's cluster.toml."""

import argparse
import sys
import tomllib
from pathlib import Path

import yaml

from . import compose, kubernetes, plan

HEADER = "# Written by `python -m deploy.generate`. Change cluster.toml or deploy/generate/.\n"


class Dumper(yaml.SafeDumper):
    def ignore_aliases(self, data: object) -> bool:
        return True

    def represent_text(self, text: str) -> yaml.Node:
        return self.represent_scalar("tag:yaml.org,2002:str", text, "|" if "\n" in text else None)


Dumper.add_representer(str, Dumper.represent_text)


def render(config: str, image: str) -> dict[str, str]:
    processes = plan.processes(config)
    files = {
        "compose.yaml": [compose.device(processes, image)],
        "compose.campaign.yaml": [compose.campaign(image)],
        "kubernetes/device.yaml": kubernetes.device(processes, image, config),
        "kubernetes/campaign.yaml": kubernetes.campaign(image),
    }
    return {
        name: HEADER + yaml.dump_all(documents, Dumper=Dumper, sort_keys=False)
        for name, documents in files.items()
    }


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m deploy.generate", description=__doc__)
    parser.add_argument("directory", nargs="?", type=Path, default=Path(__file__).parents[1])
    parser.add_argument("--image", default="systemserver", help="default: %(default)s")
    options = parser.parse_args()

    config = options.directory / plan.CONFIG.name
    try:
        files = render(config.read_text(encoding="utf-8"), options.image)
    except (OSError, UnicodeError, tomllib.TOMLDecodeError, plan.ConfigError) as error:
        print(f"{config}: {error}", file=sys.stderr)
        sys.exit(2)
    for name, text in files.items():
        path = options.directory / name
        path.parent.mkdir(exist_ok=True)
        path.write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main()
