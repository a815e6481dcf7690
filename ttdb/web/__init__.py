"""The browser application: pages and a JSON API over the services."""
