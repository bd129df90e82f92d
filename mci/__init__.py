"""Running a multiple patient incident."""
