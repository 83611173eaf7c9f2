"""The page that the meter serves. A request goes from `server` to `site`, which has the routes."""
