"""The layouts that only the US EPA publishes.

``annual``, ``trends``, ``monitor_years`` and ``design_values`` each turn a table into yearly rows.
``daily`` reads days, hours and running 8-hour means. ``api_replies`` takes the rows out of the
AQS API's JSON, after which they are recognised like any other table.
"""
