"""Results packed for the browser, and the pages that hold them. Nothing here knows a trait."""
