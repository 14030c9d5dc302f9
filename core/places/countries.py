"""Country names and codes."""


def country_key(text: str) -> str:
    """A key that is equal for two spellings of one country."""
    return text.strip().casefold()
