"""From a call code to a response: the step before an incident. Every plan is data."""
