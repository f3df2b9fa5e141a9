"""The provider's metadata formats. Each module has one, as `FORMAT`."""
