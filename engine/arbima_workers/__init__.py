"""The worker processes of both the library and the service. It knows nothing of either, and is no public interface.

Read `pool` first. A `Pool` has places (`worker`), each filled by a `process`, which runs `inside`. The processes are
forked from a `template`, which `launch` starts. A batch is dealt out in `turns`, and `blocking` runs one for a caller
who has no event loop.
"""
