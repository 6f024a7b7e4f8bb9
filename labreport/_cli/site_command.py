"""`labreport site`."""

import click


@click.command()
def site() -> None:
    raise NotImplementedError
