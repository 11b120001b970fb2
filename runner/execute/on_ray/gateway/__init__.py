"""What runs in the child process that holds Ray."""
