"""The route `studies` leads on to Start. A server's first visit to it needs this file."""

from pages.ui.navigation import go


def render() -> None:
    go("upload")


if __name__ == "__main__":
    from pages.ui.shell import main

    main()
