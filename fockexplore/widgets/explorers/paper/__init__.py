"""Small dashboards for statements of the paper that no lesson shows."""
