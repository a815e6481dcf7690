"""Final examinations as the application shows and changes them. `services.exams` does the work."""
