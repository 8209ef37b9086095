"""From a pair's phase difference to the angle of arrival: curves, tables and fitted readings."""
