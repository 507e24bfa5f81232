"""Private. Downloads of EPA's AirData annual files, and the cache that keeps them."""
