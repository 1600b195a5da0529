"""Search by several workers, forked or on a Dask cluster, and the checkpoint of such a search.

The coordinator keeps the incumbent and a work queue of subproblems. It trades messages with the
workers over a transport: forking.py or cluster.py. The checkpointer saves and resumes the queue.
opening.py has the workers of the search before the engine.
"""
