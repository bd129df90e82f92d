"""What happens because time passed, and alerts that leave the browser."""
