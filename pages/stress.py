"""The route `stress`, which leads on to the stress test in Recovery. A new server looks for this file."""

if __name__ == "__main__":
    from pages.ui.shell import main

    main()
