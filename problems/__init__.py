"""What is searched: the problems, their instances and their incremental kernels."""
