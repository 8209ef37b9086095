"""What a process is set up with: the disk cache, BLAS threads and the web server."""
