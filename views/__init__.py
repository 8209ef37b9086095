"""From settings, through core, to what each tab and the report show. Every front end uses it."""
