executable('bench-client', 'client.c', dependencies: daemon_parts)
