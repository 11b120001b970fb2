# Threads in this process.
name: local
workers: null
