from sstqr_core.posterior.maps.aqi import category_of


def test_categories_change_at_epas_breakpoints():
    names = [category_of(ppb).name for ppb in (54, 55, 70, 70.9, 71, 86)]
    assert names == ["Good", *["Moderate"] * 3, "Unhealthy for Sensitive Groups", "Unhealthy"]
