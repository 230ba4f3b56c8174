"""From stored results to estimates, verdicts and figures."""
