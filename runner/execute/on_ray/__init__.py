"""The Ray executor, by process: `driver`, `gateway` and `worker`. They share the rest.

Ray lives in a child process, the gateway. There it gets a guarded environment that the driver
never sees, cannot take over the driver's signals or abort it, and is ended in one stroke.
"""
