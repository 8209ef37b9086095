"""The views turn settings into what each tab and the report show. Every front end uses them."""
