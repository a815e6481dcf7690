"""What a user does with final examinations. Anything that names a student is for schedulers only."""
