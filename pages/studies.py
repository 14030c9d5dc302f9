"""The route `studies` leads on to Start. A server's first visit to it needs this file."""

if __name__ == "__main__":
    from pages.ui.shell import main

    main()
