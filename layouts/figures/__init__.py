"""Figure builders. They give plain dicts, since go.Figure is too slow for a drag."""
