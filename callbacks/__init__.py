"""From controls to a scenario, through core, to a figure."""
