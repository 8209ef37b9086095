"""What is on the page: controls, views, figure builders and the theme."""
